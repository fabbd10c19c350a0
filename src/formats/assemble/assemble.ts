import { axisAt, type Curve, groupBy } from "../curve.js";
import type { Mapping } from "../mapping.js";
import type { Measurements, Recording, Spectrum } from "../measurements.js";
import { listed, quoted } from "../names.js";
import { bracketed, siUnit } from "../units.js";
import {
  align,
  type Aligned,
  byRepetition,
  channelNames,
  channelsOf,
  inBladeOrder,
  scaleInPlace,
} from "./channels.js";
import { checkRange } from "./range.js";
import { sweepOf, withForces } from "./sweeps.js";

function clockOf({ x, xFactor, re }: Curve): Pick<Recording, "startSeconds" | "sampleRateHz"> {
  const step = x instanceof Float64Array ? (x[x.length - 1] - x[0]) / (re.length - 1) : x.step;
  return { startSeconds: axisAt(x, 0) * xFactor, sampleRateHz: 1 / (step * xFactor) };
}

function recordingOf(curves: readonly Curve[], name: string, mapping: Mapping, notes: string[]): Recording {
  const names = channelNames(curves, mapping, notes);
  const signals = curves.map(({ quantity, unit, re, factor }, i) => ({
    name: names[i],
    quantity,
    unit: quantity === "other" ? unit : siUnit(quantity),
    values: scaleInPlace(re, factor),
  }));
  return {
    name,
    ...clockOf(curves[0]),
    signals,
    conditions: { ...mapping.conditions, ...curves[0].conditions },
  };
}

function spectrumOf(aligned: Aligned, name: string, mapping: Mapping, notes: string[]): Spectrum {
  const [{ kind, quantity, unit, conditions }] = aligned.curves;
  const { channels, magnitudeOnly } = channelsOf(aligned, mapping, notes);
  const power = kind === "power-spectrum";
  const si = quantity === "other" ? undefined : siUnit(quantity, /\/\(?[a-z]?N/.test(unit));
  const density = /Hz/i.test(unit) ? (power ? "/Hz" : "/√Hz") : "";
  return {
    name,
    kind: power ? "power" : "amplitude",
    quantity,
    unit: si === undefined ? unit : (power ? `${bracketed(si)}²` : si) + density,
    frequencyHz: aligned.frequencyHz,
    channels: inBladeOrder(channels),
    magnitudeOnly,
    conditions: { ...mapping.conditions, ...conditions },
  };
}

const isSweep = ({ kind }: Curve): boolean => kind === "response" || kind === "frf";

/** What must be alike for curves to be the channels of one sweep, spectrum or recording. */
function sortOf(curve: Curve): string {
  if (curve.kind === "time") return JSON.stringify([clockOf(curve), curve.re.length]);
  const detail = isSweep(curve) ? curve.forceN === undefined : curve.quantity === "other" && curve.unit;
  return [isSweep(curve) ? "sweep" : curve.kind, curve.quantity, detail].join();
}

function noteUnknownQuantities(curves: readonly Curve[], notes: string[]): void {
  const unknown = curves.filter(({ quantity }) => quantity === "other");
  if (unknown.length === 0) return;
  const [{ name, unit, kind }] = unknown;
  const names = listed([...new Set(unknown.map((curve) => quoted(curve.name)))], 4);
  const key = kind === "time" ? name : "NAME";
  notes.push(
    `${names}: ${unit ? `${unit} is no unit of motion or force` : "no unit is given"}, so amplitudes stay as in the file. ` +
      `To say what they are, add as in --column "${key}=velocity [m/s]" --scale "${key}=0.025" (units per ${unit || "count"})`,
  );
}

function addResponses(curves: Curve[], name: string, mapping: Mapping, found: Measurements): void {
  const { notes } = found;
  const sets = align(curves);
  if (sets.length > 1)
    notes.push(`the channels of ${quoted(name)} differ in their frequencies, and were kept apart`);
  for (const aligned of sets) {
    const own = sets.length > 1 ? `${name}: ${aligned.curves[0].channel}` : name;
    if (aligned.slots) notes.push(`in ${quoted(own)}, some channels lack points that others have`);
    if (isSweep(curves[0])) found.sweeps.push(sweepOf(aligned, own, mapping, notes));
    else found.spectra.push(spectrumOf(aligned, own, mapping, notes));
  }
}

const ANALYSED = ["time", "response", "frf", "spectrum", "power-spectrum"];

/**
 * Adds curves to `found` as sweeps, spectra and recordings in SI. Their arrays are converted in place, so the
 * curves must not be used afterwards. `fallbackName` serves where the channels have no name in common.
 */
export function assemble(
  curves: readonly Curve[],
  fallbackName: string,
  mapping: Mapping,
  found: Measurements,
): void {
  const { notes } = found;
  const isAnalysed = ({ kind, re }: Curve): boolean =>
    ANALYSED.includes(kind) && (kind !== "time" || re.length > 1);
  for (const curve of curves) {
    if (isAnalysed(curve)) checkRange(curve);
    else found.others.push(curve);
  }
  noteUnknownQuantities(curves.filter(isAnalysed), notes);
  for (const group of groupBy(curves.filter(isAnalysed), ({ group }) => group.key).values()) {
    const sorts = groupBy(withForces(group, mapping), sortOf);
    for (const members of [...sorts.values()].flatMap(byRepetition)) {
      const [{ group: first, kind }] = members;
      const name = (members.every(({ group }) => group.name === first.name) && first.name) || fallbackName;
      if (kind === "time") found.recordings.push(recordingOf(members, name, mapping, notes));
      else addResponses(members, name, mapping, found);
    }
  }
}
