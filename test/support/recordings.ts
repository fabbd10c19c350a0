import type { Recording, Signal } from "../../src/formats/measurements.js";
import { seededRandom } from "../../src/numerics/random.js";

export const SAMPLE_RATE = 2048;

/** A unit mass at 100 Hz with ζ = 1 %, unless a test says otherwise. */
export interface Oscillator {
  hz?: number;
  zeta?: number;
  /** Any further restoring force. */
  extra?: (x: number, v: number) => number;
  startVelocity?: number;
}

/** Force and velocity by Runge-Kutta, eight steps to a sample. */
export function simulate(force: (t: number) => number, seconds: number, oscillator: Oscillator = {}) {
  const { hz = 100, zeta = 0.01, extra = () => 0, startVelocity = 0 } = oscillator;
  const [omega, h] = [2 * Math.PI * hz, 1 / (8 * SAMPLE_RATE)];
  const slope = (t: number, x: number, v: number) =>
    force(t) - 2 * zeta * omega * v - omega * omega * x - extra(x, v);
  let [x, v] = [0, startVelocity];
  const blank = new Float64Array(Math.round(seconds * SAMPLE_RATE));
  const velocity = blank.map((_, i) => {
    const now = v;
    for (let step = 0; step < 8; step++) {
      const t = (8 * i + step) * h;
      const a = slope(t, x, v);
      const b = slope(t + h / 2, x + (h * v) / 2, v + (h * a) / 2);
      const c = slope(t + h / 2, x + (h * v) / 2 + (h * h * a) / 4, v + (h * b) / 2);
      const d = slope(t + h, x + h * v + (h * h * b) / 2, v + h * c);
      x += h * v + (h * h * (a + b + c)) / 6;
      v += (h * (a + 2 * b + 2 * c + d)) / 6;
    }
    return now;
  });
  return { force: blank.map((_, i) => force(i / SAMPLE_RATE)), velocity };
}

/** A sine of 1 N that dwells on each frequency in turn, without a break in its phase. */
export function steppedSine(frequencies: number[], dwellSeconds: number) {
  const before = frequencies.map((_, k) =>
    frequencies.slice(0, k).reduce((sum, hz) => sum + hz * dwellSeconds, 0),
  );
  return (t: number) => {
    const k = Math.min(Math.floor(t / dwellSeconds), frequencies.length - 1);
    return Math.sin(2 * Math.PI * (before[k] + frequencies[k] * (t - k * dwellSeconds)));
  };
}

export const sweptSine = (fromHz: number, rate: number) => (t: number) =>
  Math.sin(2 * Math.PI * (fromHz + (rate * t) / 2) * t);

/** With white noise of this share of the largest value. */
export function noisy(values: Float64Array, share: number, seed = 1) {
  const random = seededRandom(seed);
  const size = share * values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return values.map((value) => value + size * random.normal());
}

export function recording({ force, velocity }: { force?: Float64Array; velocity: Float64Array }): Recording {
  const signals: Signal[] = [{ name: "tip", quantity: "velocity", unit: "m/s", values: velocity }];
  if (force) signals.push({ name: "force", quantity: "force", unit: "N", values: force });
  return { name: "test", startSeconds: 0, sampleRateHz: SAMPLE_RATE, signals, conditions: {} };
}
