import { expect, test } from "vitest";
import { identify } from "../../../src/identify/identify.js";
import { highestPeak } from "../../../src/identify/identify-sweep.js";
import { seededRandom } from "../../../src/numerics/random.js";
import { mean } from "../../../src/numerics/statistics.js";
import { findDropOuts } from "../../../src/signal/drop-outs.js";
import type { Sweep } from "../../../src/sweep.js";
import { noisy, recording, SAMPLE_RATE, simulate, steppedSine, sweptSine } from "../../support/recordings.js";
import { evenSteps, modalSweep, relativeError } from "../../support/sweeps.js";

const found = (signals: Parameters<typeof recording>[0]) => identify({ recordings: [recording(signals)] });
const OMEGA = 2 * Math.PI * 100;
const STEPS = evenSteps(96, 104, 21);
const stepped = simulate(steppedSine(STEPS, 2), 42);

/** The largest complex error of the mobility between 96 and 104 Hz, over its peak. */
function offClosedForm({ frequencyHz, forceN, channels: [{ re, im }] }: Sweep) {
  const [exact] = modalSweep([[100, 0.01]], [...frequencyHz]).channels;
  const gaps = re.map((x, i) => Math.hypot(x / forceN[i] - exact.re[i], im[i] / forceN[i] - exact.im[i]));
  return Math.max(...gaps.filter((_, i) => Math.abs(frequencyHz[i] - 100) < 4.1)) * 0.02 * OMEGA;
}

test("a stepped sine gives one point a step, with the mobility of the closed form", () => {
  const { sweeps, notes } = found({
    force: noisy(stepped.force, 0.01),
    velocity: noisy(stepped.velocity, 0.01, 2),
  });
  expect(sweeps[0].derivation?.method).toBe("stepped");
  expect([...sweeps[0].sweep.frequencyHz]).toEqual(STEPS.map((hz) => expect.closeTo(hz, 2)));
  expect(offClosedForm(sweeps[0].sweep)).toBeLessThan(0.005);
  expect(relativeError(sweeps[0].peaks[0].modes[0].zeta, 0.01)).toBeLessThan(0.005);
  expect(notes).toEqual([]);
});

test("a stepped sine is followed without its force, too", () => {
  const [{ peaks, dividedByForce }] = found({ velocity: stepped.velocity }).sweeps;
  expect(dividedByForce).toBe(false);
  expect(relativeError(peaks[0].halfPowerZeta, 0.01)).toBeLessThan(0.03);
});

test("a response that lags its force by one sample has a negative phase", () => {
  const velocity = stepped.force.map((_, i) => stepped.force[i - 1] ?? 0);
  const { frequencyHz, channels } = found({ force: stepped.force, velocity }).sweeps[0].sweep;
  const phase = Math.atan2(channels[0].im[5], channels[0].re[5]);
  expect(phase).toBeCloseTo((-2 * Math.PI * frequencyHz[5]) / SAMPLE_RATE, 4);
});

test("a cubic spring gives the third harmonic of perturbation theory, and no second", () => {
  const cubic = 3e11;
  const [{ peaks }] = found(simulate(steppedSine(STEPS, 2), 42, { extra: (x) => cubic * x ** 3 })).sweeps;
  const amplitude = peaks[0].amplitude / OMEGA;
  const [second, third] = peaks[0].harmonicRatios!;
  expect(relativeError(third, (3 * cubic * amplitude ** 2) / (32 * OMEGA ** 2))).toBeLessThan(0.05);
  expect(second).toBeLessThan(third / 50);
});

test.each([
  ["up", 94, 0.2],
  ["down", 106, -0.2],
])("a slow sweep %s gives the steady curve and its own rate", (_, fromHz, rate) => {
  const [{ sweep, peaks, derivation }] = found(simulate(sweptSine(fromHz, rate), 60)).sweeps;
  expect(derivation?.method).toBe("swept");
  expect(relativeError(sweep.sweepRateHzPerSecond!, 0.2)).toBeLessThan(0.01);
  expect(offClosedForm(sweep)).toBeLessThan(0.04);
  expect(relativeError(peaks[0].halfPowerZeta, 0.01)).toBeLessThan(0.02);
  expect(peaks[0].warningCodes).toEqual([]);
});

test.each([0.5, 1, 2, 4, 10])(
  "at %f Hz/s half-power is within 10 %, or the sweep is called too fast",
  (rate) => {
    const peak = highestPeak(found(simulate(sweptSine(80, rate), 40 / rate)).sweeps[0].peaks)!;
    expect(peak.warningCodes.includes("fast-sweep") || relativeError(peak.halfPowerZeta, 0.01) < 0.1).toBe(
      true,
    );
  },
);

test("hammer blows are averaged into the FRF of the closed form", () => {
  const blow = (t: number) => (1 + Math.floor(t / 2) / 4) * Math.exp(-((((t % 2) - 0.1) / 0.001) ** 2));
  const { force, velocity } = simulate(blow, 10);
  const { sweeps, ringDowns, notes } = found({
    force: noisy(force, 1e-4),
    velocity: noisy(velocity, 1e-3, 2),
  });
  expect(sweeps[0].derivation).toMatchObject({ method: "hammer", averaging: { averages: 5 } });
  expect(offClosedForm(sweeps[0].sweep)).toBeLessThan(0.01);
  expect(highestPeak(sweeps[0].peaks)?.coherence).toBeGreaterThan(0.999);
  expect(relativeError(ringDowns[0].zeta, 0.01)).toBeLessThan(0.01);
  expect(notes).toEqual([]);
});

const random = seededRandom(5);
const white = Float64Array.from({ length: 2 ** 17 }, () => random.normal());

