import { formatNumber } from "../../format-number.js";
import { indexOfLargest } from "../../numerics/statistics.js";
import { type Conditions, isBare } from "../../sweep.js";
import type { Calibration } from "../calibration.js";
import type { Fit } from "../search/assess.js";
import { percent } from "./wording.js";

/** A sweep that could be measured next. */
export interface Proposal {
  conditions: Conditions;
  forceN: number;
  /** Makes it a phase-resonance test, from this force up to `forceN`. */
  fromForceN?: number;
  fromHz: number;
  toHz: number;
  points: number;
  /** The largest velocity that the model expects, in m/s, whichever quantity the study compares. */
  peakVelocity: number;
  /** Per unknown, the 95 % half-width over the value that is expected afterwards: from noise, and with the flaws. */
  precision: number[];
  wholePrecision: number[];
}

export const describeProposal = ({ forceN, fromForceN, fromHz, toHz }: Proposal): string =>
  fromForceN !== undefined
    ? `a backbone from ${fromForceN} to ${forceN} N`
    : `${forceN} N from ${formatNumber(fromHz, 6)} to ${formatNumber(toHz, 6)} Hz`;

/** A test is worth proposing if it leaves no more than this share of an interval. */
const WORTH_A_TEST = 0.8;

/**
 * Where flaws make up most of an interval, names the test that shrinks one most. If there is none, says that more
 * sweeps cannot help. `now` holds each unknown's 95 % half-width over its value.
 */
export function adviceOnFlaws(
  { calibration, fit }: { calibration: Calibration; fit: Fit },
  now: readonly number[],
  proposals: readonly Proposal[],
): string | undefined {
  const { unknowns, flaws } = fit.evaluator.problem;
  const limited = unknowns.flatMap(({ label }, k) => {
    const [source, share] = Object.entries(calibration.parameters[label].budget)[0] ?? [];
    const flaw = flaws.find((allowance) => allowance.flaw.name === source)?.flaw;
    if (!flaw) return [];
    const best = proposals[indexOfLargest(proposals.map(({ wholePrecision }) => -wholePrecision[k]))];
    const state = `${label} is known to ±${percent(now[k])}, and ${percent(share)} of that variance comes from ${source}.`;
    return { k, flaw, state, best, left: best ? best.wholePrecision[k] / now[k] : 1 };
  });
  if (limited.length === 0) return undefined;
  const { k, best, left, state } = limited[indexOfLargest(limited.map((one) => -one.left))] ?? limited[0];
  if (left <= WORTH_A_TEST) {
    const where = `at ${describeProposal(best)} in ${best.points} points`;
    const test = isBare(best) ? `A sweep with the dampers out, ${where},` : `A sweep ${where}`;
    return `${state} ${test} should bring it to ±${percent(best.wholePrecision[k])}.`;
  }
  const widest = limited[indexOfLargest(limited.map((one) => now[one.k]))];
  return `${widest.state} More sweeps cannot narrow it much. ${widest.flaw.remedy}`;
}
