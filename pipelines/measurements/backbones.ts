import { type Backbone, backboneColumns } from "../../src/backbone.js";
import { formatNumber } from "../../src/format-number.js";
import { placeNamed } from "../../src/formats/table/header.js";
import { isMotion } from "../../src/formats/units.js";
import type { FromRecordings } from "../../src/identify/derivation.js";
import { beats, type RingDownResult } from "../../src/identify/ring-down.js";
import { modulus } from "../../src/numerics/complex.js";
import { median } from "../../src/numerics/statistics.js";
import { fromDisplacement } from "../../src/sweep.js";
import { largestOf, type RingDown } from "../run-file/to-ring-down.js";
import type { LoadedMeasurements } from "./load.js";

/**
 * The standard error of a value of a run's decay, times its velocity. Each value is a difference of two readings, so
 * its second differences have ten times its variance.
 */
function noiseOf(backbone: RingDown["backbone"], key: "frequencyHz" | "zeta"): number | undefined {
  const bends = backbone
    .slice(1, -1)
    .map((own, k) => Math.abs(backbone[k][key] - 2 * own[key] + backbone[k + 2][key]) * own.velocity);
  return bends.length < 4 ? undefined : median(bends) / (0.6745 * Math.sqrt(10));
}

/** A run file holds its decays demodulated, with frequency and damping from each point to the next. */
export function decayOfRun({
  info,
  points,
  seconds,
  backbone,
  overall,
}: RingDown): RingDownResult | undefined {
  if (!overall) return undefined;
  const amplitude = Float64Array.from(points, largestOf);
  const [frequencyNoise, zetaNoise] = [noiseOf(backbone, "frequencyHz"), noiseOf(backbone, "zeta")];
  return {
    name: info.name,
    channel: "all blades",
    quantity: "velocity",
    unit: "m/s",
    conditions: info.conditions,
    frequencyHz: overall.frequencyHz,
    zeta: overall.zeta,
    points: backbone
      .filter(({ zeta }) => zeta > 0)
      .map(({ velocity, frequencyHz, zeta }) => {
        const later = Math.max(
          1,
          amplitude.findIndex((value) => value <= velocity),
        );
        return {
          fromSeconds: seconds[later - 1],
          toSeconds: seconds[later],
          amplitude: velocity,
          frequencyHz,
          zeta,
          frequencyErrorHz: frequencyNoise && frequencyNoise / velocity,
          zetaError: zetaNoise && zetaNoise / velocity,
        };
      }),
    envelope: { seconds: Float64Array.from(seconds), amplitude },
    warnings: [],
  };
}

/** A backbone, or why the decay gives none. */
function backboneOf(decay: RingDownResult, origin: Backbone["origin"]): Backbone | string {
  const { name, channel, quantity, conditions } = decay;
  const what = `${name}: the decay of ${channel} at ${formatNumber(decay.frequencyHz)} Hz`;
  if (!isMotion(quantity)) {
    return `${what} has no unit of motion, so its amplitude is unknown. Say what it is, as in --column "${channel}=velocity [m/s]" with --scale`;
  }
  if (beats(decay)) {
    return `${what} beats, as two close modes do, so it is the backbone of neither. Drive one mode with a sine and cut the drive, or use sweeps`;
  }
  const points = decay.points.map(
    ({ amplitude, frequencyHz: dampedHz, zeta, frequencyErrorHz, zetaError }) => {
      const frequencyHz = dampedHz / Math.sqrt(1 - zeta * zeta);
      return {
        displacement: amplitude / modulus(fromDisplacement(quantity, frequencyHz)),
        frequencyHz,
        zeta,
        frequencyErrorHz,
        zetaError,
      };
    },
  );
  return {
    name,
    channel: origin === "run" ? "envelope" : placeNamed(channel),
    ...backboneColumns(points),
    conditions,
    origin,
  };
}

/**
 * Every backbone in measurements whose recordings have been analysed: those of tables, of run files, and of each strong
 * mode on each channel of a decay, the largest displacement first. `notes` say why a record gives none.
 */
export function backbonesOf(found: FromRecordings & Pick<LoadedMeasurements, "ringDowns" | "backbones">): {
  backbones: Backbone[];
  notes: string[];
} {
  const ofRuns = found.ringDowns.map((ringDown) => {
    const decay = decayOfRun(ringDown);
    if (!decay?.points.length) {
      return `${ringDown.info.name}: too few sound points to follow a decay. Start from a larger amplitude, or read more often`;
    }
    const backbone = backboneOf(decay, "run");
    return typeof backbone !== "string" && ringDown.simulated ? { ...backbone, simulated: true } : backbone;
  });
  const ofRecordings = found.decays.map((decay) => backboneOf(decay, "recording"));
  const steady = found.spectra
    .filter(
      ({ derivation, name }) =>
        derivation?.method === "random" && !found.notes.some((note) => note.startsWith(`${name}: the decay`)),
    )
    .map(
      ({ name }) =>
        `${name}: the signal does not die away, so it is no ring-down. Record from the blow, or from when the drive stops, until it has fallen to half or less`,
    );
  const largest = ({ displacement }: Backbone): number => displacement[displacement.length - 1];
  const made = (results: readonly (Backbone | string)[]): Backbone[] =>
    results.filter((result) => typeof result !== "string");
  return {
    backbones: [
      ...found.backbones,
      ...made(ofRuns),
      ...made(ofRecordings).sort((a, b) => largest(b) - largest(a)),
    ],
    notes: [...ofRuns, ...ofRecordings, ...steady].filter((result) => typeof result === "string"),
  };
}
