import type { Phasors } from "../../../drivers/instruments.js";

/** Root mean squares over the channels, in the readings' unit. */
export interface Steadiness {
  /** How far the last block still is from the steady state. */
  change: number;
  /** How far it is from the block before. Once the transient has gone, that is the noise. */
  scatter: number;
  size: number;
}

/** The history is judged in blocks of this share of its length, so that noise averages out in a long wait. */
const BLOCKS = 6;

export function meanOf(readings: readonly Phasors[]): Phasors {
  const mean = (part: keyof Phasors): Float64Array =>
    readings[0][part].map(
      (_, j) => readings.reduce((sum, reading) => sum + reading[part][j], 0) / readings.length,
    );
  return readings.length === 1 ? readings[0] : { re: mean("re"), im: mean("im") };
}

/** How many of `count` readings, the latest ones, make up the result. */
export function blockLength(count: number): number {
  return Math.max(1, Math.floor(count / BLOCKS));
}

/**
 * Judges the `used` channels. A transient shrinks by a complex factor r from block to block, so a last change
 * d leaves d·r/(1 − r) to come. With light damping r is near 1, and that is many times what was seen to change.
 */
export function changeToCome(history: readonly Phasors[], used: readonly boolean[]): Steadiness {
  const length = blockLength(history.length);
  if (history.length < 3) return { change: Infinity, scatter: 0, size: 0 };
  const [a, b, c] = [3, 2, 1].map((back) => meanOf(history.slice(-back * length).slice(0, length)));
  let [second, bend, size, count] = [0, 0, 0, 0];
  used.forEach((isUsed, j) => {
    if (!isUsed) return;
    const [firstRe, firstIm] = [b.re[j] - a.re[j], b.im[j] - a.im[j]];
    const [secondRe, secondIm] = [c.re[j] - b.re[j], c.im[j] - b.im[j]];
    second += secondRe ** 2 + secondIm ** 2;
    bend += (secondRe - firstRe) ** 2 + (secondIm - firstIm) ** 2;
    size += c.re[j] ** 2 + c.im[j] ** 2;
    count++;
  });
  const scatter = Math.sqrt(second / Math.max(1, count));
  // |r/(1 − r)| = |d₂| / |d₂ − d₁|. Half of |d₂| is the least: that is what a beat, or noise, leaves.
  const factor = Math.max(0.5, Math.min(1000, Math.sqrt(second / bend) || 0));
  return {
    change: count > 0 ? factor * scatter : Infinity,
    scatter,
    size: Math.sqrt(size / Math.max(1, count)),
  };
}

/** The root mean square over the `used` channels of a reading, or of its difference from another. */
export function rmsOf({ re, im }: Phasors, used: readonly boolean[], other?: Phasors): number {
  const squares = used.flatMap((isUsed, j) =>
    isUsed ? [(re[j] - (other?.re[j] ?? 0)) ** 2 + (im[j] - (other?.im[j] ?? 0)) ** 2] : [],
  );
  return Math.sqrt(squares.reduce((sum, square) => sum + square, 0) / Math.max(1, squares.length));
}
