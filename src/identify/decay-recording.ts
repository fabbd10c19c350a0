import type { Recording, Signal } from "../formats/measurements.js";
import { indexOfLargest, mean } from "../numerics/statistics.js";
import { complexEnvelope } from "../signal/decay-envelope.js";
import type { Span } from "../signal/drop-outs.js";
import { nextPowerOfTwo, realTransformer, rootMeanSquare, withoutOffset } from "../signal/fourier.js";
import { indices } from "./envelope.js";
import { despiked } from "./peak-search.js";
import { analyseDecay, type RingDownResult } from "./ring-down.js";

const SLICES = 64;
const MOST_MODES = 3;

/** From where a signal was last at its loudest, to its end or the next blow. Undefined if it does not die away. */
export function decaySpan(values: Float64Array): Span | undefined {
  const length = Math.floor(values.length / SLICES);
  if (length < 4) return undefined;
  const centred = withoutOffset(values, mean(values));
  const levels = indices(0, SLICES - 1).map((k) =>
    rootMeanSquare(centred.subarray(k * length, (k + 1) * length)),
  );
  const loudest = indexOfLargest(levels);
  const start = levels.findLastIndex(
    (level, k) =>
      k >= loudest &&
      levels.slice(loudest, k + 1).every((each) => each > 0.93 * levels[loudest]) &&
      level > 0,
  );
  if (start < 0) return undefined;
  const again = levels.findIndex(
    (level, k) =>
      k > start + 4 && level > 0.3 * levels[loudest] && level > 3 * Math.max(...levels.slice(k - 4, k)),
  );
  const after = levels.slice(start, again < 0 ? SLICES : again);
  const quarter = (k: number): number =>
    mean(after.slice((k * after.length) >> 2, ((k + 1) * after.length) >> 2));
  const falls = [1, 2, 3].every((k) => quarter(k) < 1.1 * quarter(k - 1) || quarter(k) < 0.2 * quarter(0));
  if (after.length < 8 || !falls || !(quarter(3) < 0.75 * quarter(0))) return undefined;
  // After a blow the decay starts at the largest sample; after a steady drive, where the level has begun to fall.
  const earliest = Math.max(loudest - 1, 0) * length;
  const top = earliest + indexOfLargest(centred.subarray(earliest, (start + 1) * length).map(Math.abs));
  const driven = start > 1 && levels[start - 2] > 0.97 * levels[start];
  return { from: driven ? (start + 1) * length : top, to: again < 0 ? values.length : again * length };
}

/** The strongest lines of a decay's spectrum, each with the distance to its nearest neighbour of any weight. */
function linesOf(values: Float64Array, sampleRateHz: number): { frequencyHz: number; clearHz: number }[] {
  const size = nextPowerOfTwo(values.length);
  // The taper at the end stops a decay that is cut short from ringing through the spectrum.
  const { re, im } = realTransformer(size)(
    values.map((value, i) => value * Math.cos((Math.PI * i) / (2 * values.length)) ** 2),
  );
  const height = despiked(Array.from(re, (x, k) => Math.hypot(x, im[k])));
  const lowest = Math.ceil((12 * size) / values.length);
  const top = height.slice(lowest).reduce((a, b) => Math.max(a, b), 0);
  const lines: number[] = [];
  const tall = indices(lowest, height.length - 2).filter(
    (k) => height[k] > 0.03 * top && height[k] >= height[k - 1] && height[k] > height[k + 1],
  );
  for (const k of tall.sort((a, b) => height[b] - height[a]).slice(0, 200)) {
    const dips = (other: number): boolean =>
      height.slice(Math.min(k, other), Math.max(k, other)).some((value) => value < height[k] / 3);
    if (lines.length < 20 && lines.every(dips)) lines.push(k);
  }
  return lines
    .filter((k) => height[k] > 0.1 * top)
    .slice(0, MOST_MODES)
    .map((k) => {
      const near = lines.filter((other) => other !== k).map((other) => Math.abs(other - k));
      return {
        frequencyHz: (k * sampleRateHz) / size,
        clearHz: (Math.min(k, size - 2 * k, ...near) * sampleRateHz) / size,
      };
    });
}

/** The decay of each strong mode of one signal over a span in which nothing drives it, strongest first. */
export function ringDownsOf(recording: Recording, signal: Signal, { from, to }: Span): RingDownResult[] {
  const { name, sampleRateHz, startSeconds } = recording;
  if (to - from < 64) return [];
  const free = signal.values.subarray(from, to);
  const values = withoutOffset(free, mean(free));
  return linesOf(values, sampleRateHz).flatMap(({ frequencyHz, clearHz }) => {
    const envelope = complexEnvelope(
      values,
      sampleRateHz,
      frequencyHz,
      Math.min(0.9 * clearHz, 0.5 * frequencyHz),
    );
    const seconds = envelope.seconds.map((t) => t + startSeconds + from / sampleRateHz);
    const decay = analyseDecay({ ...envelope, seconds }, 3);
    return decay
      ? { name, channel: signal.name, quantity: signal.quantity, unit: signal.unit, ...decay }
      : [];
  });
}
