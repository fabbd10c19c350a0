import type { Model } from "../../model/model.js";
import { indicesOf } from "../flaws/coordinates.js";
import type { Linearised } from "../flaws/linearised.js";
import type { Fit } from "../search/assess.js";
import { dot } from "../../numerics/vector.js";
import { slopeOf } from "../unknowns.js";
import type { Estimates } from "./estimates.js";
import { NORMAL_QUANTILE } from "../../numerics/covariance.js";

/** A parameter under a study's `uncertainty`. It keeps the model's value, and the fitted ones depend on its error. */
export interface UncertainParameter {
  value: number;
  interval95: [number, number];
  /** With each fitted parameter that the data see, and with each uncertain one. */
  correlations: Record<string, number>;
}

/** The rows that complete the covariance of a calibration. `quantile` is the one of its intervals. */
export function uncertainParameters(
  model: Model,
  { fit, linear }: { fit: Fit; linear: Linearised },
  { covariance }: Estimates,
  quantile: number,
): Record<string, UncertainParameter> {
  const { problem } = fit.evaluator;
  const stated = problem.flaws
    .filter(({ flaw }) => Object.hasOwn(problem.settings.uncertainty, flaw.name))
    .map((allowance) => ({ name: allowance.flaw.name, at: indicesOf(problem, [allowance])[0] }));
  if (stated.length === 0) return {};
  const units = stated.map(({ at }) => fit.x.map((_, k) => Number(k === at)));
  const columns = linear.solve(problem.flaws, units);
  // As in the budget, a shift that the data call for and that is not made counts with its square.
  const held = linear.ownBest();
  const shift = linear.best(problem.flaws).map((value, k) => value - (held[k] ?? fit.x[k]));
  const errors = stated.map(({ at }, i) => Math.sqrt(columns[i][at] + shift[at] ** 2));
  const entries = stated.map(({ name, at }, i) => {
    const correlation = (label: string, crossed: number, k: number, error: number): [string, number][] => {
      const ratio = (crossed + shift[at] * shift[k]) / (errors[i] * error);
      return Number.isFinite(ratio) ? [[label, Math.min(Math.max(ratio, -1), 1)]] : [];
    };
    const withFitted = problem.unknowns.flatMap((unknown, k) => {
      const error = Math.sqrt(covariance[k][k] ?? NaN) / slopeOf(unknown, fit.x[k]);
      const crossed = dot(linear.following[k], columns[i]);
      return correlation(unknown.label, crossed, k, (error * quantile) / NORMAL_QUANTILE);
    });
    const withStated = stated.flatMap((other, j) =>
      correlation(other.name, columns[i][other.at], other.at, errors[j]),
    );
    const value = model.parameters[name];
    const ends = [-1, 1].map((side) => value * Math.exp(side * NORMAL_QUANTILE * errors[i]));
    const interval95: [number, number] = [Math.min(...ends), Math.max(...ends)];
    return [
      name,
      { value, interval95, correlations: Object.fromEntries([...withFitted, ...withStated]) },
    ] as const;
  });
  return Object.fromEntries(entries);
}
