import { expect, test } from "vitest";
import { assemble } from "../../../src/model/assemble.js";
import type { Model } from "../../../src/model/model.js";
import { solve } from "../../../src/solver/solve.js";
import { modelWithFiles } from "../../support/matrix-files.js";
import { largestGap, model, square } from "../../support/models.js";

/** A mass at node 1 whose springs couple x and y, so that sliding along x varies the load along y. */
const block = {
  structure: {
    kind: "matrices",
    dofs: ["1.x", "1.y"],
    mass: [
      [0.35, 0],
      [0, 0.35],
    ],
    stiffness: [
      [1.2e6, 4e5],
      [4e5, 9e6],
    ],
    damping: { lossFactor: 0.01 },
  },
  excitation: { "1.x": 1 },
  outputs: { x: { "1.x": 1 } },
};
const surface = { normal: [0, 2, 0], tangent: [3, 1, 0], planar: true, kt: 4e10, kn: 2e11, mu: 0.3 };
const patched = (patch: object, keys: object = {}) =>
  model({ ...block, patches: [{ ...surface, elements: [{ nodes: 1, area: 1e-5 }], ...patch }], ...keys });
const point = (preload: number, keys: object = {}) =>
  model({
    ...block,
    contacts: [
      {
        law: "variable-load",
        tangent: { "1.x": 1 },
        normal: { "1.y": 1 },
        kt: 4e5,
        kn: 2e6,
        mu: 0.3,
        preload,
      },
    ],
    ...keys,
  });
const sweep = (each: Model, force = 10, options = {}) =>
  solve(each, { fromHz: 270, toHz: 360, points: 31, forces: [force], ...options }).curves[0];

test.each([
  ["a static stress, which outside loads hold", { stress: 8e6 }, point(80, { staticLoad: { "1.y": 80 } })],
  ["an interference, which pushes the sides apart", { gap: -4e-5 }, point(80)],
  ["a clearance", { gap: 1e-5 }, point(-20)],
])("one node under %s is the point law times its area", (_, condition, equivalent) => {
  const [a, b] = [sweep(patched(condition)), sweep(equivalent)];
  expect(a.slippingArea).toBe(1);
  expect(b.slippingArea).toBeUndefined();
  expect(largestGap(a.points, b.points)).toBeLessThan(1e-7 * b.peak!.amplitude);
});

test("a clearance that never closes carries nothing and does not count as slipping", () => {
  const open = sweep(patched({ gap: 1 }));
  expect(open.slippingArea).toBe(0);
  expect(largestGap(open.points, sweep(model(block)).points)).toBeLessThan(1e-10 * open.peak!.amplitude);
});

test("the slipping area is that of the elements with the least stress, with any set of harmonics", () => {
  const elements = [
    { nodes: 1, area: 2.5e-6, stress: 1e5 },
    { nodes: 1, area: 7.5e-6 },
  ];
  const solution = solve(patched({ stress: 1e9, elements }), {
    fromHz: 200,
    toHz: 400,
    points: 41,
    forces: [0.5],
    harmonics: [1, 3, 9],
  });
  const [{ slippingArea, points, contacts }] = solution.curves;
  expect(solution.harmonics).toEqual([1, 3, 9]);
  expect([points[0].slippingArea, slippingArea]).toEqual([0, 0.25]);
  expect(contacts.map(({ name, stick }) => [name, stick === 1])).toEqual([
    ["patch 1 1", false],
    ["patch 1 2", true],
  ]);
});

test("Q is 1/η without friction, and null where the band holds no resonance", () => {
  expect(sweep(model(block)).qFactor).toBeCloseTo(100, 2);
  expect(sweep(model(block), 1, { toHz: 280 }).qFactor).toBeNull();
});

test("Q with friction follows from the area of Jenkins's loop", () => {
  const structure = {
    ...block.structure,
    stiffness: [
      [1.2e6, 0],
      [0, 9e6],
    ],
  };
  const { peak, qFactor } = sweep(patched({ stress: 8e6 }, { structure }), 20, {
    harmonics: 1,
    samples: 2048,
  });
  const { amplitude: x, frequencyHz } = peak!;
  const lost = 4 * 24 * (x - 24 / 4e5) + Math.PI * 0.01 * 1.2e6 * x ** 2;
  expect((qFactor! * lost) / (Math.PI * 0.35 * (2 * Math.PI * frequencyHz * x) ** 2)).toBeCloseTo(1, 4);
});

