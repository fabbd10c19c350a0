import { expect, test } from "vitest";
import { exactSweep } from "../../../../bench/noisy-sweeps.js";
import { Evaluator } from "../../../../src/calibrate/search/evaluator.js";
import { posed } from "../../../support/calibration.js";
import { model } from "../../../support/models.js";

const duffing = model({
  parameters: { k3: 2e9, zeta: 0.01 },
  structure: { kind: "matrices", mass: [[1]], stiffness: [[4e4]], damping: { modalRatio: "zeta" } },
  contacts: [{ law: "cubic", tangent: { 1: 1 }, k3: "k3" }],
  excitation: { 1: 1 },
  outputs: { x: { 1: 1 } },
});
const fit = { zeta: { min: 1e-3, max: 0.1 } };
const at = (zeta: number) => Float64Array.of(Math.log(zeta));
const problemOf = (fromHz: number, toHz: number, harmonics = 1) =>
  posed(duffing, [exactSweep(duffing, { fromHz, toHz, points: 17, force: 2 }, { harmonics })], {
    fit,
    solver: { harmonics },
  }).problem;
const gap = ([{ values: a }]: { values: Float64Array }[], [{ values: b }]: { values: Float64Array }[]) =>
  Math.hypot(...a.map((value, i) => value - b[i])) / Math.hypot(...b);

test.for([
  [28, 40],
  [40, 28],
])(
  "from %i to %i Hz, each solve that starts from the last keeps the sweep's own branch as a jump is born and moves",
  async ([fromHz, toHz]) => {
    const problem = problemOf(fromHz, toHz);
    const warm = new Evaluator(problem);
    const falling = Array.from({ length: 40 }, (_, i) => 0.04 * 0.97 ** i);
    for (const zeta of [...falling, ...falling.toReversed()])
      expect(gap(await warm.at(at(zeta)), await new Evaluator(problem).at(at(zeta))), `${zeta}`).toBeLessThan(
        1e-6,
      );
  },
);

test("a solve that starts from one with other harmonics gives what a fresh one does", async () => {
  const problem = problemOf(28, 40, 7);
  const coarse = new Evaluator(problem, { harmonics: 1 });
  const [first, fresh] = [await coarse.at(at(0.01)), await new Evaluator(problem).at(at(0.01))];
  expect(gap(first, fresh)).toBeGreaterThan(1e-3);
  expect(gap(await new Evaluator(problem, {}, coarse).at(at(0.01)), fresh)).toBeLessThan(1e-6);
});
