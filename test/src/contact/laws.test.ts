import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { coulombCircle } from "../../../src/contact/coulomb-circle.js";
import { cubicSpring } from "../../../src/contact/cubic.js";
import { HarmonicBasis } from "../../../src/contact/harmonic-basis.js";
import { iwan } from "../../../src/contact/iwan.js";
import { jenkins } from "../../../src/contact/jenkins.js";
import { type ContactLaw, emptyCycle, SLIP } from "../../../src/contact/law.js";
import { variableLoad } from "../../../src/contact/variable-load.js";
import { plainKernels } from "../../../src/numerics/plain-kernels.js";
import { seededRandom } from "../../../src/numerics/random.js";

const basis = new HarmonicBasis([0, 1, 2, 3], 50);

/** The excess force's terms, the whole force in time, and the Jacobian, for the motion's terms. */
function respond(law: ContactLaw, terms: ArrayLike<number>, on = basis) {
  const size = law.stiffness.length;
  const cycle = emptyCycle(law, on);
  const march = law.start(cycle);
  plainKernels.multiply(cycle.motion, Float64Array.from(terms), on.synthesis, size, on.terms, on.samples);
  const active = march.run();
  const excess = new Float64Array(terms.length);
  plainKernels.multiply(excess, cycle.excess, on.analysis, size, on.samples, on.terms);
  const jacobian = { size: terms.length, values: new Float64Array(terms.length ** 2) };
  if (active) march.differentiate(jacobian);
  const rows = (values: Float64Array) =>
    law.stiffness.map((_, i) => values.slice(i * on.samples, (i + 1) * on.samples));
  const motion = rows(cycle.motion);
  const force = rows(cycle.excess).map((row, i) =>
    row.map((x, t) => x + law.restForce[i] + law.stiffness[i] * motion[i][t]),
  );
  return { active, excess, jacobian: jacobian.values, motion, force, state: cycle.state };
}

/** Motions from deep stick to gross slip and lift-off, with and without a static offset. */
function randomMotion(law: ContactLaw, seed: number) {
  const random = seededRandom(seed);
  return law.stiffness.flatMap(() => {
    const [still, moving] = [0, 1].map(() => 10 ** (2 * random.uniform() - 1.7));
    return Array.from(
      { length: basis.terms },
      (_, k) => random.normal() * (k === 0 ? still : moving / Math.ceil(k / 2) ** 2),
    );
  });
}

const forAllSeeds = (check: (seed: number) => void, numRuns = 150) =>
  fc.assert(fc.property(fc.noShrink(fc.nat()), check), { seed: 7, numRuns });

const loaded = { kn: 1.3, mu: 0.5, preload: 1 };
const friction: [string, ContactLaw][] = [
  ["jenkins", jenkins({ kt: 1.1, mu: 0.5, preload: 1 })],
  ["iwan", iwan({ kt: 1.1, mu: 0.5, preload: 1, chi: -0.4, beta: 0.3, sliders: 6 })],
  ["variable load", variableLoad({ ...loaded, kt: [1.1] })],
  ["variable load across a gap", variableLoad({ ...loaded, kt: [1.1], preload: -0.1 })],
  ["two independent sliders", variableLoad({ ...loaded, kt: [1.1, 0.6] })],
  ["the Coulomb circle", coulombCircle({ ...loaded, kt: [1.1, 1.1] })],
  ["the Coulomb circle with unequal springs", coulombCircle({ ...loaded, kt: [1.1, 0.4] })],
  ["the Coulomb circle across a gap", coulombCircle({ ...loaded, kt: [1.1, 0.4], preload: -0.1 })],
];

test.each([...friction, ["cubic", cubicSpring(-2)] as const])(
  "%s: the Jacobian matches finite differences",
  (_, law) => {
    forAllSeeds((seed) => {
      const motion = randomMotion(law, seed);
      const { jacobian, excess } = respond(law, motion);
      const step = 1e-8;
      motion.forEach((_, column) => {
        // A kink may lie on one side of the motion, but not on both.
        const errors = [step, -step].map((h) => {
          const moved = respond(law, motion.with(column, motion[column] + h)).excess;
          return Math.max(
            ...moved.map((x, row) =>
              Math.abs((x - excess[row]) / h - jacobian[row * motion.length + column]),
            ),
          );
        });
        expect(Math.min(...errors)).toBeLessThan(2e-5 * Math.max(1, ...jacobian.map(Math.abs)));
      });
    }, 80);
  },
);

describe.each(friction)("%s", (name, law) => {
  test("never pulls, and keeps within Coulomb's limit", () => {
    forAllSeeds((seed) => {
      const { force } = respond(law, randomMotion(law, seed));
      const beyond = force[0].map((_, t) => {
        const tangential = force.slice(0, law.tangents).map((row) => Math.abs(row[t]));
        const size = name.includes("independent") ? Math.max(...tangential) : Math.hypot(...tangential);
        return size - 0.5 * (force[law.tangents]?.[t] ?? 1);
      });
      expect(Math.max(...beyond)).toBeLessThan(1e-10);
    });
  });

  test("takes energy where it slips, and none where it sticks", () => {
    forAllSeeds((seed) => {
      const { force, motion, state } = respond(law, randomMotion(law, seed));
      let work = 0;
      for (let i = 0; i < law.tangents; i++) {
        for (let t = 0; t < basis.samples; t++) {
          work += ((force[i][t] + force[i].at(t - 1)!) / 2) * (motion[i][t] - motion[i].at(t - 1)!);
        }
      }
      if (state.every((value) => value === 0)) expect(Math.abs(work)).toBeLessThan(1e-12);
      else if (state.includes(SLIP)) expect(work).toBeGreaterThan(-1e-12);
    });
  });
});

