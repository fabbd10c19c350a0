import { expect, test } from "vitest";
import { identify } from "../../../src/identify/identify.js";
import { dampingLine, qLaw } from "../../../src/identify/levels.js";
import type { Sweep } from "../../../src/sweep.js";
import { evenSteps, modalSweep, relativeError } from "../../support/sweeps.js";

function atLevel(force: number, hz: number, zeta: number, frequencies = evenSteps(90, 110, 401)): Sweep {
  const sweep = modalSweep([[hz, zeta, force]], frequencies);
  return { ...sweep, name: `${force} N`, forceN: sweep.forceN.fill(force) };
}

const FORCES = [0.5, 1, 2, 4, 8];
const petrov = (force: number) => 12.18 + 86.04 * Math.exp(-0.486 * force);

test("the Q law gives back Petrov's constants", () => {
  const { c0, c1, c2 } = qLaw(FORCES, FORCES.map(petrov));
  expect([c0, c1, c2]).toEqual([12.18, 86.04, 0.486].map((value) => expect.closeTo(value, 3)));
});

test("the regression is that of Anscombe's first set", () => {
  const x = [10, 8, 13, 9, 11, 14, 6, 4, 12, 7, 5];
  const line = dampingLine(x, [8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68]);
  expect([line.intercept, line.slopePerMetre, line.rSquared, ...line.slopeInterval95]).toEqual(
    [3.0001, 0.5001, 0.6665, 0.2334, 0.7668].map((value) => expect.closeTo(value, 3)),
  );
});

test("sweeps at five levels give the backbone and the Q law, apart from those under other conditions", () => {
  const sweeps = FORCES.map((force) => atLevel(force, 101 - force / 4, 1 / (2 * petrov(force))));
  const { levels, repeats } = identify({
    sweeps: [...sweeps.toReversed(), { ...sweeps[0], conditions: { deadWeightKg: 15 } }],
  });
  expect(repeats).toEqual([]);
  expect(levels).toHaveLength(1);
  expect(levels[0].backbone.map(({ forceN }) => forceN)).toEqual(FORCES);
  for (const { forceN, frequencyHz, displacement } of levels[0].backbone) {
    expect(frequencyHz).toBeCloseTo(101 - forceN / 4, 2);
    expect(
      relativeError(displacement, (forceN * petrov(forceN)) / (2 * Math.PI * frequencyHz) ** 2),
    ).toBeLessThan(1e-3);
  }
  expect(relativeError(levels[0].qLaw!.c2, 0.486)).toBeLessThan(0.01);
});

test("repeated sweeps give the scatter of their peaks", () => {
  const sweeps = [
    atLevel(1, 99.9, 0.01),
    atLevel(1, 100, 0.01),
    atLevel(1, 100.1, 0.01, evenSteps(110, 90, 301)),
  ];
  const [repeats, ...others] = identify({ sweeps }).repeats;
  expect(others).toEqual([]);
  expect(repeats.frequencyHz).toEqual({
    mean: expect.closeTo(100, 3),
    standardDeviation: expect.closeTo(0.1, 3),
  });
  expect(repeats.bothDirections).toBe(true);
  // A Lorentzian shifted by a share s of its half-width changes by s/√8 of its root mean square.
  expect(relativeError(repeats.envelopeDifference, 0.2 / Math.sqrt(8))).toBeLessThan(0.06);
});
