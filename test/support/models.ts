import { parseModel } from "../../src/model/model.js";

/** A model from its keys. */
export function model(keys: object) {
  return parseModel(JSON.stringify({ version: 1, ...keys }, null, 1), "test.json");
}

/** One mass on a spring, 294.7 Hz free, with one Jenkins element unless `keys` say otherwise. */
export function oscillator(keys: object = {}) {
  return model({
    parameters: { kt: 4.5e5, mu: 0.45, zeta: 0.005, mass: 0.35 },
    structure: { kind: "matrices", mass: [["mass"]], stiffness: [[1.2e6]], damping: { modalRatio: "zeta" } },
    contacts: [{ law: "jenkins", tangent: { 1: 1 }, kt: "kt", mu: "mu", preload: 80 }],
    excitation: { 1: 1 },
    outputs: { mass: { 1: 1 } },
    ...keys,
  });
}

/** Two masses in a row, with the force on the second and a phase of its own. */
export function chain(contacts: object[]) {
  return model({
    structure: {
      kind: "matrices",
      mass: [
        [0.3, 0],
        [0, 0.1],
      ],
      stiffness: [
        [2e6, -4e5],
        [-4e5, 4e5],
      ],
      damping: { modalRatio: 0.004 },
    },
    contacts,
    excitation: { 2: [0.6, 0.8] },
    outputs: { root: { 1: 1 }, tip: { 2: 1 } },
  });
}

export const square = (size: number, entry: (row: number, column: number) => number) =>
  Array.from({ length: size }, (_, row) => Array.from({ length: size }, (_, column) => entry(row, column)));

/** The largest distance between two sets of complex outputs, point by point. */
export function largestGap(a: { re: number[]; im: number[] }[], b: { re: number[]; im: number[] }[]) {
  if (a.length !== b.length || a[0].re.length !== b[0].re.length)
    throw new Error("the curves differ in size");
  const gaps = a.map(({ re, im }, i) =>
    Math.max(...re.map((x, j) => Math.hypot(x - b[i].re[j], im[j] - b[i].im[j]))),
  );
  return Math.max(...gaps);
}
