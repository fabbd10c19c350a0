import { fitPolynomial, mean, median, quantile } from "../numerics/statistics.js";
import type { Span } from "./drop-outs.js";
import { analyticSignal, unwrap, withoutOffset } from "./fourier.js";

/** One turn of the phase: its samples, and their mean position, phase and amplitude. */
export interface Cycle extends Span {
  centre: number;
  phase: number;
  amplitude: number;
}

/** A signal that is one sine at a time. */
export interface SineTrack {
  /** Unwrapped, per sample. */
  phase: Float64Array;
  /** Stretches in which the sine is on, cycle by cycle. */
  runs: Cycle[][];
  /** The standard deviation of a cycle's phase. */
  jitter: number;
}

export const LEAST_CYCLES = 8;

function cyclesOf(phase: Float64Array, amplitude: Float64Array): Cycle[] {
  const cycles: Cycle[] = [];
  for (let from = 0, to = 1, next = phase[0] + 2 * Math.PI; to < phase.length; to++) {
    if (phase[to] < next) continue;
    const [own, level] = [phase, amplitude].map((series) => mean(series.subarray(from, to)));
    cycles.push({ from, to, centre: (from + to - 1) / 2, phase: own, amplitude: level });
    from = to;
    next += 2 * Math.PI;
  }
  return cycles;
}

/** How far a cycle's phase lies off the line through two others. */
export function offLine(cycle: Cycle, first: Cycle, last: Cycle): number {
  const share = (cycle.centre - first.centre) / (last.centre - first.centre);
  return Math.abs(cycle.phase - first.phase - share * (last.phase - first.phase));
}

/** Follows the phase of a stepped or swept sine. Undefined if the signal is no such thing. */
export function trackSine(values: Float64Array): SineTrack | undefined {
  const { re, im } = analyticSignal(withoutOffset(values, mean(values)));
  const phase = unwrap(re.map((x, i) => Math.atan2(im[i], x)));
  const cycles = cyclesOf(
    phase,
    re.map((x, i) => Math.sqrt(x * x + im[i] * im[i])),
  );
  const loud = quantile(
    cycles.map(({ amplitude }) => amplitude),
    0.98,
  );
  const runs: Cycle[][] = [[]];
  for (const cycle of cycles) {
    if (cycle.amplitude > 0.02 * loud) runs[runs.length - 1].push(cycle);
    else if (runs[runs.length - 1].length > 0) runs.push([]);
  }
  const long = runs.filter((run) => run.length >= LEAST_CYCLES);
  const bends = long.flatMap((run) => run.slice(1, -1).map((cycle, k) => offLine(cycle, run[k], run[k + 2])));
  const flickers = long.flatMap((run) =>
    run.slice(1).map((cycle, k) => Math.abs(cycle.amplitude / run[k].amplitude - 1)),
  );
  const jitter = median(bends) / (0.6745 * Math.sqrt(1.5));
  return jitter < 0.05 && median(flickers) < 0.06 ? { phase, runs: long, jitter } : undefined;
}

/** The phase over a span as a polynomial in the distance from its middle, in samples. */
export function phaseCurve(phase: Float64Array, { from, to }: Span, degree: number): Float64Array {
  const stride = Math.ceil((to - from) / 4096);
  const x = new Float64Array(Math.ceil((to - from) / stride)).map((_, k) => k * stride - (to - from - 1) / 2);
  const y = x.map((_, k) => phase[from + k * stride] - phase[from]);
  const curve = fitPolynomial(
    x,
    y,
    degree,
    x.map((at) => Math.cos((Math.PI * at) / (to - from))),
  );
  return curve.with(0, curve[0] + phase[from]);
}
