import { indexOfLargest, mean, median, rootMeanSquare } from "../numerics/statistics.js";
import type { Span } from "./drop-outs.js";
import { autocorrelation, realTransformer, withoutOffset } from "./fourier.js";

/** The whole periods of a multisine or a periodic chirp. */
export interface Periods {
  /** In samples. */
  period: number;
  /** Stretches in which the input repeats, each as the periods that follow its first. A record may hold several. */
  runs: Span[][];
  /** The bins of a period's transform that the input excites. */
  lines: number[];
}

const SHORTEST_PERIOD = 32;
/** With fewer lines it is a distorted sine. */
const FEWEST_LINES = 8;
/** Two periods of one input differ by less than this share, which allows noise of a fifth. Unrelated ones differ by √2. */
const REPEATS = 0.3;

/** From the first to the last sample of any size. */
function activeSpan(values: Float64Array): Span {
  const level = 0.2 * rootMeanSquare(values);
  const isLoud = (value: number): boolean => Math.abs(value) > level;
  const [from, to] = [values.findIndex(isLoud), values.findLastIndex(isLoud) + 1];
  // A signal that is on throughout passes near zero too, so only a long silence counts.
  return {
    from: from > SHORTEST_PERIOD ? from : 0,
    to: to < values.length - SHORTEST_PERIOD ? to : values.length,
  };
}

/** The shortest lag at which the signal differs from itself about as little as at any (de Cheveigné and Kawahara, 2002). */
function likelyPeriod(values: Float64Array): number | undefined {
  const count = values.length;
  const products = autocorrelation(values);
  const energy = new Float64Array(count + 1);
  values.forEach((value, i) => (energy[i + 1] = energy[i] + value * value));
  const unlikeness = products
    .subarray(0, Math.floor(0.51 * count) + 2)
    .map((product, lag) => 1 - (2 * product) / (energy[count - lag] + energy[count] - energy[lag]));
  const isDip = (own: number, lag: number): boolean =>
    lag >= SHORTEST_PERIOD && own <= unlikeness[lag - 1] && own < unlikeness[lag + 1];
  const least = unlikeness.reduce(
    (best, own, lag) => (isDip(own, lag) ? Math.min(best, own) : best),
    Infinity,
  );
  // Several sets of random phases, of two periods each, leave half of the record unlike itself.
  if (!(least < 0.6)) return undefined;
  return unlikeness.findIndex(
    (own, lag) => isDip(own, lag) && own < least + 0.2 * Math.min(least, 1 - least) + 1e-9,
  );
}

function difference(values: Float64Array, a: Span, b: Span): Float64Array {
  return values.subarray(a.from, a.to).map((value, i) => value - values[b.from + i]);
}

/** How much one stretch of a signal differs from another, over the size of the second. */
export function relativeChange(values: Float64Array, a: Span, b: Span): number {
  const own = values.subarray(b.from, b.to);
  return rootMeanSquare(difference(values, a, b)) / rootMeanSquare(withoutOffset(own, mean(own)));
}

const before = ({ from, to }: Span): Span => ({ from: 2 * from - to, to: from });

function powerOf(block: Float64Array): Float64Array {
  const { re, im } = realTransformer(block.length)(block);
  return re.map((x, k) => (k === 0 || 2 * k >= block.length ? 0 : x * x + im[k] * im[k]));
}

/** Lines stand above a floor, and clear of their neighbours' distortion in the bins between them. */
function linesAbove(power: Float64Array, floor: number): number[] {
  return [...power.keys()].filter(
    (k) => power[k] > floor && power[k] > 0.02 * Math.max(...power.subarray(Math.max(k - 8, 0), k + 9)),
  );
}

function excitedLines(values: Float64Array, span: Span): number[] {
  const [power, scatter] = [values.subarray(span.from, span.to), difference(values, span, before(span))].map(
    powerOf,
  );
  // The power of noise in a bin is exponential, and passes 18 times this median once in 10¹¹ bins.
  return linesAbove(power, Math.max(18 * median(scatter), 1e-4 * power[indexOfLargest(power)]));
}

/**
 * The lines of an input that is exactly one period long, as analysers store a multisine; otherwise undefined. Its lines
 * are of nearly one size, while the power of noise changes by a factor of 3 from one bin to the next, at the median.
 */
export function linesOfOnePeriod(input: Float64Array): number[] | undefined {
  const power = powerOf(withoutOffset(input, mean(input)));
  const top = power[indexOfLargest(power)];
  const strong = linesAbove(power, 0.01 * top);
  const steps = strong.slice(1).map((k, i) => Math.abs(Math.log(power[k] / power[strong[i]])));
  const isEven = strong.length >= 4 * FEWEST_LINES && median(steps) < Math.log(3) / 2;
  return isEven ? linesAbove(power, 1e-3 * top) : undefined;
}

/** Undefined unless the input repeats, and holds many frequencies at once. */
export function findPeriods(input: Float64Array): Periods | undefined {
  const values = withoutOffset(input, mean(input));
  const active = activeSpan(values);
  const period = likelyPeriod(values.subarray(active.from, active.to));
  if (period === undefined) return undefined;
  const runs: Span[][] = [];
  // Counted from the end, where the response has settled best.
  for (let to = active.to; to >= 2 * period; to -= period) {
    const span = { from: to - period, to };
    if (!(relativeChange(values, before(span), span) < REPEATS)) continue;
    if (runs.at(-1)?.at(-1)?.from === to) runs[runs.length - 1].push(span);
    else runs.push([span]);
  }
  if (runs.flat().length * period < 0.3 * (active.to - active.from)) return undefined;
  const lines = excitedLines(values, runs[0][0]);
  return lines.length < FEWEST_LINES
    ? undefined
    : { period, runs: runs.reverse().map((run) => run.reverse()), lines };
}
