import { correlationSpan, laggedSum } from "../../numerics/autocorrelation.js";
import type { Modelled } from "../search/evaluator.js";
import type { Scatter } from "../search/misfit.js";
import { isSweep, type Observation, pointsOf } from "../data/observation.js";
import { errorAtPeaks } from "./errors-at-peaks.js";

/** What the errors that remain look like. */
export interface ResidualPattern {
  /** Between the errors of neighbouring points of a sweep. */
  correlation: number;
  /** How many neighbouring points tell no more than one independent point would; 1 for noise. */
  span: number;
  /** Per observation, the points with an entry that is wild, and those that have no solution. */
  wild: number[][];
  failed: number[][];
  /** Whether wild entries follow each other, as where the model misses a part of a curve. */
  wildRun: boolean;
  /** The relative error at the peaks, where it stands out from that on the flanks. Otherwise 0. */
  atPeaks: number;
}

const RUN = 5;

/** One observation's errors in standard errors, with 0 for an entry that is missing, failed or wild. */
export function standardErrors(
  observation: Observation,
  { values }: Modelled,
  { sigma, wild }: Scatter,
): {
  errors: Float64Array;
  /** Per entry: its squared error over the square of the wild limit; NaN where it is missing or failed. */
  wildness: Float64Array;
} {
  const { width, values: measured } = observation;
  const [errors, wildness] = [new Float64Array(values.length), new Float64Array(wild.length)];
  for (let entry = 0, at = 0; entry < wild.length; entry++, at += width) {
    const re = (values[at] - measured[at]) / sigma[entry];
    const im = width === 2 ? (values[at + 1] - measured[at + 1]) / sigma[entry] : 0;
    wildness[entry] = (re * re + im * im) / (wild[entry] * wild[entry]);
    if (!(wildness[entry] < 1)) continue;
    errors[at] = re;
    if (width === 2) errors[at + 1] = im;
  }
  return { errors, wildness };
}

/** The points with an entry that is wild or has no solution, and whether `RUN` wild ones follow each other. */
function faultyPoints(
  { channels, width }: Observation,
  { values }: Modelled,
  wildness: Float64Array,
): { wild: number[]; failed: number[]; run: boolean } {
  const [wild, failed] = [new Set<number>(), new Set<number>()];
  const inARow = new Int32Array(channels.length);
  let run = false;
  for (let entry = 0; entry < wildness.length; entry++) {
    const channel = entry % channels.length;
    const point = (entry - channel) / channels.length;
    if (!Number.isFinite(values[entry * width])) failed.add(point);
    inARow[channel] = wildness[entry] >= 1 ? inARow[channel] + 1 : 0;
    if (inARow[channel] > 0) wild.add(point);
    run ||= inARow[channel] >= RUN;
  }
  return { wild: [...wild], failed: [...failed], run };
}

export function residualPattern(
  observations: readonly Observation[],
  modelled: readonly Modelled[],
  scatter: readonly Scatter[],
): ResidualPattern {
  const standard = observations.map((one, i) => standardErrors(one, modelled[i], scatter[i]));
  const series = observations.flatMap((one, i) =>
    isSweep(one)
      ? { errors: standard[i].errors, stride: one.width * one.channels.length, points: pointsOf(one) }
      : [],
  );
  const power = laggedSum(series, 0) || 1;
  const correlation = laggedSum(series, 1) / power;
  const points = series.reduce((sum, one) => sum + one.points, 0);
  const span = correlation > Math.max(0.1, 2.5 / Math.sqrt(points)) ? correlationSpan(series) : 1;
  const faults = observations.map((one, i) => faultyPoints(one, modelled[i], standard[i].wildness));
  return {
    correlation,
    span,
    atPeaks: errorAtPeaks(
      observations.flatMap((sweep, i) =>
        isSweep(sweep)
          ? { sweep, errors: sweep.values.map((value, at) => value - modelled[i].values[at]) }
          : [],
      ),
    ),
    wildRun: faults.some(({ run }) => run),
    wild: faults.map(({ wild }) => wild),
    failed: faults.map(({ failed }) => failed),
  };
}