test("a Jenkins element has its closed-form describing function", () => {
  const [kt, limit, amplitude] = [3, 2, 1.7];
  const law = jenkins({ kt, mu: 0.5, preload: 2 * limit });
  const { excess } = respond(law, [amplitude, 0], new HarmonicBasis([1], 4096));
  const angle = Math.acos(1 - (2 * limit) / (kt * amplitude));
  expect(excess[0] / amplitude + kt).toBeCloseTo((kt / Math.PI) * (angle - Math.sin(2 * angle) / 2), 5);
  expect(excess[1] / amplitude).toBeCloseTo((kt / Math.PI) * Math.sin(angle) ** 2, 5);
});

test("a cubic spring gives 3/4 and 1/4 of k3·a³ to harmonics 1 and 3", () => {
  const { excess } = respond(cubicSpring(5), [0, 2, 0, 0, 0, 0, 0]);
  [0, 30, 0, 0, 0, 10, 0].forEach((value, i) => expect(excess[i]).toBeCloseTo(value, 10));
});

test("an Iwan joint loses energy as amplitude^(3 + chi), and slides at mu·preload", () => {
  const law = iwan({ kt: 1, mu: 0.5, preload: 2, chi: -0.5, beta: 0.2, sliders: 200 });
  const fine = new HarmonicBasis([1], 1024);
  const loss = (amplitude: number) => amplitude * respond(law, [amplitude, 0], fine).excess[1];
  expect(Math.log(loss(0.8) / loss(0.2)) / Math.log(4)).toBeCloseTo(2.5, 2);
  expect(Math.max(...respond(law, [50, 0], fine).force[0])).toBeCloseTo(1, 10);
});

test.each([
  [0.2, 0.2],
  [0.9, 0.35],
  [-0.9, -0.35],
])("Zucca's rule: a stuck contact offset by %f has the mean force %f", (offset, mean) => {
  const motion = [offset, 0.15, 0, 0, 0, 0, 0];
  const rest = new Array(7).fill(0);
  const laws = [variableLoad({ ...loaded, kt: [1, 1] }), coulombCircle({ ...loaded, kt: [1, 1] })];
  for (const law of laws) {
    const { force, state } = respond(law, [...motion, ...rest, ...rest]);
    expect(force[0].reduce((sum, x) => sum + x) / basis.samples).toBeCloseTo(mean, 12);
    expect(state).not.toContain(SLIP);
  }
});

test("along a straight line, the Coulomb circle is the one-direction law", () => {
  const line = variableLoad({ ...loaded, kt: [1.1] });
  const circle = coulombCircle({ ...loaded, kt: [1.1, 1.1] });
  forAllSeeds((seed) => {
    const motion = randomMotion(line, seed);
    const [along, normal] = [motion.slice(0, 7), motion.slice(7)];
    const { force } = respond(circle, [
      ...along.map((x) => 0.6 * x),
      ...along.map((x) => 0.8 * x),
      ...normal,
    ]);
    const gaps = respond(line, motion).force[0].map((x, t) =>
      Math.hypot(0.6 * x - force[0][t], 0.8 * x - force[1][t]),
    );
    expect(Math.max(...gaps)).toBeLessThan(1e-6);
  });
});

test("on a circular orbit the force stays on the circle and lags by its closed-form angle", () => {
  const radius = 2;
  const law = coulombCircle({ ...loaded, kt: [1, 1] });
  const { force } = respond(law, [radius, 0, 0, -radius, 0, 0], new HarmonicBasis([1], 8192));
  expect(Math.hypot(force[0][0], force[1][0])).toBeCloseTo(0.5, 12);
  expect(Math.atan2(force[1][0], force[0][0])).toBeCloseTo(Math.acos(0.5 / radius), 3);
});

test("the Coulomb circle's loop is where plain marching ends up", () => {
  const law = coulombCircle({ ...loaded, kt: [1.1, 1.1] });
  forAllSeeds((seed) => {
    const { force, motion, state } = respond(law, randomMotion(law, seed));
    if (!state.includes(SLIP)) return;
    let [x, y] = [0, 0];
    for (let step = 1; step <= 2000 * basis.samples; step++) {
      const t = step % basis.samples;
      x += 1.1 * (motion[0][t] - motion[0].at(t - 1)!);
      y += 1.1 * (motion[1][t] - motion[1].at(t - 1)!);
      const keep = Math.min(1, (0.5 * force[2][t]) / Math.sqrt(x * x + y * y)) || 0;
      [x, y] = [keep * x, keep * y];
    }
    expect(Math.hypot(x - force[0][0], y - force[1][0])).toBeLessThan(1e-7);
  }, 60);
});