/** In mm: the corners, mid-sides and centre of a rectangle of 12 mm², half of which is the triangle 1, 2, 4. */
const PLACES = [
  [0, 0],
  [4, 0],
  [4, 3],
  [0, 3],
  [2, 0],
  [4, 1.5],
  [2, 3],
  [0, 1.5],
  [2, 1.5],
];

async function face(element: object, patch: object = {}, places = PLACES) {
  const dofs = places.flatMap((_, i) => [..."xyz"].map((axis) => `${i + 1}.${axis}`));
  const unit = square(dofs.length, (i, j) => Number(i === j));
  const structure = {
    kind: "matrices",
    units: "mm-tonne-s",
    dofs,
    mass: unit,
    stiffness: unit,
    nodes: { file: "n" },
  };
  const patches = [
    {
      normal: [0, 0, 1],
      tangent: [1, 0, 0],
      kt: 1,
      kn: 1,
      mu: 0.3,
      stress: 1,
      elements: [element],
      ...patch,
    },
  ];
  const files = { n: places.map((at, i) => `${i + 1} ${at.join(" ")} 0`).join("\n") };
  return assemble(await modelWithFiles({ structure, patches }, files)).contacts;
}

/** The textbook first rows of ∫ Nᵢ·Nⱼ dA, in mm². */
test.each([
  [[1, 2, 4], [2, 1, 1].map((n) => (6 * n) / 12)],
  [[1, 2, 3, 4], [4, 2, 1, 2].map((n) => (12 * n) / 36)],
  [[1, 2, 4, 5, 9, 8], [6, -1, -1, 0, -4, 0].map((n) => (6 * n) / 180)],
  [[1, 2, 3, 4, 5, 6, 7, 8], [6, 2, 3, 2, -6, -8, -8, -6].map((n) => (12 * n) / 180)],
])("the stuck face %j has the consistent stiffness of its shape functions", async (nodes, row) => {
  const contacts = await face({ nodes });
  nodes.forEach((node, j) => {
    const stiffness = contacts.reduce((sum, { law, directions }) => {
      const weight = (of: number) => directions[2].find(({ dof }) => dof === 3 * of - 1)?.weight ?? 0;
      return sum + law.stiffness[2] * weight(1) * weight(node);
    }, 0);
    expect(1e6 * stiffness).toBeCloseTo(row[j], 10);
  });
});

test("a stress that varies over a distorted face adds up to its integral", async () => {
  const contacts = await face({ nodes: [1, 2, 3, 4], stress: [0, 0, 3e6, 3e6] }, {}, [
    [0, 0],
    [6, 0],
    [2, 3],
    [0, 3],
  ]);
  expect(contacts.reduce((sum, { area }) => sum + area!.size, 0)).toBeCloseTo(12e-6, 15);
  // ∫ y·(6 − 4y/3) dy from 0 to 3.
  expect(contacts.reduce((sum, { law }) => sum + law.restForce[2], 0)).toBeCloseTo(15, 9);
});

test.each([
  [{ nodes: 1 }, {}, /elements\[1\]: needs an `area`/],
  [{ nodes: [1, 2] }, {}, /not 2/],
  [{ nodes: [1, 2, 4, 3] }, {}, /flat or crossed/],
  [{ nodes: [1, 2, 3], against: [4] }, {}, /one node for each of the 3/],
  [{ nodes: 1, against: 1, area: 1e-6 }, {}, /node 1 is named twice/],
  [{ nodes: 1, against: 3, area: 1e-6 }, {}, /node 3 is not opposite node 1: it lies 0.005 m/],
  [{ nodes: 77, area: 1e-6 }, {}, /elements\[1\].nodes: .*no node 77/],
  [{ nodes: [1, 2, 3], stress: [1, 2] }, {}, /one for each of the 3 nodes/],
  [{ nodes: [1, 2, 3] }, { normal: [0, 1, 1] }, /45° off/],
  [{ nodes: [1, 2, 3] }, { tangent: [0, 0, 1] }, /no direction of slip/],
  [{ nodes: [1, 2, 3] }, { gap: 1e-6 }, /`stress` or `gap`, not both/],
  [{ nodes: [1, 2, 3] }, { stress: undefined }, /needs a `stress` or a `gap`/],
])("the element %j on a patch with %j is refused", async (element, patch, message) => {
  await expect(face(element, patch)).rejects.toThrow(message);
});
