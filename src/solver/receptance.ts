import type { Matrix } from "../numerics/matrix.js";

/**
 * How the structure answers one harmonic while every contact sticks. Complex numbers are stored as pairs.
 * Taking the stuck springs into the linear part makes loose bodies solvable, and leaves a stuck contact no work.
 */
export interface Receptance {
  /** unknowns × (unknowns + 1): their motion per unit force on each, then under the harmonic's own load. */
  readonly matrix: Float64Array;
  /** Where it works in modes of its own: the structure's real modes × those. */
  readonly shapes?: Matrix;
  /** Brings `matrix` to the angular frequency of this harmonic. */
  update(omega: number): void;
  /** Writes the amplitude of each of its modes under `forces`: one on each unknown, then the factor of the load. */
  modalResponse(forces: Float64Array, amplitudes: Float64Array): void;
}

/** Entry `to` of `target` becomes the sum over `count` complex products of `a`, from `from` on, with `b`. */
export function setComplexDot(
  target: Float64Array,
  to: number,
  a: Float64Array,
  from: number,
  b: Float64Array,
  count: number,
): void {
  let re = 0;
  let im = 0;
  for (let j = 0, at = 2 * from; j < 2 * count; j += 2, at += 2) {
    re += a[at] * b[j] - a[at + 1] * b[j + 1];
    im += a[at] * b[j + 1] + a[at + 1] * b[j];
  }
  target[2 * to] = re;
  target[2 * to + 1] = im;
}
