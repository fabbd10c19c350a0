import { groupBy } from "../formats/curve.js";
import type { Measurements, Recording, Signal, Spectrum } from "../formats/measurements.js";
import { indexOfLargest, mean, quantile } from "../numerics/statistics.js";
import { bridged, findDropOuts, type Span } from "../signal/drop-outs.js";
import { rootMeanSquare, withoutOffset } from "../signal/fourier.js";
import { blowBlocks, overlappingBlocks } from "../signal/frf-estimators.js";
import type { Channel, Quantity, Sweep } from "../sweep.js";
import { averagedFrfs, type Averaging, powerSpectra } from "./broadband-recording.js";
import { decaySpan, ringDownsOf } from "./decay-recording.js";
import type { RingDownResult } from "./ring-down.js";
import { type CheckedSignal, type SinePass, sinePasses } from "./sine-recording.js";

/** How a sweep or spectrum was worked out from time signals. */
export interface Derivation {
  method: "stepped" | "swept" | "hammer" | "random" | "decay";
  /** Of a sine test: the second harmonic and those above it, like the sweep's channels. */
  higherHarmonics?: Channel[][];
  averaging?: Averaging;
  /** Of averaged blocks: per point, the relative standard deviation of the amplitude. */
  scatter?: Float64Array;
}

/** What time signals add to a set of measurements. */
export interface FromRecordings {
  sweeps: (Sweep & { derivation?: Derivation })[];
  spectra: (Spectrum & { derivation?: Derivation })[];
  decays: RingDownResult[];
  notes: string[];
}

type Response = Signal & CheckedSignal;

const LEAST_SAMPLES = 256;
const isMotion = (quantity: Signal["quantity"]): quantity is Quantity =>
  quantity !== "force" && quantity !== "other";
const isFlat = ({ values }: Signal): boolean => values.every((value) => value === values[0]);
const levelOf = ({ values }: Signal): number => rootMeanSquare(withoutOffset(values, mean(values)));

/** A vibrometer gives velocity or displacement. Spikes in an acceleration may well be real. */
function checked(signal: Signal): Response {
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

function passName(name: string, passes: readonly SinePass[], k: number): string {
  const { frequencyHz } = passes[k];
  const direction = frequencyHz[frequencyHz.length - 1] < frequencyHz[0] ? "down" : "up";
  return passes.length > 1 ? `${name}, pass ${k + 1} ${direction}` : name;
}

/** From where the force has stopped for good, if that leaves a tenth of the recording. */
function spanAfterForce({ values }: Signal): Span | undefined {
  const rest = mean(values.subarray(-Math.ceil(values.length / 10)));
  const size = withoutOffset(values, rest).map(Math.abs);
  const highest = size[indexOfLargest(size)];
  const from = size.findLastIndex((value) => value > 0.1 * highest) + 8;
  return from < 0.9 * values.length ? { from, to: values.length } : undefined;
}

function addForced(
  recording: Recording,
  force: Signal,
  responses: Response[],
  quantity: Quantity,
  found: FromRecordings,
): void {
  const { name, sampleRateHz, conditions } = recording;
  const blows = blowBlocks(force.values);
  const free = blows?.spans.length ? blows.spans[0] : spanAfterForce(force);
  if (free) {
    const tail = spanAfterForce({ ...force, values: force.values.subarray(0, free.to) });
    const span = { from: tail?.from ?? free.from, to: free.to };
    found.decays.push(...responses.flatMap((response) => ringDownsOf(recording, response, span)));
  }
  const passes = blows ? undefined : sinePasses(force.values, responses, sampleRateHz);
  passes?.forEach(({ method, level, harmonics: [channels, ...higherHarmonics], ...pass }, k) => {
    const derivation = { method, higherHarmonics };
    found.sweeps.push({
      ...pass,
      name: passName(name, passes, k),
      quantity,
      forceN: level,
      channels,
      conditions,
      derivation,
    });
  });
  if (passes) return;
  const blocks = blows?.spans.length ? blows : overlappingBlocks(force.values.length);
  const { frequencyHz, channels, ...estimate } = averagedFrfs(force.values, responses, blocks, sampleRateHz);
  const derivation: Derivation = { method: blocks.windowed ? "random" : "hammer", ...estimate };
  const forceN = frequencyHz.map(() => 1);
  found.sweeps.push({
    name,
    quantity,
    frequencyHz,
    forceN,
    forceUnknown: true,
    channels,
    conditions,
    derivation,
  });
  if (blows?.doubleHits)
    found.notes.push(`${name}: the hammer bounced in ${blows.doubleHits} of ${blows.spans.length} blows`);
  const ringing = ({ values }: Signal): boolean =>
    blocks.spans.some(({ from, to }) => {
      const [own, tenth] = [
        withoutOffset(values.subarray(from, to), mean(values)),
        Math.ceil((to - from) / 10),
      ];
      return rootMeanSquare(own.subarray(-tenth)) > 0.1 * rootMeanSquare(own.subarray(0, tenth));
    });
  if (!blocks.windowed && responses.some(ringing)) {
    found.notes.push(
      `${name}: the response has not died away by the end of the record, so the FRF leaks and overstates damping; trust the ring-down`,
    );
  }
}

function addUnforced(recording: Recording, responses: Response[], found: FromRecordings): void {
  const { name, sampleRateHz, conditions } = recording;
  const strongest = responses[indexOfLargest(responses.map(levelOf))];
  const common = { quantity: strongest.quantity, unit: strongest.unit, conditions, magnitudeOnly: true };
  const span = decaySpan(strongest.values);
  const passes =
    sinePasses(strongest.values, responses, sampleRateHz)?.filter(({ level }) => level.length >= 5) ?? [];
  const levels = passes.flatMap(({ level }) => [...level]);
  // A decay is a sine too, but it does not first grow to a peak.
  const grows = Math.max(...levels.slice(0, 1 + levels.length / 20)) < 0.7 * Math.max(...levels);
  if (passes.length > 0 && (!span || grows)) {
    passes.forEach(({ method, frequencyHz, harmonics: [first, ...higherHarmonics] }, k) => {
      const channels = first.map(({ name, re, im }) => ({
        name,
        re: re.map((x, i) => Math.hypot(x, im[i])),
        im: im.map(() => 0),
      }));
      const derivation = { method, higherHarmonics };
      found.spectra.push({
        ...common,
        name: passName(name, passes, k),
        kind: "amplitude",
        frequencyHz,
        channels,
        derivation,
      });
    });
    return;
  }
  const decays = span ? responses.flatMap((response) => ringDownsOf(recording, response, span)) : [];
  found.decays.push(...decays);
  const blocks =
    span && decays.length > 0
      ? { spans: [span], windowed: false }
      : overlappingBlocks(strongest.values.length);
  const { scatter, ...spectra } = powerSpectra(responses, blocks, sampleRateHz);
  const derivation: Derivation = { method: blocks.windowed ? "random" : "decay", scatter };
  found.spectra.push({
    ...common,
    name,
    kind: "power",
    ...spectra,
    derivation,
  });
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
  const [force, ...otherForces] = live.filter(({ quantity }) => quantity === "force");
  const others = live.filter(({ quantity }) => quantity !== "force");
  const pulses = force || others.every(isPulses) ? [] : others.filter(isPulses);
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
    if (force && isMotion(quantity)) addForced(own, force, group, quantity, found);
    else addUnforced(own, group, found);
    if (force && !isMotion(quantity))
      note(
        `${name} is not known to be a motion, so it is not divided by the force; say what it is with --column and --scale`,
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
