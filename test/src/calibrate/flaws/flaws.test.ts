import { describe, expect, test } from "vitest";
import { exactSweep } from "../../../../bench/noisy-sweeps.js";
import type { Sweep } from "../../../../src/sweep.js";
import {
  BOUNDS,
  calibrated,
  covers,
  levels,
  noisy,
  scaled,
  startingAt,
  TRUTH,
  worstError,
} from "../../../support/calibration.js";
import { oscillator } from "../../../support/models.js";

const halfWidth = ({ value, interval95 }: { value: number; interval95: number[] }) =>
  (interval95[1] - interval95[0]) / 2 / value;
const withStiffness = (stiffness: number) =>
  oscillator({
    structure: {
      kind: "matrices",
      mass: [["mass"]],
      stiffness: [[stiffness]],
      damping: { modalRatio: "zeta" },
    },
  });
const sound = noisy(levels());

test("a sound rig gets no cause and no warning, and each budget sums to 1", async () => {
  const { causes, warnings, parameters, takenAsExact } = await calibrated(oscillator(), sound);
  expect([causes, warnings, takenAsExact]).toEqual([[], [], ["mass"]]);
  for (const { budget } of Object.values(parameters))
    expect(Object.values(budget).reduce((a, b) => a + b)).toBeCloseTo(1, 9);
  // Sweeps fix μ only in the force's own unit, so it is known no better than the gains are.
  expect(halfWidth(parameters.mu)).toBeGreaterThan(0.019);
  expect(halfWidth({ ...parameters.mu, interval95: parameters.mu.noiseInterval95 })).toBeLessThan(0.005);
});

describe("a structure that is 1 % higher in frequency than its model", () => {
  const sweeps = noisy(levels(withStiffness(1.2e6 * 1.01 ** 2)));

  test("is named, and moves no value", async () => {
    const result = await calibrated(oscillator(), sweeps);
    expect(result.causes).toEqual([
      {
        id: "base-frequency",
        size: expect.any(Number),
        message: expect.stringMatching(/% higher.*would move/),
      },
    ]);
    const { values, halfWidths95 } = result.flaws["base-frequency"].parts!.frequency;
    expect(Math.abs(values[0] - 0.01)).toBeLessThan(halfWidths95[0]);
    for (const [name, value] of Object.entries(TRUTH))
      expect(covers(result.parameters[name], value), name).toBe(true);
    expect(worstError(result, { kt: TRUTH.kt })).toBeLessThan(0.01);
    expect(worstError(result, { mu: TRUTH.mu, zeta: TRUTH.zeta })).toBeLessThan(0.02);
  });

  test("moves k_t by 5 % where the study switches that flaw off, which is then said to be exact", async () => {
    const result = await calibrated(oscillator(), sweeps, { flaws: false, starts: 0 });
    expect(result.parameters.kt.value / TRUTH.kt).toBeGreaterThan(1.04);
    expect(result.takenAsExact).toContain("base-frequency");
  });
});

test("a sweep of the bare structure narrows k_t, and so does a smaller size for that flaw", async () => {
  const stuck = noisy(levels(oscillator(), [0.5]));
  const keys = { fit: { kt: BOUNDS.kt, zeta: BOUNDS.zeta } };
  const usual = (await calibrated(oscillator(), stuck, keys)).parameters.kt;
  // k_t = m·ω² − k, so 1 % in the bare frequency is 2 % of k.
  expect(halfWidth(usual)).toBeCloseTo((1.96 * 0.02 * 1.2e6) / TRUTH.kt, 2);
  expect(Object.keys(usual.budget)[0]).toBe("base-frequency");
  const resized = await calibrated(oscillator(), stuck, { ...keys, flaws: { "base-frequency": 0.002 } });
  expect(halfWidth(resized.parameters.kt) / halfWidth(usual)).toBeCloseTo(0.2, 1);
  const bare = exactSweep(
    oscillator(),
    { fromHz: 288, toHz: 301, points: 21, force: 0.5 },
    { conditions: { dampers: 0 } },
  );
  const both = await calibrated(oscillator(), [...stuck, ...noisy([bare])], keys);
  expect(halfWidth(both.parameters.kt)).toBeLessThan(0.1 * halfWidth(usual));
});

test("a stated uncertainty of the preload goes into μ in full, and a prior narrows it", async () => {
  const model = oscillator({
    parameters: { ...oscillator().parameters, preload: 80 },
    contacts: [{ law: "jenkins", tangent: { 1: 1 }, kt: "kt", mu: "mu", preload: "preload" }],
  });
  const keys = { flaws: false, uncertainty: { preload: 0.1 } };
  const { mu } = (await calibrated(model, sound, keys)).parameters;
  expect(Math.log(mu.interval95[1] / mu.value)).toBeCloseTo(0.196, 2);
  expect(mu.budget.preload).toBeGreaterThan(0.99);
  const fit = { ...BOUNDS, mu: { ...BOUNDS.mu, prior: { value: 0.45, standardError: 0.0045 } } };
  expect(halfWidth((await calibrated(model, sound, { ...keys, fit })).parameters.mu)).toBeLessThan(0.025);
});

test("a delay is found in seconds", async () => {
  const late = (sweep: Sweep) =>
    scaled(sweep, (i) => [
      Math.cos(2 * Math.PI * sweep.frequencyHz[i] * 8e-5),
      -Math.sin(2 * Math.PI * sweep.frequencyHz[i] * 8e-5),
    ]);
  const result = await calibrated(oscillator(), sound.map(late));
  expect(result.causes).toMatchObject([{ id: "delay", size: expect.closeTo(8e-5, 5) }]);
  expect(worstError(result)).toBeLessThan(0.01);
});

test("two mountings each have their own contact, and the result is their mean", async () => {
  const mounted = (mounting: number, factor: number) =>
    levels(startingAt(oscillator(), { kt: factor * TRUTH.kt, mu: TRUTH.mu / factor })).map((sweep) => ({
      ...sweep,
      conditions: { mounting },
    }));
  const result = await calibrated(oscillator(), noisy([...mounted(1, 1.05), ...mounted(2, 1 / 1.05)]));
  expect(result.causes[0]).toMatchObject({ id: "mounting", size: expect.closeTo(0.1, 1) });
  expect(worstError(result)).toBeLessThan(0.01);
});

test("a series that begins again is another mounting, in whatever order its file lists the conditions", async () => {
  const series = (conditions: Record<string, number>, factor: number) =>
    levels(startingAt(oscillator(), { kt: factor * TRUTH.kt })).map((sweep) => ({ ...sweep, conditions }));
  const sweeps = [...series({ dampers: 1, bench: 2 }, 1.05), ...series({ bench: 2, dampers: 1 }, 1 / 1.05)];
  const result = await calibrated(oscillator(), noisy(sweeps));
  expect(result.causes[0].id).toBe("mounting");
  expect(worstError(result)).toBeLessThan(0.01);
});

test("an error of 0.3 % that changes slowly along one sweep is no other base frequency", async () => {
  const [low, middle, high] = noisy(levels(), 1, 1e-4);
  const sweeps = [low, middle, scaled(high, (i) => [1, 0.003 * Math.sin((Math.PI * i) / 40)])];
  const { parameters, causes } = await calibrated(oscillator(), sweeps);
  expect(causes).toEqual([]);
  for (const [name, value] of Object.entries(TRUTH)) expect(covers(parameters[name], value), name).toBe(true);
});
