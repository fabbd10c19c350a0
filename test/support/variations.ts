import { seededRandom } from "../../src/numerics/random.js";
import { predict } from "../../src/solver/predict.js";
import { model } from "./models.js";

/** A ring of blades on a disk, with a Jenkins link between neighbours. */
export function ring(
  sectors: number,
  structure: object = {},
  parameters: object = { kt: 3e5, mu: 0.15, zeta: 0.004 },
) {
  return model({
    parameters,
    structure: {
      kind: "cyclic",
      sectors,
      mass: [
        [0.5, 0],
        [0, 0.25],
      ],
      stiffness: [
        [4101311, -760000],
        [-760000, 760000],
      ],
      coupling: {
        stiffness: [
          [-1600000, 0],
          [0, 0],
        ],
      },
      damping: { rayleigh: { ratio: "zeta", atHz: [132.4, 145.8] } },
      ...structure,
    },
    contacts: [{ law: "jenkins", tangent: { "next.2": 1, 2: -1 }, kt: "kt", mu: "mu", preload: 35 }],
    engineOrder: Math.ceil(sectors / 12),
    excitation: { 2: 1 },
    outputs: { blade: { 2: 1 } },
  });
}

/** Every field of a variation, at `size` times its usual scatter. */
export function scattered(sectors: number, size = 1) {
  const random = seededRandom(2);
  const round = (mean, spread) =>
    Array.from({ length: sectors }, () => mean + size * spread * random.normal());
  return {
    frequency: 1.004,
    higherModes: 0.99,
    allBlades: 1.01,
    force: 0.97,
    magnets: { re: round(1, 0.03), im: round(0, 0.05) },
    blades: round(0, 0.01),
    contacts: { kt: round(1, 0.12), mu: round(1, 0.06) },
  };
}

export const uniform = (sectors: number) => scattered(sectors, 0);

const flat = (channels) => channels.flatMap(({ re, im }) => [...re, ...im]);

/** The distance between two sets of channels, relative to the size of the second. */
export function gap(channels, expected) {
  const values = flat(expected);
  return Math.hypot(...flat(channels).map((value, i) => value - values[i])) / Math.hypot(...values);
}

/** The largest relative errors of a prediction's derivatives against central differences, with one sector's taken. */
export function derivativeErrors(structure, options, sector: number, step = 1e-6) {
  const names = ["kt", "mu", "zeta"];
  const at = predict(structure, {
    ...options,
    derivatives: names.map((name) => ({ name })),
    byVariation: true,
  });
  if (!at.slipping.includes(true)) throw new Error("nothing slips");
  const error = (derivative, size, change) => {
    const [above, below] = [size, -size].map((shift) => {
      const changed = {
        variation: structuredClone(options.variation),
        parameters: { ...structure.parameters },
      };
      change(changed, shift);
      return predict(structure, { ...options, ...changed, start: at.states }).channels;
    });
    const slope = (i, part) => above[i][part].map((value, k) => (value - below[i][part][k]) / (2 * size));
    return gap(
      derivative,
      above.map((_, i) => ({ re: slope(i, "re"), im: slope(i, "im") })),
    );
  };
  const by = at.variationDerivatives;
  const overall = [
    ...names.map((name, i) =>
      error(
        at.derivatives[i],
        10 * step * structure.parameters[name],
        ({ parameters }, shift) => (parameters[name] += shift),
      ),
    ),
    ...["frequency", "higherModes", "allBlades", "force"].map((name) =>
      error(by[name], step, ({ variation }, shift) => (variation[name] += shift)),
    ),
  ];
  const bySector = [
    (all) => all.magnets.re,
    (all) => all.magnets.im,
    (all) => all.blades,
    (all) => all.contacts.kt,
    (all) => all.contacts.mu,
  ].map((field) =>
    error(field(by)[sector], 10 * step, ({ variation }, shift) => (field(variation)[sector] += shift)),
  );
  return { overall: Math.max(...overall), bySector: Math.max(...bySector) };
}
