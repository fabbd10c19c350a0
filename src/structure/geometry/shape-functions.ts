/** Polynomials in ξ from 0 to 1, as coefficients of rising powers. */
type Polynomial = readonly number[];

const LINEAR = [
  [1, -1],
  [0, 1],
];
/** Value and slope at the start, then at the end. */
const HERMITE = [
  [1, 0, -3, 2],
  [0, 1, -2, 1],
  [0, 0, 3, -2],
  [0, 0, -1, 1],
];

/** `first` times 1, (2ξ − 1), (2ξ − 1)² and so on. */
function family(first: Polynomial, count: number): Polynomial[] {
  if (count === 0) return [];
  const next = [...first, 0].map((value, power) => 2 * (first[power - 1] ?? 0) - value);
  return [first, ...family(next, count - 1)];
}

function evaluate(polynomial: Polynomial, xi: number, derivative: number): number {
  if (derivative === 0) return polynomial.reduceRight((sum, value) => sum * xi + value, 0);
  const slope = polynomial.slice(1).map((value, i) => (i + 1) * value);
  return evaluate(slope, xi, derivative - 1);
}

/** An interval of a coordinate, with the number of inner functions, which vanish at both its ends. */
export interface Span {
  from: number;
  to: number;
  inner: number;
}

/** For bending: the weights of value and slope at `from`, of those at `to`, then of the inner functions. */
export function smoothShapes({ from, to, inner }: Span, at: number, derivative: number): number[] {
  const length = to - from;
  return [...HERMITE, ...family([0, 0, 16, -32, 16], inner)].map(
    (shape, i) =>
      (evaluate(shape, (at - from) / length, derivative) * (i === 1 || i === 3 ? length : 1)) /
      length ** derivative,
  );
}

/** For torsion and stretch: the weights of the values at `from` and `to`, then of the inner functions. */
export function continuousShapes({ from, to, inner }: Span, at: number, derivative: number): number[] {
  const length = to - from;
  return [...LINEAR, ...family([0, 4, -4], inner)].map(
    (shape) => evaluate(shape, (at - from) / length, derivative) / length ** derivative,
  );
}

/** The Legendre polynomial of a degree, and its slope. */
function legendre(degree: number, x: number): [number, number] {
  let [before, value] = [1, x];
  for (let n = 2; n <= degree; n++)
    [before, value] = [value, ((2 * n - 1) * x * value - (n - 1) * before) / n];
  return [value, (degree * (x * value - before)) / (x * x - 1)];
}

/** Gauss points, enough to integrate a product of two of the span's shapes with a slowly varying factor. */
export function quadrature({ from, to, inner }: Span): { at: number; weight: number }[] {
  const count = inner + 6;
  return Array.from({ length: count }, (_, i) => {
    let x = -Math.cos((Math.PI * (i + 0.75)) / (count + 0.5));
    for (let step = 0; step < 6; step++) {
      const [value, slope] = legendre(count, x);
      x -= value / slope;
    }
    const weight = (to - from) / ((1 - x * x) * legendre(count, x)[1] ** 2);
    return { at: from + ((to - from) * (x + 1)) / 2, weight };
  });
}
