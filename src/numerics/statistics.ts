import { normalEquations, solveSemiDefinite } from "./bounded-step.js";

export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

/** Interpolated between the sorted values. NaN if there are none. */
export function quantile(values: ArrayLike<number>, share: number): number {
  const sorted = Float64Array.from(values).sort();
  const at = share * (sorted.length - 1);
  const below = sorted[Math.floor(at)];
  const above = sorted[Math.ceil(at)];
  return below === above ? (below ?? NaN) : below + (at % 1) * (above - below);
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

/** The index of the largest value, passing over NaN; −1 if there is none. */
export function indexOfLargest(values: ArrayLike<number>): number {
  let best = -1;
  for (let i = 0; i < values.length; i++) {
    if (best < 0 ? !Number.isNaN(values[i]) : values[i] > values[best]) best = i;
  }
  return best;
}

/** Of a sample: divided by n − 1. */
export function standardDeviation(values: ArrayLike<number>): number {
  const centre = mean(values);
  const squares = Float64Array.from(values, (value) => (value - centre) ** 2);
  return Math.sqrt((mean(squares) * values.length) / (values.length - 1));
}

/** Least-squares coefficients from the constant term up. `x` should be centred; `weights` multiply residuals. */
export function fitPolynomial(
  x: ArrayLike<number>,
  y: ArrayLike<number>,
  degree: number,
  weights?: ArrayLike<number>,
): Float64Array {
  const weighted = (value: (i: number) => number): Float64Array =>
    new Float64Array(x.length).map((_, i) => value(i) * (weights?.[i] ?? 1));
  const columns = Array.from({ length: degree + 1 }, (_, power) => weighted((i) => x[i] ** power));
  const { gram, gradient } = normalEquations(
    columns,
    weighted((i) => y[i]),
  );
  return solveSemiDefinite(gram, gradient);
}

export function polynomialAt(coefficients: ArrayLike<number>, x: number): number {
  let value = 0;
  for (let power = coefficients.length - 1; power >= 0; power--) value = value * x + coefficients[power];
  return value;
}

export function rootMeanSquare(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] * values[i];
  return Math.sqrt(sum / values.length);
}
