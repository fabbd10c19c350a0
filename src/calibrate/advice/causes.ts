import { indexOfLargest } from "../../numerics/statistics.js";
import { isSweep } from "../data/observation.js";
import type { Allowance, Flaw, Setup } from "../flaws/flaw.js";
import { foundParts } from "../flaws/coordinates.js";
import { fittedFlaws } from "../flaws/fit-flaws.js";
import type { Linearised } from "../flaws/linearised.js";
import type { Fit } from "../search/assess.js";
import { fitsToNoise, isGood, systematicError } from "../search/fit.js";
import { highestHarmonic, type Truncation } from "../search/settle-harmonics.js";
import { slopeOf, valueOf } from "../unknowns.js";
import { formatNumber } from "../../format-number.js";
import { listed, percent } from "./wording.js";

/** Something in which the rig differs from its model, and which the data show. */
export interface Cause {
  /** The name of a flaw, or `harmonics`, `dead-channel` or `unexplained`. */
  id: string;
  /** A share, such as 0.01 for 1 %. Seconds for `delay`, and a count for `dead-channel`. */
  size: number;
  /** What differs, what that does to the result, and what to do. */
  message: string;
}

/** Odds of 150 to 1, which Kass and Raftery (1995) call very strong. Nine flaws are tried, and none may cry wolf. */
const CONVINCING = 10;
/** A flaw is not worth a word if it is below this share of its usual size, and moves no parameter by `NOTABLE_SHIFT`. */
const NOTABLE_SIZE = 0.25;
const NOTABLE_SHIFT = 0.01;

/** The largest relative change of an unknown between two points, among those that the data see. */
function largestShift(
  { evaluator, x }: Fit,
  from: Float64Array,
  to: Float64Array,
): { label: string; share: number } {
  const { unknowns } = evaluator.problem;
  const shares = unknowns.map((unknown, k) =>
    Math.abs(((to[k] - from[k]) * slopeOf(unknown, x[k])) / valueOf(unknown, x[k])),
  );
  const k = Math.max(indexOfLargest(shares.map((share) => (share < Infinity ? share : NaN))), 0);
  return { label: unknowns[k].label, share: shares[k] };
}

/** The fitted flaws that are both certain and large enough to matter, by the strength of the evidence. */
export function flawCauses(fit: Fit, linear: Linearised, setup: Setup): Cause[] {
  const { problem } = fit.evaluator;
  const fitted = fittedFlaws(fit);
  // A flaw must be needed beside those that an error of the solver could bring, whether they were fitted or not.
  const rivals = problem.flaws.filter((one) => fitted.includes(one) || one.flaw.solverError);
  const evidenceAmong = (all: readonly Allowance[], flaw: Allowance): number =>
    linear.evidence(all) - linear.evidence(all.filter((one) => one !== flaw));
  // Of two that look alike, each would hide the other. The usual one is named, unless the other is certain.
  const rivalsOf = ({ name }: Flaw): Allowance[] =>
    rivals.filter((one) => one.flaw.resembles !== name || evidenceAmong(rivals, one) > CONVINCING);
  const best = linear.best(fitted);
  // Under a misfit, any flaw may take up a little of it. One that is real takes up more than is left.
  const left = isGood(fit) ? 0 : (fit.cost * fit.pattern.correlation) / linear.costPerChiSquare;
  const described = fitted.map((one) => one.flaw.describe(foundParts(problem, one, fit.x), setup));
  const causes = fitted.flatMap((allowance: Allowance, i) => {
    const { flaw } = allowance;
    const others = fitted.filter((one) => one !== allowance);
    const evidence = evidenceAmong(rivalsOf(flaw), allowance);
    const { size, text, remedy = flaw.remedy } = described[i];
    const brought = described.reduce((sum, { brings }) => sum + (brings?.[flaw.name] ?? 0), 0);
    if (brought !== 0 && Math.abs(size - brought) < NOTABLE_SIZE * flaw.usualSize(setup)) return [];
    const { label, share } = largestShift(fit, best, linear.best(others));
    const isNotable = Math.abs(size) > NOTABLE_SIZE * flaw.usualSize(setup) || share > NOTABLE_SHIFT;
    const mayBeNamed = allowance.fitted !== "always" && Math.abs(size) >= (flaw.solverError ?? 0);
    if (!(mayBeNamed && evidence > Math.max(CONVINCING, left) && isNotable)) return [];
    const effect =
      share > NOTABLE_SHIFT / 10 ? `; left out, it would move ${label} by about ${percent(share)}` : "";
    return {
      evidence,
      id: flaw.name,
      size,
      message: `${text} This was allowed for${effect}. ${remedy}`,
    };
  });
  return causes
    .sort((a, b) => b.evidence - a.evidence)
    .map(({ id, size, message }) => ({ id, size, message }));
}