test.each([
  ["response", 0, 1, 2, 2.5, 0.8],
  ["force", 0.5, 0, 1.6, 2, 0.8],
])(
  "noise on the %s biases one of H1 and H2, and coherence is their ratio",
  (_, onForce, onResponse, h1, h2, coherence) => {
    const other = seededRandom(6);
    const force = white.map((value) => value + onForce * other.normal());
    const velocity = white.map((value) => 2 * value + onResponse * other.normal());
    const [{ sweep, derivation, peaks }] = found({ force, velocity }).sweeps;
    expect(peaks).toEqual([]);
    expect(derivation?.method).toBe("random");
    expect(relativeError(mean(sweep.channels[0].re), h1)).toBeLessThan(0.02);
    expect(relativeError(mean(derivation!.averaging!.h2[0].re), h2)).toBeLessThan(0.03);
    expect(relativeError(mean(derivation!.averaging!.coherence![0].values), coherence)).toBeLessThan(0.03);
  },
);

function randomTest(seed: number) {
  const source = seededRandom(seed);
  const steps = white.map(() => source.normal());
  return simulate((t) => {
    const at = t * SAMPLE_RATE;
    return (1 - (at % 1)) * (steps[Math.floor(at)] ?? 0) + (at % 1) * (steps[Math.floor(at) + 1] ?? 0);
  }, 64);
}

test("a random test gives the mode, and no other", () => {
  const { sweeps, notes } = found(randomTest(5));
  expect(notes).toEqual([]);
  expect(sweeps[0].peaks).toHaveLength(1);
  expect(relativeError(sweeps[0].peaks[0].modes[0].zeta, 0.01)).toBeLessThan(0.03);
});

test("without its force, a random test's damping scatters but is right on average", () => {
  const peaks = [1, 2, 3, 4, 5, 6].flatMap(
    (seed) => found({ velocity: randomTest(seed).velocity }).sweeps[0].peaks,
  );
  expect(peaks).toHaveLength(6);
  expect(relativeError(mean(peaks.map(({ modes }) => modes[0].zeta)), 0.01)).toBeLessThan(0.1);
});

test("a ring-down follows frequency and damping as they change with amplitude", () => {
  const [cubic, drag] = [4e9, 3];
  const extra = (x: number, v: number) => cubic * x ** 3 + drag * v * Math.abs(v);
  const { velocity } = simulate(() => 0, 4, { zeta: 0.002, extra, startVelocity: 1 });
  const [{ points, warnings }] = found({ velocity: noisy(velocity, 1e-5) }).ringDowns;
  expect(points.length).toBeGreaterThan(8);
  expect(warnings).toEqual([]);
  for (const { amplitude, frequencyHz, zeta } of points) {
    expect(
      Math.abs(frequencyHz - 100 * Math.sqrt(1 + (0.75 * cubic * amplitude ** 2) / OMEGA ** 4)),
    ).toBeLessThan(0.03);
    expect(relativeError(zeta, 0.002 + (4 * drag * amplitude) / (3 * Math.PI * OMEGA))).toBeLessThan(0.02);
  }
});

test("noise does not make a linear decay look nonlinear", () => {
  const { velocity } = simulate(() => 0, 2, { startVelocity: 1 });
  for (let seed = 1; seed <= 10; seed++) {
    const [{ points }] = found({ velocity: noisy(velocity, 0.01, seed) }).ringDowns;
    for (const { frequencyHz, zeta } of points) {
      expect(Math.abs(frequencyHz - 100)).toBeLessThan(0.2);
      expect(relativeError(zeta, 0.01)).toBeLessThan(0.2);
    }
  }
});

test("of two blows with no force recorded, the stronger one's decay is taken alone", () => {
  const blows = (t: number) => (t < 2 ? 0.98 : 1) * Math.exp(-((((t % 2) - 0.1) / 0.001) ** 2));
  const { sweeps, ringDowns } = found({ velocity: simulate(blows, 4).velocity });
  expect(relativeError(highestPeak(sweeps[0].peaks)!.modes[0].zeta, 0.01)).toBeLessThan(0.02);
  expect(relativeError(ringDowns[0].zeta, 0.01)).toBeLessThan(0.01);
});

test("the ring-down of two close modes is said to beat", () => {
  const [a, b] = [100, 100.8].map(
    (hz) => simulate(() => 0, 4, { hz, zeta: 0.002, startVelocity: 1 }).velocity,
  );
  const { ringDowns } = found({ velocity: a.map((value, i) => value + 0.6 * b[i]) });
  expect(ringDowns[0].warnings[0]).toMatch(/beats/);
});

test("spikes and held stretches are found and do not reach the sweep", () => {
  const velocity = noisy(stepped.velocity, 1e-3);
  expect(findDropOuts(velocity)).toEqual([]);
  const starts = Array.from({ length: 20 }, (_, k) => 3000 + 4111 * k);
  starts.forEach((from, k) => velocity.fill(k % 2 ? 0.5 : -0.4, from, from + [1, 3, 20, 150][k % 4]));
  expect(findDropOuts(velocity).map(({ from }) => from)).toEqual(
    starts.map((from) => expect.closeTo(from, -1)),
  );
  const { sweeps, notes } = found({ force: stepped.force, velocity });
  expect(notes).toEqual([expect.stringMatching(/rejected 20 drop-outs on tip/)]);
  expect(offClosedForm(sweeps[0].sweep)).toBeLessThan(0.005);
});

test("a dead channel and a record that is too short are diagnosed", () => {
  expect(found({ force: stepped.force, velocity: stepped.force.map(() => 0) }).notes[0]).toMatch(
    /no signal on tip/,
  );
  expect(found({ velocity: stepped.velocity.slice(0, 100) }).notes[0]).toMatch(/too few/);
});
