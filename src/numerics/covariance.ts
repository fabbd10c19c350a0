import { gramMatrix } from "./bounded-step.js";
import { hermitianEigen } from "./hermitian-eigen.js";
import { fromRows } from "./matrix.js";

export interface Covariance {
  /** Within the directions that the data see. */
  matrix: number[][];
  /** Directions that they do not see at all. */
  unseen: number[][];
  /** Per unknown: whether it has a part in one of those. */
  loose: boolean[];
}

/**
 * The inverse of an information matrix such as JᵀJ. An eigenvalue of its correlation form below `least` is taken for
 * the error of the derivatives, and its direction for one that the data do not see.
 */
export function covarianceOf(information: readonly ArrayLike<number>[], least: number): Covariance {
  const n = information.length;
  const norms = information.map((row, k) => (row[k] > 0 ? Math.sqrt(row[k]) : Infinity));
  const { values, vectors } = hermitianEigen(
    fromRows(information.map((row, i) => Array.from(row, (entry, j) => entry / (norms[i] * norms[j])))),
  );
  const part = (i: number, mode: number): number => vectors.re[i * n + mode];
  const blind = [...values.keys()].filter((mode) => !(values[mode] > least));
  const inverse = (i: number, j: number): number =>
    values.reduce(
      (sum, value, mode) => (value > least ? sum + (part(i, mode) * part(j, mode)) / value : sum),
      0,
    );
  return {
    matrix: norms.map((left, i) => norms.map((right, j) => inverse(i, j) / (left * right))),
    unseen: blind.map((mode) => norms.map((norm, i) => part(i, mode) / norm)),
    // A direction is known to about the root of `least`, and so is a part in it that should be 0.
    loose: norms.map((_, i) => blind.reduce((sum, mode) => sum + part(i, mode) ** 2, 0) > 1e4 * least),
  };
}

/**
 * variance·(JᵀJ)⁻¹, from the columns of an exact Jacobian. A parameter that has no effect, or whose effect others
 * can cancel exactly, has an infinite variance; the rest keep theirs.
 */
export function covariance(jacobian: readonly Float64Array[], variance: number): number[][] {
  if (jacobian.length === 0) return [];
  const { matrix, loose } = covarianceOf(gramMatrix(jacobian), 1e-13);
  return matrix.map((row, i) => row.map((entry, j) => (i === j && loose[i] ? Infinity : variance * entry)));
}

/** P(|T| ≤ √ν·tan θ), by the finite series of Abramowitz and Stegun 26.7.3 and 26.7.4. */
function centralProbability(theta: number, freedom: number): number {
  const odd = freedom % 2;
  let sum = 0;
  let term = odd ? Math.cos(theta) : 1;
  for (let power = odd; power <= freedom - 2; power += 2) {
    sum += term;
    term *= (Math.cos(theta) ** 2 * (power + 1)) / (power + 2);
  }
  return odd ? (2 / Math.PI) * (theta + Math.sin(theta) * sum) : Math.sin(theta) * sum;
}

/** The quantile of Student's t: a 95 % interval is ±studentQuantile(0.975, ν) standard errors. */
export function studentQuantile(probability: number, degreesOfFreedom: number): number {
  if (probability < 0.5) return -studentQuantile(1 - probability, degreesOfFreedom);
  if (!(degreesOfFreedom >= 1)) return Infinity;
  // Beyond this the quantile moves by less than 0.1 %.
  const freedom = Math.min(Math.floor(degreesOfFreedom), 2000);
  let low = 0;
  let high = Math.PI / 2;
  while (high - low > 1e-11) {
    const middle = (low + high) / 2;
    if (centralProbability(middle, freedom) < 2 * probability - 1) low = middle;
    else high = middle;
  }
  return Math.sqrt(freedom) * Math.tan(low);
}

/** A normal error lies within so many standard deviations 95 times in 100. */
export const NORMAL_QUANTILE = 1.96;
