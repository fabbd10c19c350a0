import { dot } from "./bounded-step.js";

function subtractMultiple(target: Float64Array, factor: number, source: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] -= factor * source[i];
}

/** What is left of `values` after the least-squares fit of an orthonormal basis. */
export function remainder(basis: readonly Float64Array[], values: Float64Array): Float64Array {
  const rest = values.slice();
  for (const unit of basis) subtractMultiple(rest, dot(unit, rest), unit);
  return rest;
}

/** Modified Gram-Schmidt. A column that depends on earlier ones is dropped. */
export function orthonormalBasis(columns: readonly Float64Array[]): Float64Array[] {
  const basis: Float64Array[] = [];
  for (const column of columns) {
    const rest = remainder(basis, column);
    const length = Math.sqrt(dot(rest, rest));
    if (!(length > 1e-10 * Math.sqrt(dot(column, column)))) continue;
    for (let i = 0; i < rest.length; i++) rest[i] /= length;
    basis.push(rest);
  }
  return basis;
}

/** i times a complex vector that is stored as all its real parts, then all its imaginary parts. */
export function timesI(stacked: Float64Array): Float64Array {
  const half = stacked.length / 2;
  const turned = new Float64Array(stacked.length);
  for (let i = 0; i < half; i++) {
    turned[i] = -stacked[half + i];
    turned[half + i] = stacked[i];
  }
  return turned;
}

export function joined(parts: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(parts.reduce((total, { length }) => total + length, 0));
  let at = 0;
  for (const part of parts) {
    all.set(part, at);
    at += part.length;
  }
  return all;
}
