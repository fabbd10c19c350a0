import fc from "fast-check";
import { expect, test } from "vitest";
import { gainsAt } from "../../../drivers/excitation/magnet-gains.js";
import { patternTable } from "../../../drivers/excitation/pattern-table.js";
import { aliasedWave, forcePhases, wavePurity } from "../../../drivers/excitation/pattern.js";
import { peakVolts, reachableForce, waveDrive } from "../../../drivers/excitation/wave-drive.js";

/** The complex amplitude at `hz` of a signal sampled over `seconds`. */
function component(signal: (t: number) => number, hz: number, seconds: number) {
  const times = Array.from({ length: 64 }, (_, i) => (i * seconds) / 64);
  const along = (basis: (angle: number) => number) =>
    times.reduce((sum, t) => sum + signal(t) * basis(2 * Math.PI * hz * t), 0) / 32;
  return [along(Math.cos), -along(Math.sin)];
}

test("the square of each coil's current holds the force of the travelling wave, biased or not", () => {
  const cases = fc.record({
    count: fc.integer({ min: 1, max: 40 }),
    engineOrder: fc.integer({ min: -100, max: 100 }),
    forceN: fc.double({ min: 0.01, max: 10, noNaN: true }),
    bias: fc.constantFrom(0, 0.5, 3),
  });
  const property = fc.property(cases, ({ count, engineOrder, forceN, bias }) => {
    const table = patternTable(count, { engineOrder, forceN, frequencyHz: 130 }, { constant: 2.5, bias });
    table.magnets.forEach(({ currentAmps, driveHz, drivePhaseDeg }, j) => {
      const angle = (t: number) => 2 * Math.PI * driveHz * t + (drivePhaseDeg * Math.PI) / 180;
      const pull = (t: number) => 2.5 * (bias + currentAmps * Math.cos(angle(t))) ** 2;
      const at = (hz: number) => component(pull, hz, 1 / driveHz);
      const phase = (-2 * Math.PI * engineOrder * j) / count;
      expect(at(130)[0]).toBeCloseTo(forceN * Math.cos(phase), 8);
      expect(at(130)[1]).toBeCloseTo(forceN * Math.sin(phase), 8);
      expect(at(0)[0] / 2).toBeCloseTo(table.meanForceN, 8);
      expect(Math.hypot(...at(260))).toBeCloseTo(table.secondHarmonicN, 8);
    });
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test.each([
  [24, 2, 2, "forward"],
  [24, -2, 2, "backward"],
  [24, 22, 2, "backward"],
  [24, 26, 2, "forward"],
  [24, -22, 2, "forward"],
  [24, 12, 12, "standing"],
  [24, 48, 0, "standing"],
  [7, 4, 3, "backward"],
  [1, 5, 0, "standing"],
])("%i magnets at engine order %i make nodal diameter %i, %s", (count, order, nodalDiameter, direction) => {
  expect(aliasedWave(count, order)).toEqual({ nodalDiameter, direction });
});

test("a standing wave is half forward and half backward, and a travelling one is pure", () => {
  const phases = forcePhases(24, 3);
  const [re, im] = [phases.map(Math.cos), phases.map(Math.sin)];
  expect(wavePurity(re, im, 3)).toBeCloseTo(1, 12);
  expect(wavePurity(re, im, -3)).toBeCloseTo(0, 12);
  expect(wavePurity(re, new Float64Array(24), 3)).toBeCloseTo(0.5, 12);
});

const gains = {
  version: 1 as const,
  simulated: false,
  biasVolts: 0,
  frequenciesHz: [100, 120, 140],
  magnets: [{ newtonsPerVoltSquared: [0.5, 0.3, 0.6], phaseDeg: [170, -170, 0] }],
};

test("gains are interpolated, and phases the short way round", () => {
  const [{ newtonsPerVoltSquared, phaseRad }] = gainsAt(gains, 110);
  expect(newtonsPerVoltSquared).toBeCloseTo(0.4, 12);
  expect(phaseRad).toBeCloseTo(Math.PI, 12);
});

test("the reachable force is set by the weakest gain inside the band, not only at its ends", () => {
  const magnets = { count: 1, newtonsPerVoltSquared: 0.5, biasVolts: 0, gains };
  const forceN = reachableForce(magnets, 4, 105, 135);
  expect(peakVolts(waveDrive(magnets, { forceN, frequencyHz: 120, engineOrder: 0 }))).toBeCloseTo(4, 12);
});
