import type { Point } from "../pipelines/run-file/events.js";
import { indexOfLargest } from "../src/numerics/statistics.js";

export interface BladeValues {
  /** Per blade, m/s, zero to peak. */
  velocity: number[];
  phaseDeg: number[];
  /** The blade that moves most, counted from 0. */
  largest: number;
}

/** A point as magnitudes and phases. */
export function bladeValues({ re, im }: Point): BladeValues {
  const velocity = re.map((x, j) => Math.hypot(x, im[j]));
  const phaseDeg = re.map((x, j) => (Math.atan2(im[j], x) * 180) / Math.PI);
  return { velocity, phaseDeg, largest: Math.max(0, indexOfLargest(velocity)) };
}
