import type { HarmonicBasis, Jacobian } from "./harmonic-basis.js";

export const STICK = 0;
export const SLIP = 1;
export const OPEN = 2;

/** One cycle of one contact. Arrays of its coordinates hold one after the other, `basis.samples` values each. */
export interface Cycle {
  basis: HarmonicBasis;
  motion: Float64Array;
  /** The force beyond that of the stuck contact: force = restForce + stiffness·motion + excess. */
  excess: Float64Array;
  /** STICK, SLIP or OPEN at each instant. */
  state: Uint8Array;
}

/** A law at work on one cycle, with whatever workspace it needs. No call depends on the cycles before. */
export interface March {
  /** Fills `excess` and `state` from `motion`. Bit i of the result is set where coordinate i has any excess. */
  run(): number;
  /** Adds the derivative of the last run's excess terms by the motion's terms. */
  differentiate(jacobian: Jacobian): void;
}

/** Maps periodic relative motion to forces. Coordinates are the tangents, then the normal if there is one. */
export interface ContactLaw {
  /** Of each coordinate, while the contact sticks. */
  readonly stiffness: readonly number[];
  /** Of each coordinate, at no motion. */
  readonly restForce: readonly number[];
  readonly tangents: number;
  /** Absent where there is no friction. */
  readonly friction?: { mu: number; preload: number };
  /** Opposite motion gives opposite force, so a sine excites odd harmonics only. */
  readonly odd: boolean;
  /** The response may have several branches at one frequency. */
  readonly folds: boolean;
  start(cycle: Cycle): March;
}

export function emptyCycle(law: ContactLaw, basis: HarmonicBasis): Cycle {
  const count = law.stiffness.length * basis.samples;
  const state = new Uint8Array(basis.samples);
  return { basis, motion: new Float64Array(count), excess: new Float64Array(count), state };
}
