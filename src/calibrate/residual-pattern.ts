import type { Modelled } from "./evaluator.js";
import type { Scatter } from "./misfit.js";
import { isSweep, type Observation, pointsOf } from "./observation.js";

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
}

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
  const { width } = observation;
  const errors = values.map((value, i) => (value - observation.values[i]) / sigma[Math.floor(i / width)]);
  const wildness = wild.map(
    (limit, entry) =>
      (errors[entry * width] ** 2 + (width === 2 ? errors[entry * 2 + 1] ** 2 : 0)) / limit ** 2,
  );
  return { errors: errors.map((error, i) => (wildness[Math.floor(i / width)] < 1 ? error : 0)), wildness };
}

function lagged(series: readonly { errors: Float64Array; stride: number }[], lag: number): number {
  let sum = 0;
  for (const { errors, stride } of series) {
    for (let i = lag * stride; i < errors.length; i++) sum += errors[i] * errors[i - lag * stride];
  }
  return sum;
}

const MOST_LAGS = 200;
const RUN = 4;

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
  const power = lagged(series, 0) || 1;
  const correlation = lagged(series, 1) / power;
  const points = series.reduce((sum, one) => sum + one.points, 0);
  let span = 1;
  // The integrated autocorrelation, summed while it stays positive (Geyer).
  for (let lag = 1; correlation > Math.max(0.1, 2.5 / Math.sqrt(points)) && lag < MOST_LAGS; lag++) {
    const share = lagged(series, lag) / power;
    if (share <= 0) break;
    span += 2 * share;
  }
  const pointsWhere = (test: (i: number, entry: number) => boolean): number[][] =>
    observations.map(({ channels }, i) => {
      const entries = [...standard[i].wildness.keys()].filter((entry) => test(i, entry));
      return [...new Set(entries.map((entry) => Math.floor(entry / channels.length)))];
    });
  const wildRun = observations.some(({ channels }, i) =>
    standard[i].wildness.some((_, entry, all) => {
      for (let back = 0; back < RUN; back++) if (!(all[entry - back * channels.length] >= 1)) return false;
      return true;
    }),
  );
  return {
    correlation,
    span,
    wildRun,
    wild: pointsWhere((i, entry) => standard[i].wildness[entry] >= 1),
    failed: pointsWhere((i, entry) => !Number.isFinite(modelled[i].values[entry * observations[i].width])),
  };
}
