import { expect, test } from "vitest";
import { identifySweep } from "../../../src/identify/identify-sweep.js";
import { nodalDiameterContent } from "../../../src/identify/nodal-diameters.js";
import { evenSteps, modalSweep, relativeError } from "../../support/sweeps.js";

const MODE = [[100, 0.002]];
const PEAK_MOBILITY = 1 / (2 * 0.002 * 2 * Math.PI * 100);
const codes = (sweep: Parameters<typeof identifySweep>[0]) =>
  identifySweep(sweep).peaks.map((peak) => peak.warningCodes);

test.each([
  ["upwards", evenSteps(98.03, 102, 81)],
  ["downwards", evenSteps(102, 98.03, 81)],
  ["in uneven steps", evenSteps(-1.2, 1.3, 40).map((x) => 100 + x ** 3 + 0.2 * x)],
])("a linear mode swept %s gives its frequency, height and damping, with no warning", (_, frequencies) => {
  const { peaks, warnings } = identifySweep(modalSweep(MODE, frequencies));
  expect(peaks).toHaveLength(1);
  expect(peaks[0].frequencyHz).toBeCloseTo(100, 3);
  expect(relativeError(peaks[0].amplitude, PEAK_MOBILITY)).toBeLessThan(1e-3);
  expect(relativeError(peaks[0].halfPowerZeta, 0.002)).toBeLessThan(2e-3);
  expect([...warnings, ...peaks[0].warnings]).toEqual([]);
});

test.each([61, 401, 3001])("slight noise on %i points makes no false peak and no false warning", (count) => {
  for (let seed = 1; seed <= 40; seed++) {
    const { peaks } = identifySweep(modalSweep(MODE, evenSteps(98.5, 101.5, count), { noise: 0.01, seed }));
    expect(peaks.map((peak) => peak.warnings)).toEqual([[]]);
    expect(relativeError(peaks[0].halfPowerZeta, 0.002)).toBeLessThan(count > 100 ? 0.03 : 0.06);
  }
});

test("a noisy flank has no peak, and the warning says which way to sweep", () => {
  for (let seed = 1; seed <= 40; seed++) {
    const found = identifySweep(modalSweep(MODE, evenSteps(80, 90, 200), { noise: 0.01, seed }));
    expect(found.peaks).toEqual([]);
    expect(found.warnings[0]).toMatch(/No peak.*Sweep higher/);
  }
});

test("each point is divided by its own force; missing, flagged and wild points do no harm", () => {
  const sweep = modalSweep(MODE, evenSteps(98, 102, 201));
  const [{ re, im }] = sweep.channels;
  sweep.forceN = sweep.forceN.map((_, i) => 2 + Math.sin(i));
  sweep.forceN.forEach((force, i) => ([re[i], im[i]] = [re[i] * force, im[i] * force]));
  sweep.flags = Array.from(re, (_, i) => (i === 103 || i === 104 ? ["overload"] : []));
  [re[97], re[103], re[104], re[30], re[94], im[94]] = [NaN, 9, 9, 9, 1e-3, 0];
  const { peaks } = identifySweep(sweep);
  expect(peaks).toHaveLength(1);
  expect(relativeError(peaks[0].halfPowerZeta, 0.002)).toBeLessThan(0.01);
  expect(peaks[0].warningCodes).toContain("flagged-points");
});

test("a growing sweep shows its peak once past it, and its damping once past the crossing", () => {
  const frequencies = evenSteps(99, 101, 41);
  const seen = frequencies.map((_, i) => identifySweep(modalSweep(MODE, frequencies.slice(0, i))).peaks);
  expect(seen.findIndex((peaks) => peaks.length > 0)).toBe(22);
  expect(seen[23][0]).toMatchObject({ halfPowerZeta: null, warningCodes: ["missing-crossing"] });
  expect(relativeError(seen[27][0].halfPowerZeta, 0.002)).toBeLessThan(0.01);
});

test("coarse steps, close modes and a fast sweep are each named", () => {
  expect(codes(modalSweep(MODE, evenSteps(98.1, 102, 14)))).toEqual([["few-points"]]);
  const pair = codes(modalSweep([...MODE, [100.9, 0.002]], evenSteps(98, 103, 201)));
  expect(pair).toEqual([["close-modes"], ["close-modes"]]);
  const fast = { ...modalSweep(MODE, evenSteps(98, 102, 201)), sweepRateHzPerSecond: 0.2 };
  expect(codes(fast)).toEqual([["fast-sweep"]]);
});

test("an all-zero channel is diagnosed", () => {
  const { peaks, warnings } = identifySweep(modalSweep([], evenSteps(98, 102, 20)));
  expect(peaks).toEqual([]);
  expect(warnings[0]).toMatch(/No signal on tip/);
});

test("blades that lag one after another are a forward wave", () => {
  const angles = Array.from({ length: 24 }, (_, j) => (2 * Math.PI * j) / 24);
  const content = nodalDiameterContent(
    angles.map((angle) => 2 * Math.cos(-2 * angle) + Math.cos(5 * angle)),
    angles.map((angle) => 2 * Math.sin(-2 * angle) + Math.sin(5 * angle)),
  );
  expect(content).toHaveLength(13);
  expect(content[2].forward).toBeCloseTo(2, 12);
  expect(content[2].backward).toBeCloseTo(0, 12);
  expect(content[5].backward).toBeCloseTo(1, 12);
  expect(content[5].share).toBeCloseTo(0.2, 12);
});

test.each([3, 0.1])("a lone point at %f times the top of a peak is left out, and named", (gain) => {
  const sweep = modalSweep(MODE, evenSteps(98, 102, 201), { noise: 0.005, seed: 1 });
  for (const part of [sweep.channels[0].re, sweep.channels[0].im]) part[100] *= gain;
  const { peaks, warnings } = identifySweep(sweep);
  expect(relativeError(peaks[0].amplitude, PEAK_MOBILITY)).toBeLessThan(0.01);
  expect(relativeError(peaks[0].halfPowerZeta, 0.002)).toBeLessThan(0.02);
  expect(warnings).toEqual([expect.stringMatching(/1 of 201 points leap.*: 100 Hz/)]);
});

test("a sharp peak that one point shows is not taken for a wild point", () => {
  for (const count of [7, 11, 21, 41]) {
    const { peaks, warnings } = identifySweep(modalSweep(MODE, evenSteps(96, 104, count)));
    expect(relativeError(peaks[0].amplitude, PEAK_MOBILITY)).toBeLessThan(0.01);
    expect(warnings).toEqual([]);
  }
});

test("among many noisy points, the first dip to half power is not the crossing", () => {
  for (let seed = 1; seed <= 10; seed++) {
    const { peaks } = identifySweep(modalSweep(MODE, evenSteps(99, 101, 4001), { noise: 0.1, seed }));
    expect(relativeError(peaks[0].halfPowerZeta, 0.002)).toBeLessThan(0.08);
  }
});

test("a peak whose band ends within the noise is found from the many points on it", () => {
  for (let seed = 1; seed <= 10; seed++) {
    const { peaks } = identifySweep(modalSweep(MODE, evenSteps(99.7, 100.3, 401), { noise: 0.1, seed }));
    expect(peaks).toHaveLength(1);
    expect(relativeError(peaks[0].amplitude, PEAK_MOBILITY)).toBeLessThan(0.05);
  }
});
