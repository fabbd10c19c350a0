import { expect, test } from "vitest";
import { type SpinningPattern, spinningPattern } from "../../../drivers/excitation/spinning-pattern.js";
import { octorig, octorigJson } from "../../support/command.js";

const { PI, cos, sin } = Math;
const [BLADES, RPM, STEPS_PER_SECOND] = [56, 3000, 200_000];
const ANGLES = [0, 25, 60, 110, 170, 230, 300];
/** Half the arc over which a magnet's pull rises and falls, rad. */
const POLE = 0.03;
/** Blades on springs, joined to their neighbours: f² = alone² + (2·link·sin(π·n/N))². */
const [ALONE_HZ, LINK_HZ, ZETA] = [100, 400, 0.01];
const naturalHz = (n: number) => Math.hypot(ALONE_HZ, 2 * LINK_HZ * sin((PI * n) / BLADES));

/** The pull on each blade as it passes the magnets, from the coil currents alone: F = k·i² with k = 1. */
function pull({ magnets, biasAmps }: SpinningPattern, time: number, forces: Float64Array) {
  forces.fill(0);
  for (const { angleDeg, driveHz, drivePhaseDeg, currentAmps } of magnets) {
    const current = biasAmps + currentAmps * cos(2 * PI * driveHz * time + (drivePhaseDeg * PI) / 180);
    const place = BLADES * (angleDeg / 360 - (RPM / 60) * time);
    const gap = ((Math.round(place) - place) * 2 * PI) / BLADES;
    const blade = ((Math.round(place) % BLADES) + BLADES) % BLADES;
    if (Math.abs(gap) < POLE) forces[blade] += (current ** 2 * (1 + cos((PI * gap) / POLE))) / 2;
  }
}

/** Integrates the spinning ring by central differences; returns the forces and motions of its last second. */
function spin(pattern: SpinningPattern) {
  const [x, v, force] = [0, 0, 0].map(() => new Float64Array(BLADES));
  const [alone, link] = [ALONE_HZ, LINK_HZ].map((hz) => (2 * PI * hz) ** 2);
  const drag = 4 * PI * ZETA * pattern.frequencyHz;
  const [forces, motions]: Float64Array[][] = [[], []];
  for (let step = -STEPS_PER_SECOND / 2; step < STEPS_PER_SECOND; step++) {
    pull(pattern, step / STEPS_PER_SECOND, force);
    if (step >= 0 && step % 10 === 0) {
      forces.push(force.slice());
      motions.push(x.slice());
    }
    for (let j = 0; j < BLADES; j++) {
      const bend = x[(j + 1) % BLADES] + x[(j + BLADES - 1) % BLADES] - 2 * x[j];
      v[j] += (force[j] - alone * x[j] + link * bend - drag * v[j]) / STEPS_PER_SECOND;
    }
    for (let j = 0; j < BLADES; j++) x[j] += v[j] / STEPS_PER_SECOND;
  }
  return { forces, motions };
}

/** The amplitude of cos(2π·f·t − 2π·order·j/N) in one second of the blades' values. */
function amplitudeOf(history: Float64Array[], order: number, frequencyHz: number) {
  const around = [cos, sin].map((part) => history[0].map((_, j) => part((2 * PI * order * j) / BLADES)));
  let [re, im] = [0, 0];
  history.forEach((values, i) => {
    let [a, b] = [0, 0];
    for (let j = 0; j < BLADES; j++) {
      a += values[j] * around[0][j];
      b += values[j] * around[1][j];
    }
    const angle = (2 * PI * frequencyHz * i) / history.length;
    re += a * cos(angle) + b * sin(angle);
    im += b * cos(angle) - a * sin(angle);
  });
  return (2 * Math.hypot(re, im)) / (history.length * BLADES);
}

/** The Fourier coefficient of the pole's raised cosine. */
const poleFactor = (n: number) =>
  (n === 0 ? POLE : sin(n * POLE) / n) / (2 * PI * (1 - ((n * POLE) / PI) ** 2));

test.each([
  { order: 3, bias: 0 },
  { order: -3, bias: 0 },
  { order: 2, bias: 3 },
  { order: -10, bias: 0, slowerThanRotor: true },
])(
  "in time, fixed magnets excite the wave $order on a spinning ring (bias $bias A)",
  ({ order, bias, slowerThanRotor }) => {
    const frequencyHz = Math.round(naturalHz(order));
    const request = { anglesDeg: ANGLES, rpm: RPM, order, frequencyHz, forceN: 2, blades: BLADES };
    const pattern = spinningPattern(request, { constant: 1, bias });
    expect(pattern.excitationHz).toBeCloseTo((slowerThanRotor ? -1 : 1) * (frequencyHz + 50 * order), 9);
    const { forces, motions } = spin(pattern);
    const full = (n: number) => 2 * ANGLES.length * poleFactor(n);

    // Every magnet adds in phase, and the ring answers with that wave's resonance.
    expect(amplitudeOf(forces, order, frequencyHz) / full(order)).toBeCloseTo(1, 2);
    const stiffness =
      (2 * PI) ** 2 * Math.hypot(naturalHz(order) ** 2 - frequencyHz ** 2, 2 * ZETA * frequencyHz ** 2);
    const response = amplitudeOf(motions, order, frequencyHz);
    expect((response * stiffness) / full(order)).toBeCloseTo(1, 2);
    const others = [-order, order - 1, order + 1].map((other) => amplitudeOf(motions, other, frequencyHz));
    expect(Math.max(...others)).toBeLessThan(1e-3 * response);

    for (const wave of pattern.unwanted.slice(0, 10))
      expect(amplitudeOf(forces, wave.order, wave.frequencyHz) / full(wave.order)).toBeCloseTo(wave.share, 2);
  },
);

test("evenly spaced magnets excite only the orders that they alias, and their steady pull only its multiples", async () => {
  const flags = [
    "--rpm",
    "3000",
    "--magnets",
    "7",
    "--nodal-diameter",
    "3",
    "--frequency",
    "424",
    "--blades",
    "56",
  ];
  const pattern: SpinningPattern = await octorigJson("pattern", ...flags);
  expect(pattern).toMatchObject({ nodalDiameter: 3, direction: "forward", excitationHz: 574 });
  expect(pattern.magnets[1]).toMatchObject({
    driveHz: 287,
    forcePhaseDeg: expect.closeTo((-3 * 360) / 7, 6),
  });
  expect(pattern.unwanted.slice(0, 2)).toMatchObject([
    {
      nodalDiameter: 7,
      direction: "backward",
      frequencyHz: 350,
      cause: "steady pull",
      share: expect.closeTo(2),
    },
    { nodalDiameter: 17, direction: "backward", frequencyHz: 276, cause: "drive", share: expect.closeTo(1) },
  ]);
  expect(pattern.unwanted).toHaveLength(16 + 8);
});

test.each([
  ["--rpm 3000 --angles 0,90 --nodal-diameter -4 --frequency 200", /stands still/],
  ["--rpm 3000 --angles 0,90 --nodal-diameter 30 --frequency 200 --blades 56", /at most 28/],
  ["--rpm 3000 --angles 0,90 --magnets 3 --nodal-diameter 2 --frequency 200", /lists 2 magnets/],
  ["--angles 0,90 --nodal-diameter 2 --frequency 200", /add --rpm/],
])("pattern %s is refused", async (flags, reason) => {
  expect(await octorig("pattern", ...flags.split(" "))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(reason),
  });
});
