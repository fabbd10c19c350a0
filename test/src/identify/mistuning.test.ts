import { expect, test } from "vitest";
import { barePoints } from "../../../src/identify/mistuning/bare-points.js";
import { fundamentalFit, sectorGuess } from "../../../src/identify/mistuning/first-guess.js";
import { identifyMistuning } from "../../../src/identify/mistuning/mistuning.js";
import { misfit, misfitJacobian, pack, unpack } from "../../../src/identify/mistuning/sector-model.js";
import { seededRandom } from "../../../src/numerics/random.js";
import { predict } from "../../../src/solver/predict.js";
import type { Sweep } from "../../../src/sweep.js";
import { model } from "../../support/models.js";
import { evenSteps } from "../../support/sweeps.js";

const random = seededRandom(3);
const drawn = Array.from({ length: 15 }, () => 0.01 * random.normal());
const DEVIATIONS = drawn.map((value) => value - drawn.reduce((a, b) => a + b) / 15);
const BLADE_HZ = ((1.8751 ** 2 * 0.004) / (2 * Math.PI * 0.13 ** 2)) * Math.sqrt(210e9 / (12 * 7850));

/** A plate with beam blades, forced at mid-span and measured at the tips: not the wheel that is fitted. */
function plateSweep(engineOrder: number, deviations = DEVIATIONS): Sweep {
  const structure = {
    kind: "bladed-disk",
    sectors: 15,
    disk: { innerRadius: 0.06, outerRadius: 0.2, thickness: 0.012 },
    blade: { length: 0.13, width: 0.03, thickness: 0.004 },
    damping: { modalRatio: 0.002 },
    mistuning: { deviations },
  };
  const wheel = model({
    structure,
    engineOrder,
    excitation: { "span@0.5": 1 },
    outputs: { blade: { tip: 1 } },
  });
  const frequencyHz = Float64Array.from(evenSteps(180, 203, 47));
  const points = { frequencyHz, forceN: frequencyHz.map(() => 2) };
  return {
    name: `EO ${engineOrder}`,
    quantity: "displacement",
    conditions: { engineOrder },
    ...points,
    channels: predict(wheel, points).channels,
  };
}

const sweeps = [plateSweep(4), plateSweep(-7)];
const worst = (deviations: number[]) =>
  Math.max(...deviations.map((value, j) => Math.abs(value - DEVIATIONS[j])));

test("the deviations of a plate with 15 beam blades are found in pattern and scale", () => {
  const given = identifyMistuning(sweeps, { bladeHz: BLADE_HZ });
  expect(worst(given.deviations)).toBeLessThan(2e-4);
  expect(given.warnings).toEqual([]);
  expect(worst(identifyMistuning(sweeps).deviations)).toBeLessThan(2e-3);
});

test("the fit's derivatives are those of finite differences", () => {
  const points = barePoints(sweeps).slice(20, 60);
  const guess = sectorGuess(fundamentalFit(points, 192), points, {
    referenceHz: 192,
    bladeFlexibility: 0.9,
    diskMass: 1,
  });
  const x = pack(guess);
  misfitJacobian(guess, points, 192).forEach((column, k) => {
    const step = 1e-6 * Math.max(Math.abs(x[k]), 1e-3);
    const [up, down] = [step, -step].map((move) => misfit(unpack(x.with(k, x[k] + move), 15), points, 192));
    const gaps = column.map((value, i) => value - (up[i] - down[i]) / (2 * step));
    expect(Math.hypot(...gaps) / Math.hypot(...column)).toBeLessThan(1e-4);
  });
});

test("an engine order of the wrong sign is not passed off as a pattern", () => {
  const wrong = [sweeps[0], { ...sweeps[1], conditions: { engineOrder: 7 } }];
  expect(identifyMistuning(wrong, { bladeHz: BLADE_HZ }).warnings[0]).toMatch(/misses the response/);
});

test.each<[string, Partial<Sweep>, RegExp]>([
  ["dampers", { conditions: { engineOrder: 4, deadWeightKg: 5 } }, /bare disk/],
  ["no engine order", { conditions: {} }, /engine order/],
  ["no phase", { magnitudeOnly: true }, /magnitudes alone/],
  ["a blade missing", { channels: sweeps[0].channels.slice(1) }, /every blade/],
  ["no force", { forceN: sweeps[0].forceN.map(() => 0) }, /needs 5 points/],
  [
    "one nodal diameter",
    plateSweep(
      4,
      DEVIATIONS.map(() => 0),
    ),
    /keeps to nodal diameter 4/,
  ],
])("a sweep with %s is refused", (_, change, reason) => {
  expect(() => identifyMistuning([{ ...sweeps[0], ...change }])).toThrow(reason);
});