/** `iwan` is the fit with Iwan joints, whose last flaw is the microslip. */
export function microslipCause(iwan: Fit, ownLaw: Fit, setup: Setup): Cause {
  const { problem } = iwan.evaluator;
  const allowance = problem.flaws[problem.flaws.length - 1];
  const { size, text } = allowance.flaw.describe(foundParts(problem, allowance, iwan.x), setup);
  const values = problem.unknowns.map(
    (one, k) => `${one.label} = ${formatNumber(valueOf(one, iwan.x[k]), 3)}`,
  );
  const left = fitsToNoise(iwan) ? "the level of the noise" : percent(systematicError(iwan));
  const message =
    `${text} That law brings the misfit from ${percent(systematicError(ownLaw))} to ${left}, ` +
    `with ${listed(values)}. The values reported are those of your own law, and their intervals are widened to hold ` +
    `these. ${allowance.flaw.remedy}`;
  return { id: "microslip", size, message };
}

/** Above this share of a peak, the error from too few harmonics is worth a warning. */
const NOTABLE_TRUNCATION = 0.02;

/** Whether the harmonics that were left out err by much, or by as much as half of a misfit. */
export function lacksHarmonics(fit: Fit, { error, needed }: Truncation): boolean {
  const isShort = needed > highestHarmonic(fit.evaluator.problem);
  return isShort && (error > NOTABLE_TRUNCATION || (!isGood(fit) && 2 * error > systematicError(fit)));
}

export function harmonicsCause(fit: Fit, { error, needed }: Truncation): Cause {
  const message =
    `With harmonics up to ${highestHarmonic(fit.evaluator.problem)}, the model's own curves are off by about ${percent(error)} of their peak. ` +
    `The intervals are widened for it. Set \`solver.harmonics\` to ${needed}, or leave it out.`;
  return { id: "harmonics", size: error, message };
}

export function deadChannelCause(names: readonly string[]): Cause {
  const [subject, is] = names.length > 1 ? ["The channels", "are"] : ["The channel", "is"];
  const message =
    `${subject} ${listed(names.map((name) => `"${name}"`))} ${is} left out wherever there is no signal. ` +
    "Check the sensor, its cable and the reflective spot.";
  return { id: "dead-channel", size: names.length, message };
}

/** A channel or a sweep stands out where its squared error is this many times the mean of the others. */
const STANDS_OUT = 9;

/** The sweep or the channel in which most of the misfit lies, if there is one. */
function whereItLies({ evaluator, modelled }: Fit): string | undefined {
  const sums = { channel: new Map<string, number[]>(), sweep: new Map<string, number[]>() };
  evaluator.problem.observations.forEach((one, i) => {
    if (!isSweep(one)) return;
    const meanSquare = one.values.reduce((sum, value) => sum + (value * value || 0), 0) / one.values.length;
    one.values.forEach((value, at) => {
      const error = (value - modelled[i].values[at]) ** 2 / meanSquare;
      if (Number.isNaN(error)) return;
      const channel = one.channels[Math.floor(at / one.width) % one.channels.length];
      for (const [map, name] of [
        [sums.channel, channel],
        [sums.sweep, one.name],
      ] as const) {
        const [sum, count] = map.get(name) ?? [0, 0];
        map.set(name, [sum + error, count + 1]);
      }
    });
  });
  for (const [kind, map] of Object.entries(sums)) {
    const means = [...map.values()].map(([sum, count]) => sum / count);
    const worst = indexOfLargest(means);
    const rest = (means.reduce((a, b) => a + b, 0) - means[worst]) / (means.length - 1);
    if (means.length > 2 && means[worst] > STANDS_OUT * rest)
      return `the ${kind} "${[...map.keys()][worst]}"`;
  }
  return undefined;
}

export function unexplainedCause(fit: Fit, triedMicroslip: boolean): Cause {
  const size = systematicError(fit);
  const place = whereItLies(fit);
  const message = [
    `A misfit of ${percent(size)} is explained by no flaw that was allowed for${triedMicroslip ? ", nor by microslip" : ""}.`,
    place
      ? `Most of it lies in ${place}: check that measurement.`
      : "Check the model's structure and contact law, and whether each point had settled.",
  ].join(" ");
  return { id: "unexplained", size, message };
}
