import { gramMatrix } from "./bounded-step.js";
import { hermitianEigen } from "./hermitian-eigen.js";
import { fromRows } from "./matrix.js";

/** An eigenvalue of the correlation form of JᵀJ below this is a direction that the data does not fix. */
const UNSEEN = 1e-13;

/**
 * variance·(JᵀJ)⁻¹, from the Jacobian's columns. A parameter that has no effect, or whose effect others can
 * cancel exactly, has an infinite variance; the rest keep theirs.
 */
export function covariance(jacobian: readonly Float64Array[], variance: number): number[][] {
  const n = jacobian.length;
  if (n === 0) return [];
  const gram = gramMatrix(jacobian);
  const norms = gram.map((row, k) => Math.sqrt(row[k]) || 1);
  const { values, vectors } = hermitianEigen(
    fromRows(gram.map((row, i) => row.map((entry, j) => entry / (norms[i] * norms[j])))),
  );
  const { re, im } = vectors;
  const weighted = (i: number, j: number, weight: (value: number) => number): number =>
    values.reduce(
      (sum, value, m) =>
        sum + weight(value) * (re[i * n + m] * re[j * n + m] + im[i * n + m] * im[j * n + m]),
      0,
    );
  return norms.map((left, i) =>
    norms.map((right, j) =>
      i === j && weighted(i, i, (value) => Number(value <= UNSEEN)) > 1e-8
        ? Infinity
        : (variance * weighted(i, j, (value) => (value > UNSEEN ? 1 / value : 0))) / (left * right),
    ),
  );
}

/** P(|T| ≤ √ν·tan θ), by the finite series of Abramowitz and Stegun 26.7.3 and 26.7.4. */
function centralProbability(theta: number, freedom: number): number {
  const odd = freedom % 2;
  let [sum, term] = [0, odd ? Math.cos(theta) : 1];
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
  let [low, high] = [0, Math.PI / 2];
  while (high - low > 1e-11) {
    const middle = (low + high) / 2;
    if (centralProbability(middle, freedom) < 2 * probability - 1) low = middle;
    else high = middle;
  }
  return Math.sqrt(freedom) * Math.tan(low);
}
