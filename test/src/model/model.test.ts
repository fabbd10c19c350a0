import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../src/input/input-error.js";
import { evaluateFormula } from "../../../src/model/formula.js";
import { describeParameters, parseModel } from "../../../src/model/model.js";
import { solve } from "../../../src/solver/solve.js";

const text = `version: 1
parameters: { kt: 4.0e+5, mu: 0.4, zeta: 0.01, deadWeightKg: 15 }
structure:
  kind: matrices
  mass: [[1, 0], [0, 2]]
  stiffness:
    - [3.0e+6, -1.0e+6]
    - [-1.0e+6, 1.0e+6]
  damping: { modalRatio: zeta }
contacts:
  - law: jenkins
    tangent: { 1: 1 }
    kt: kt
    mu: mu
    preload: deadWeightKg * 9.81 * cos(pi / 4)
excitation: { 2: 1 }
outputs: { tip: { 2: 1 } }
`;
const run = (source: string, options = {}) =>
  solve(parseModel(source, "m.yaml"), { fromHz: 80, toHz: 110, forces: [30], points: 5, ...options })
    .curves[0];

test.each([
  ["[0, 2]]", "[0, -2]]", "m.yaml:5: structure.mass: the mass matrix is not positive definite"],
  ["[[1, 0], [0, 2]]", "[[1]]", /m.yaml:6: structure.stiffness: has 2 rows/],
  ["[-1.0e+6, 1.0e+6]", "[-1.0e+6]", /m.yaml:8: structure.stiffness\[2\]: has 1 entries/],
  ["[-1.0e+6, 1.0e+6]", "[-2.0e+6, 1.0e+6]", /m.yaml:8: .*not symmetric/],
  ["3.0e+6", "1.0e+5", /m.yaml.*structure.*not positive semi-definite/],
  ["3.0e+6", ".nan", "m.yaml:7: structure.stiffness[1][1]: expected a finite number, found NaN"],
  ["kt: kt", "kt: k_t", 'm.yaml:13: contacts[1].kt: unknown parameter "k_t". Did you mean "kt"?'],
  ["kt: kt", "kt: -kt", "m.yaml:13: contacts[1].kt: must be above 0, but -kt is -400000"],
  ["kt: kt", "kt: -3", "m.yaml:13: contacts[1].kt: must be above 0, not -3"],
  ["mu: mu", "mu: 0,4", /m.yaml:14: .*write a decimal point/],
  ["preload:", "preloads:", 'm.yaml:15: contacts[1].preloads: unknown key. Did you mean "preload"?'],
  [
    "modalRatio",
    "modalRation",
    /m.yaml:9: structure.damping.modalRation: unknown key. Did you mean "modalRatio"/,
  ],
  ["{ modalRatio: zeta }", "{ modalRatio: zeta, lossFactor: 0.1 }", /m.yaml:9: .*cannot be used together/],
  ["{ modalRatio: zeta }", "{ matrix: [[1, 0], [0, -1]] }", /m.yaml:9: .*damping is negative/],
  ["zeta: 0.01", "zeta: -0.01", /m.yaml:9: .*must be at least 0, but zeta is -0.01/],
  ["law: jenkins", "law: coulomb", /m.yaml:11: contacts\[1\].law: cannot be "coulomb"; expected jenkins or/],
  ["tangent: { 1: 1 }", "tangent: { 0: 1 }", /m.yaml:12: .*numbered from 1 to 2/],
  ["tangent: { 1: 1 }", "tangent: { next.1: 1 }", /m.yaml:12: .*only a cyclic structure/],
  ["tangent: { 1: 1 }", "tangent: {}", /m.yaml:12: .*at least one degree of freedom/],
  ["excitation: { 2: 1 }", "", /excitation: a forced response needs a force/],
  ["version: 1", "version: 2", "m.yaml:1: version: cannot be 2; expected 1"],
])("%s changed to %s is refused with its place and cause", (from, to, message) => {
  expect(() => run(text.replace(from, to))).toThrow(message);
  expect(() => run(text.replace(from, to))).toThrow(InputError);
});

test("a condition sets the parameter of its name, and others are ignored", () => {
  const lighter = run(text.replace("deadWeightKg: 15", "deadWeightKg: 5")).points;
  expect(run(text, { conditions: { deadWeightKg: 5, temperature: 20 } }).points).toEqual(lighter);
  expect(run(text).points).not.toEqual(lighter);
  expect(() => run(text, { parameters: { kd: 1 } })).toThrow('has no parameter "kd"');
});

test("parameters take unit and role from where they stand", () => {
  expect(describeParameters(parseModel(text))).toMatchObject({
    kt: { unit: "N/m", role: "contact-stiffness" },
    zeta: { unit: "", role: "damping" },
    deadWeightKg: { unit: undefined, role: "friction", used: true },
  });
});

test.each([
  ["1 + 2 * 3 - 4 / 8", 6.5],
  ["-a^2", -9],
  ["2^-1^2", 0.5],
  ["a * (2 * pi * .5e1)^2 / pi^2", 300],
  ["sqrt(a * 12) - -1", 7],
  ["8 / 2 / 2 - 1 - 1", 0],
])("%s is %f", (formula, value) => {
  expect(evaluateFormula(formula, () => 3)).toBeCloseTo(value, 10);
});

test("any formula gives a number or is refused as bad input", () => {
  const pieces = fc.constantFrom(..."+-*/^(). ,e", "1", "a", "sqrt", "constructor", "2e3");
  fc.assert(
    fc.property(fc.string({ unit: pieces, maxLength: 12 }), (formula) => {
      let result: unknown;
      try {
        result = evaluateFormula(formula, () => 3);
      } catch (error) {
        result = error;
      }
      expect(typeof result === "number" || result instanceof InputError).toBe(true);
    }),
    { seed: 2, numRuns: 2000 },
  );
});
