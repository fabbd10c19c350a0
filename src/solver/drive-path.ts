import type { Balance } from "./balance.js";
import type { Path } from "./continuation.js";

/** Where the structure is driven. */
export interface Drive {
  frequencyHz: number;
  forceN: number;
}

/**
 * The path from one drive, at s = 0, to another, at s = `end`: even in frequency, and in the logarithm of the
 * force. Where the frequency changes, the force stays as it is beyond either end.
 */
export function drivePath(balance: Balance, from: Drive, to: Drive, end: number = 1): Path {
  const { structure } = balance;
  const span = to.frequencyHz - from.frequencyHz;
  const geometric = from.forceN > 0 && to.forceN > 0;
  const delta = end * Math.min(1e-4, (1e-8 * to.frequencyHz) / Math.abs(span));
  function moveTo(s: number): void {
    const share = span === 0 ? s / end : Math.min(Math.max(s / end, 0), 1);
    structure.frequencyHz = from.frequencyHz + (s / end) * span;
    structure.forceN = geometric
      ? from.forceN * (to.forceN / from.forceN) ** share
      : from.forceN + share * (to.forceN - from.forceN);
  }
  return {
    equations: balance,
    evaluate(z, s, residual, slope) {
      moveTo(s + delta);
      balance.residual(z, slope);
      moveTo(s);
      balance.residualOfForces(z, residual);
      for (let i = 0; i < z.length; i++) slope[i] = (slope[i] - residual[i]) / delta;
    },
  };
}
