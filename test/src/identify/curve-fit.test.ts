import { expect, test } from "vitest";
import { identify } from "../../../src/identify/identify.js";
import type { Sweep } from "../../../src/sweep.js";
import { evenSteps, modalSweep, relativeError } from "../../support/sweeps.js";

const peaksOf = (sweep: Sweep) => identify({ sweeps: [sweep] }).sweeps[0].peaks;
const modesOf = (sweep: Sweep) => peaksOf(sweep).flatMap(({ modes }) => modes);

function magnitudes(sweep: Sweep, power = 1): Sweep {
  const channels = sweep.channels.map(({ name, re, im }) => ({
    name,
    re: re.map((x, i) => Math.hypot(x, im[i]) ** power),
    im: im.map(() => 0),
  }));
  return { ...sweep, channels, magnitudeOnly: true };
}

const pair = (weight: number, count: number, noise: number, seed = 1) =>
  modalSweep(
    [
      [300, 0.001],
      [300.45, 0.001, weight],
    ],
    evenSteps(297, 303.5, count),
    { noise, seed },
  );

function expectPair(sweep: Sweep) {
  const peaks = peaksOf(sweep);
  const modes = peaks.flatMap((peak) => peak.modes);
  expect(modes.map(({ frequencyHz }) => frequencyHz)).toEqual([
    expect.closeTo(300, 1),
    expect.closeTo(300.45, 1),
  ]);
  for (const { zeta } of modes) expect(relativeError(zeta, 0.001)).toBeLessThan(0.05);
  for (const { warningCodes } of peaks) expect(warningCodes).toContain("close-modes");
}

test.each([1, 0.7, 0.3, -1, -0.5])(
  "a pair 0.45 Hz apart at 300 Hz is separated, the second %f times the first",
  (weight) => {
    for (const count of [41, 66, 131, 651]) expectPair(pair(weight, count, 0));
    for (let seed = 1; seed <= 10; seed++) expectPair(pair(weight, 326, 0.005, seed));
  },
);

test.each([1, 0.7, 0.3, -0.5])(
  "the pair is separated from magnitudes alone, the second %f times the first",
  (weight) => {
    for (const count of [66, 326]) expectPair(magnitudes(pair(weight, count, 0)));
  },
);

test("95 % intervals hold the truth about 95 times in 100, and noise makes no second mode", () => {
  const fits = Array.from({ length: 200 }, (_, seed) =>
    modesOf(modalSweep([[100, 0.002]], evenSteps(99, 101, 61), { noise: 0.02, seed })),
  );
  expect(fits.every((modes) => modes.length === 1)).toBe(true);
  const held = [
    fits.filter(
      ([
        {
          zetaInterval95: [low, high],
        },
      ]) => low < 0.002 && high > 0.002,
    ),
    fits.filter(
      ([
        {
          frequencyInterval95: [low, high],
        },
      ]) => low < 100 && high > 100,
    ),
  ];
  for (const { length } of held) expect(Math.abs(length - 190)).toBeLessThan(10);
});

test("one mode is the same as receptance, mobility, accelerance and power spectrum", () => {
  const sweeps = (["displacement", "velocity", "acceleration"] as const).map((quantity) =>
    modalSweep([[100, 0.01]], evenSteps(90, 110, 201), { quantity }),
  );
  const spectra = [
    { ...magnitudes(sweeps[2], 2), kind: "power" as const, unit: "(m/s²)²/Hz", magnitudeOnly: true },
  ];
  const found = identify({ sweeps, spectra }).sweeps;
  expect(found).toHaveLength(4);
  for (const { peaks } of found) {
    expect(peaks[0].modes).toMatchObject([
      { frequencyHz: expect.closeTo(100, 4), zeta: expect.closeTo(0.01, 6) },
    ]);
    expect(relativeError(peaks[0].halfPowerZeta, 0.01)).toBeLessThan(0.002);
  }
});

test("a conjugated FRF is diagnosed, and its damping stays positive", () => {
  const sweep = modalSweep([[100, 0.01]], evenSteps(90, 110, 201));
  sweep.channels[0].im = sweep.channels[0].im.map((value) => -value);
  const [{ peaks, warnings }] = identify({ sweeps: [sweep] }).sweeps;
  expect(warnings).toEqual([expect.stringMatching(/conjugated/)]);
  expect(relativeError(peaks[0].modes[0].zeta, 0.01)).toBeLessThan(0.001);
});

/** The first-harmonic response of a unit mass at 100 Hz, whose stiffness and loss factor depend on its amplitude. */
function nonlinearSweep(frequencies: number[], law: (amplitude: number) => [number, number]): Sweep {
  const sweep = modalSweep([], frequencies, { quantity: "displacement" });
  let amplitude = 1;
  frequencies.forEach((hz, i) => {
    for (let turn = 0; turn < 3000; turn++) {
      const [stiffness, loss] = law(amplitude);
      const detuned = stiffness - (hz / 100) ** 2;
      const size = Math.hypot(detuned, loss);
      amplitude += 0.02 * (1 / size - amplitude);
      [sweep.channels[0].re[i], sweep.channels[0].im[i]] = [detuned / size ** 2, -loss / size ** 2];
    }
  });
  return sweep;
}

test.each([
  ["hardening", 6e-6, evenSteps(96, 106, 101)],
  ["softening", -6e-6, evenSteps(104, 94, 101)],
])("the jump of a %s spring is named", (_, cubic, frequencies) => {
  const peaks = peaksOf(nonlinearSweep(frequencies, (amplitude) => [1 + cubic * amplitude ** 2, 0.01]));
  expect(peaks).toHaveLength(1);
  expect(peaks[0].warningCodes).toContain("jump");
});

test.each([50, 25, 12])(
  "a peak cut off by a damper that slips at %i is distorted, and still one mode",
  (slip) => {
    const jenkins = (amplitude: number): [number, number] => {
      const angle = Math.acos(1 - 2 * Math.min(slip / amplitude, 1));
      return [
        0.85 + (0.15 * (angle - Math.sin(2 * angle) / 2)) / Math.PI,
        0.008 + (0.15 * Math.sin(angle) ** 2) / Math.PI,
      ];
    };
    const peaks = peaksOf(nonlinearSweep(evenSteps(90, 106, 161), jenkins));
    expect(peaks.map(({ warningCodes, modes }) => [warningCodes, modes.length])).toEqual([
      [["distorted"], 1],
    ]);
  },
);
