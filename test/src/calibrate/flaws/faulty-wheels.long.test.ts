import { expect, test } from "vitest";
import { seededRandom } from "../../../../src/numerics/random.js";
import { withNoise } from "../../../../bench/noisy-sweeps.js";
import { predict } from "../../../../src/solver/predict.js";
import type { Sweep } from "../../../../src/sweep.js";
import { BOUNDS, calibrated, covers, startingAt, worstError } from "../../../support/calibration.js";
import { ring } from "../../../support/variations.js";

const BLADES = 6;
const TRUTH = { kt: 3e5, mu: 0.15, zeta: 0.004 };
const guessed = startingAt(ring(BLADES), { kt: 6e5, mu: 0.4, zeta: 0.002 });
const keys = { solver: { harmonics: 9 }, fit: { ...BOUNDS, mu: { min: 0.01, max: 1.5 } } };

/** A bare sweep, a stuck one and two that slip, of a ring that may differ from its model. */
function measured(rig = ring(BLADES), variation = {}): Sweep[] {
  const random = seededRandom(1);
  const plan = [
    [0.1, 0, 194, 212],
    [0.1, 1, 238, 254],
    [1, 1, 220, 254],
    [4, 1, 205, 254],
  ];
  return plan.map(([force, dampers, fromHz, toHz]) => {
    const frequencyHz = Float64Array.from({ length: 41 }, (_, i) => fromHz + ((toHz - fromHz) * i) / 40);
    const sweep = { frequencyHz, forceN: frequencyHz.map(() => force), conditions: { dampers } };
    const { channels } = predict(rig, { ...sweep, harmonics: 9, variation });
    const name = `${force} N, dampers ${dampers}`;
    return withNoise({ ...sweep, name, quantity: "displacement", held: "force", channels }, 0.005, random);
  });
}

const ringWith = (spring: number, all = 1) =>
  ring(BLADES, {
    stiffness: [
      [all * (4101311 - 760000 + spring), -all * spring],
      [-all * spring, all * spring],
    ],
    coupling: {
      stiffness: [
        [-all * 1600000, 0],
        [0, 0],
      ],
    },
  });

async function rightly(sweeps: Sweep[], model = guessed, alsoFitted = {}) {
  const found = await calibrated(model, sweeps, { ...keys, fit: { ...keys.fit, ...alsoFitted } });
  for (const [name, value] of Object.entries(TRUTH))
    expect(covers(found.parameters[name], value), name).toBe(true);
  expect(worstError(found, { kt: TRUTH.kt, mu: TRUTH.mu })).toBeLessThan(0.01);
  expect(found.warnings).toEqual([]);
  return found;
}

const causesOf = async (sweeps: Sweep[]) => (await rightly(sweeps)).causes;

test("a bare resonance that lies many bandwidths beside the model's is found", async () => {
  expect(await causesOf(measured(ringWith(760000, 0.97 ** 2)))).toMatchObject([
    { id: "base-frequency", size: expect.closeTo(-0.03, 3) },
  ]);
});

test.for([0.004, 0.008])(
  "a base frequency off by %f is named, though the blades could do nearly the same",
  async (size) => {
    expect(await causesOf(measured(ringWith(760000, (1 + size) ** 2)))).toMatchObject([
      { id: "base-frequency", size: expect.closeTo(size, 3) },
    ]);
  },
);

test("blades that are all stiffer are named, and pass for neither the base frequency nor drift", async () => {
  expect(await causesOf(measured(ringWith(760000 * 1.04)))).toMatchObject([
    { id: "blade-frequency", size: expect.closeTo(0.02, 2) },
  ]);
});

test.for([
  ["disk", "blade-frequency", "base-frequency"],
  ["blade", "base-frequency", "blade-frequency"],
])("fitting the %s's stiffness leaves %s to the rest of a stiffer wheel", async ([part, kept, replaced]) => {
  const [disk, blade] = part === "disk" ? ["k * 3341311", "760000"] : ["3341311", "k * 760000"];
  const stiffness = [
    [`${disk} + ${blade}`, `-${blade}`],
    [`-${blade}`, blade],
  ];
  const model = ring(BLADES, { stiffness }, { ...guessed.parameters, k: 1 });
  const { flaws } = await rightly(measured(ringWith(760000, 1.02 ** 2)), model, { k: { min: 0.5, max: 2 } });
  expect(flaws).toHaveProperty(kept);
  expect(flaws).not.toHaveProperty(replaced);
});

test.for<[Record<number, number>, string]>([
  [{ 2: 1.1 }, 'The channel "blade-3" reads +10'],
  [{ 2: -1 }, 'The channel "blade-3" has the wrong sign.'],
  [{ 2: -1, 4: -1 }, 'The channels "blade-3" and "blade-5" have the wrong sign.'],
])("channels with the gains %j are named, and move no value", async ([gains, text]) => {
  const sweeps = measured().map((sweep) => ({
    ...sweep,
    channels: sweep.channels.map(({ name, re, im }, i) => {
      const scale = (value: number) => (gains[i] ?? 1) * value;
      return { name, re: re.map(scale), im: im.map(scale) };
    }),
  }));
  expect(await causesOf(sweeps)).toMatchObject([
    { id: "channel-gains", message: expect.stringContaining(text) },
  ]);
});

test.for([
  [0, "Magnet 4 gives next to no force."],
  [-1, "Magnet 4 is wired the wrong way round."],
])("a magnet with a gain of %i is the only cause, and the mean force is right", async ([gain, text]) => {
  const magnets = { re: Array(BLADES).fill(1).with(3, gain), im: Array(BLADES).fill(0) };
  const { causes, flaws } = await rightly(measured(ring(BLADES), { magnets }));
  expect(causes).toMatchObject([{ id: "magnets", message: expect.stringContaining(text) }]);
  expect(Math.expm1(flaws["force-gain"].parts!.gain.values[0])).toBeCloseTo((gain - 1) / BLADES, 1);
});
