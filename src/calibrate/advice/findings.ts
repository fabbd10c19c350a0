import { formatNumber } from "../../format-number.js";
import { isBare } from "../../sweep.js";
import type { Estimates, ParameterEstimate } from "../intervals/estimates.js";
import type { Fit } from "../search/assess.js";
import { fitsToNoise, isGood, pointsIn, startOf, systematicError } from "../search/fit.js";
import { freedomOf, isResponse, isSweep, magnitudes, pointsOf } from "../data/observation.js";
import { rmsError } from "../intervals/prediction-error.js";
import { coarseEvaluator, stagedStart } from "../search/staged-start.js";
import type { Uncertainty } from "../intervals/uncertainty.js";
import { listed, percent } from "./wording.js";

export interface FitQuality {
  /** Each sweep's error over its response, as a root mean square; wild points aside. */
  rmsError: number;
  /** Whether the errors are no more than the scatter of the measurements. */
  fitsToNoise: boolean;
  /** Between the errors of neighbouring points. */
  residualCorrelation: number;
  /** By how much correlated errors have widened the intervals. */
  widening: number;
  points: number;
  wildPoints: number;
  failedPoints: number;
  /** False if the search ran out of steps, or a point has no solution. */
  converged: boolean;
}

export function qualityOf(fit: Fit, { widening }: Uncertainty): FitQuality {
  const { observations } = fit.evaluator.problem;
  const { wild, failed, correlation } = fit.pattern;
  const failedPoints = failed.flat().length;
  return {
    rmsError: rmsError(observations, fit.modelled, wild),
    fitsToNoise: fitsToNoise(fit),
    residualCorrelation: correlation,
    widening,
    points: pointsIn(observations.filter(({ kind }) => kind !== "overtones")),
    wildPoints: wild.flat().length,
    failedPoints,
    converged: fit.converged === true && failedPoints === 0,
  };
}

/** What the data leave unsaid about one parameter; nothing if they fix it. */
function doubtAbout(estimate: ParameterEstimate): string | undefined {
  const { identifiable, open, atBound, actsWith, interval95, unit } = estimate;
  const [low, high] = interval95.map((value) => `${formatNumber(value, 3)}${unit ? ` ${unit}` : ""}`);
  if (identifiable) return undefined;
  if (open[0] && open[1]) {
    if (actsWith.length > 0) return `it acts only together with ${actsWith.join(", ")}`;
    return atBound
      ? `it sits on its ${atBound} bound, and the data give it no interval`
      : "any value within its bounds fits as well";
  }
  const partners = actsWith.length > 0 ? `; it acts together with ${actsWith.join(", ")}` : "";
  const near = Math.abs(interval95[1] - interval95[0]) < 0.3 * Math.abs(estimate.value);
  if (atBound && near) return `it sits on its ${atBound} bound, so the best value may lie beyond${partners}`;
  const sits = atBound ? `it sits on its ${atBound} bound, and ` : "";
  if (open[1]) return `${sits}the data give only a lower bound, ${low}${partners}`;
  if (open[0]) return `${sits}the data give only an upper bound, ${high}${partners}`;
  return `the data allow anything from ${low} to ${high}${partners}`;
}

/** Misfits, as shares of the response, up to which a model counts as close, and as usable. */
const MISFIT = { close: 0.03, usable: 0.25 };

/** Where the complex values fit badly, and no flaw mends that, says so if the magnitudes alone fit far better. */
export async function aboutThePhases(
  { evaluator: { problem }, modelled }: Fit,
  flawed: Fit,
): Promise<string[]> {
  if (isGood(flawed) || systematicError(flawed) < MISFIT.close) return [];
  const whole = rmsError(problem.observations, modelled);
  const hasBoth = problem.observations.some((one) => isSweep(one) && freedomOf(one) === 2);
  if (whole < 0.5 || !hasBoth) return [];
  const observations = problem.observations
    .filter((one) => !(isSweep(one) && one.phaseOnly))
    .map((one) => ({
      ...one,
      width: 1 as const,
      values: magnitudes(one, one.values),
    }));
  const sizes = { ...problem, flaws: [], observations };
  const coarse = coarseEvaluator(sizes);
  const best = await coarse.tryAt((await stagedStart(sizes, startOf(problem))).x);
  if (!best || rmsError(coarse.problem.observations, best) > whole / 3) return [];
  return [
    "The phases do not match, though the magnitudes can. Check the sensor's sign and whether a lag counts as " +
      "positive (--conjugate), or set `compare: magnitude`.",
  ];
}

