import { namesBase } from "../formats/base-motion.js";
import { groupBy } from "../formats/curve.js";
import type { Measurements, Recording, Signal } from "../formats/measurements.js";
import { namesNormalForce } from "../formats/table/loops.js";
import { isMotion } from "../formats/units.js";
import { quantile } from "../numerics/statistics.js";
import { bridged, findDropOuts } from "../signal/drop-outs.js";
import { blowBlocks } from "../signal/frf-estimators.js";
import { decaySpan } from "./decay-recording.js";
import type { FromRecordings, ResponseSignal } from "./derivation.js";
import { addDriven } from "./driven-recording.js";
import { addUnforced } from "./unforced-recording.js";

const LEAST_SAMPLES = 256;
const isFlat = ({ values }: Signal): boolean => values.every((value) => value === values[0]);

/** A vibrometer gives velocity or displacement. Spikes in an acceleration may well be real. */
function checked(signal: Signal): ResponseSignal {
  const optical = signal.quantity === "velocity" || signal.quantity === "displacement";
  const dropOuts = optical ? findDropOuts(signal.values) : [];
  return { ...signal, values: bridged(signal.values, dropOuts), dropOuts };
}

/** Short blows to one side, where a vibration swings to both. */
function isPulses({ values }: Signal): boolean {
  const [low, middle, high] = [0, 0.5, 1].map((share) => quantile(values, share));
  const sides = [middle - low, high - middle];
  const swing = quantile(values, 0.9) - quantile(values, 0.1);
  return (
    Math.max(...sides) > Math.max(4 * Math.min(...sides), 300 * swing) && blowBlocks(values) !== undefined
  );
}

function addRecording(recording: Recording, found: FromRecordings): void {
  const note = (text: string): void => void found.notes.push(`${recording.name}: ${text}`);
  const count = recording.signals[0]?.values.length ?? 0;
  if (count < LEAST_SAMPLES)
    return note(`${count} samples are too few to analyse; it takes ${LEAST_SAMPLES}`);
  for (const { name, values } of recording.signals.filter(isFlat)) {
    note(`no signal on ${name}: every sample is ${values[0] || "zero"}. Check the sensor and its cable`);
  }
  const live = recording.signals.filter((signal) => !isFlat(signal));
  const [force, ...otherForces] = live
    .filter(({ quantity }) => quantity === "force")
    .sort((a, b) => Number(namesNormalForce(a.name)) - Number(namesNormalForce(b.name)));
  const motions = live.filter(({ quantity }) => isMotion(quantity));
  // A sensor at the base that dies away with the others records a blow to the structure, and drives nothing.
  const mayBeDriven = !force && motions.length > 1 && !motions.every(({ values }) => decaySpan(values));
  const base = mayBeDriven ? motions.find(({ name }) => namesBase(name)) : undefined;
  if (base) note(`${base.name} is taken as the motion of the base, and the other motions are divided by it`);
  else if (mayBeDriven && motions.length < 4) {
    note(
      `there is no force. If one of the motions is that of a shaken base, name it, as in --base "${motions[0].name}"`,
    );
  }
  const input = force ?? base;
  const others = live.filter((signal) => signal.quantity !== "force" && signal !== base);
  const pulses = input || others.every(isPulses) ? [] : others.filter(isPulses);
  for (const { name } of pulses) {
    note(
      `${name} looks like a hammer's force and is left out; if it is, say so with --column "${name}=force [N]" and --scale`,
    );
  }
  const responses = others.filter((signal) => !pulses.includes(signal)).map(checked);
  if (force && responses.length === 0) return note("holds a force but no response");
  if (otherForces.length > 0) note(`of several forces, ${force.name} is taken as the reference`);
  for (const { name, dropOuts } of responses.filter((response) => response.dropOuts.length > 0)) {
    const seconds = (recording.startSeconds + dropOuts[0].from / recording.sampleRateHz).toFixed(3);
    note(
      `rejected ${dropOuts.length} drop-out${dropOuts.length > 1 ? "s" : ""} on ${name}, the first at ${seconds} s`,
    );
  }
  const groups = [...groupBy(responses, ({ quantity, unit }) => `${quantity} ${unit}`).values()];
  for (const group of groups) {
    const [{ quantity, unit, name }] = group;
    const own = groups.length > 1 ? { ...recording, name: `${recording.name} [${unit}]` } : recording;
    if (input && isMotion(quantity)) addDriven(own, input, group, quantity, found);
    else addUnforced(own, group, found);
    if (input && !isMotion(quantity))
      note(
        `${name} is not known to be a motion, so it is not divided by ${input.name}; say what it is with --column and --scale`,
      );
  }
}

/**
 * Adds what the time signals hold: sweeps from stepped and swept sines, FRFs from hammer and random tests, spectra
 * where no force was recorded, and ring-downs. Each kind of test is told from the signals themselves.
 */
export function withRecordingsAnalysed<T extends Measurements>(measurements: T): T & FromRecordings {
  const { sweeps, spectra, notes, recordings } = measurements;
  const found: FromRecordings = { sweeps: [...sweeps], spectra: [...spectra], decays: [], notes: [...notes] };
  for (const recording of recordings) addRecording(recording, found);
  return { ...measurements, ...found };
}