/** Names each sweep that was driven by a force, and is matched to a motion on which no such rig can stay. */
export async function aboutStability({ evaluator, x }: Fit): Promise<string[]> {
  const found = await Promise.all(
    evaluator.problem.observations.map(async (one, i) => {
      if (!isSweep(one) || one.held || isBare(one)) return [];
      const { unstable = [] } = (await evaluator.check(i, x, "stability")) ?? {};
      if (unstable.length === 0) return [];
      const hz = unstable.map((point) => one.frequencyHz[point]);
      const ends = new Set([Math.min(...hz), Math.max(...hz)].map((end) => formatNumber(end, 5)));
      return (
        `${one.name}: the model's motion is unstable at ${[...ends].join(" to ")} Hz, so a rig driven by a steady force could not ` +
        "have shown it. Check those points, or say that the response was held."
      );
    }),
  );
  return found.flat();
}

function aboutTheMisfit(fit: Fit, { rmsError: left, widening }: FitQuality): string {
  if (!fit.evaluator.problem.observations.some(isResponse))
    return `The model misses the frequencies by ${percent(left)}, more than their stated uncertainty, so the intervals are widened.`;
  const widened = widening > 1 ? ` The intervals are ${formatNumber(widening, 2)} times wider for it.` : "";
  const misfit = systematicError(fit);
  if (misfit < MISFIT.close)
    return `The model is close, but does not fit to noise level: ${percent(left)} of the response is left.${widened}`;
  if (misfit < MISFIT.usable)
    return `The model does not fit to noise level: ${percent(left)} of the response is left.${widened} The values hold for this model only.`;
  return `The model does not describe these measurements: it is off by ${percent(misfit)} of the response. Do not use these values or their intervals.`;
}

function aboutTheFit(fit: Fit, quality: FitQuality): string[] {
  const { points, wildPoints, failedPoints } = quality;
  const lost = fit.evaluator.problem.observations.filter(
    (one, i) => 2 * fit.pattern.wild[i].length > pointsOf(one),
  );
  return [
    !fit.converged && "The search ended before it had settled: these may not be the best values.",
    failedPoints > 0 &&
      `The solver found no solution at ${failedPoints} of ${points} points. They count as misfit.`,
    !isGood(fit) && aboutTheMisfit(fit, quality),
    wildPoints > 0 &&
      `${wildPoints} of ${points} points lie far from the model, and had little say in the fit.`,
    lost.length > 0 && `That is most of ${listed(lost.map(({ name }) => `"${name}"`))}.`,
  ].filter((finding) => typeof finding === "string");
}

const NO_NOISE =
  "The sweeps hold no more values than there are parameters to fit to them. Their noise cannot be estimated, so no " +
  "parameter has an interval. Measure more points.";

/** In plain words, everything that a reader should know before using the values. */
export function findingsOf(
  fit: Fit,
  uncertainty: Uncertainty,
  { parameters, combinations }: Estimates,
): string[] {
  if (!uncertainty.noiseKnown) return [NO_NOISE];
  const quality = qualityOf(fit, uncertainty);
  const { unknowns } = fit.evaluator.problem;
  const slipping = fit.modelled.flatMap((one) => one.slipping);
  const remedyFor = ({ open }: ParameterEstimate): string => {
    if (open[0] && (!quality.fitsToNoise || quality.wildPoints > 0) && slipping.length > 0)
      return " As the model also misses some points, the contacts may slip sooner than its lower bound allows: lower it.";
    return slipping.length > 0 && !slipping.includes(true)
      ? ` Nothing slips; measure at a ${fit.evaluator.problem.observations.some(isSweep) ? "higher force" : "larger amplitude"}.`
      : "";
  };
  const doubts = unknowns.flatMap(({ label, role }) => {
    const doubt = doubtAbout(parameters[label]);
    const remedy = role === "friction" ? remedyFor(parameters[label]) : "";
    return doubt ? `${label} is not identifiable: ${doubt}.${remedy}` : [];
  });
  const products = combinations.map(
    ({ formula, value, interval95: [low, high] }) =>
      `The data do fix ${formula}: ${formatNumber(value)} (${formatNumber(low)} to ${formatNumber(high)}).`,
  );
  return [...aboutTheFit(fit, quality), ...doubts, ...products];
}
