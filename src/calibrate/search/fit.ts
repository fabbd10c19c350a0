import { isBackbone, isResponse, isSweep, type Observation, pointsOf } from "../data/observation.js";
import { flawPriors } from "../flaws/coordinates.js";
import { backboneMisfit } from "../intervals/backbone-error.js";
import { rmsError } from "../intervals/prediction-error.js";
import { uncertaintyOf } from "../intervals/uncertainty.js";
import { statedPriors } from "../unknowns.js";
import { type Prior, pullTo } from "./priors.js";
import { assess, type Fit } from "./assess.js";
import { descend } from "./descend.js";
import { Evaluator, type Problem } from "./evaluator.js";
import { thinProblem } from "./staged-start.js";

export const startOf = ({ unknowns }: Problem): Float64Array =>
  Float64Array.from(unknowns, ({ start }) => start);

export const pointsIn = (observations: readonly Observation[]): number =>
  observations.reduce((sum, one) => sum + pointsOf(one), 0);

/**
 * Natural frequencies alone may fit many models equally well. A move of 1 costs a 400th of one unit of χ², which
 * picks the model nearest to the start and shifts no value that the data fix.
 */
const PULL_TO_START = 0.05;

/** What is known beside the data, weighted against the cost as the errors of `fit` call for. */
export function priorsOf(fit: Fit, isBold: boolean = false): { priors: Prior[]; costPerChiSquare: number } {
  const { problem } = fit.evaluator;
  const pull = problem.observations.some(isResponse) ? [] : pullTo(startOf(problem), PULL_TO_START);
  const known = [...statedPriors(problem.unknowns), ...flawPriors(problem, fit.x)];
  if (known.length === 0) return { priors: pull, costPerChiSquare: 1 };
  const { costAgainstPriors: costPerChiSquare, widening } = uncertaintyOf(fit);
  const loosened = (isBold ? widening : 1) / Math.sqrt(costPerChiSquare);
  const weighted = known.map((prior) => ({ ...prior, sigma: loosened * prior.sigma }));
  return { priors: [...pull, ...weighted], costPerChiSquare };
}

/** How closely a fit is finished. Gains are in χ². */
export interface Finish {
  /** A descent ends when its next step promises less than this, or than `lastShare` of the cost if that is less. */
  lastGain: number;
  lastShare: number;
  /**
   * New weights and another descent follow one that gained more than this, under noise and under a misfit. Under noise,
   * an error that the channels share counts in each of them, since the next round may well remove it.
   */
  roundGain: { noise: number; misfit: number };
  rounds: number;
  /**
   * Weighs the priors as if the errors were noise. A misfit that the flaws have yet to take up otherwise counts for so
   * little that their priors hold them back, and the fit rests there.
   */
  isBold?: boolean;
  /** No round follows one that leaves less misfit than this. */
  enough?: number;
  /** Under a misfit, it takes new derivatives at every step, so that its end does not depend on its way. */
  isExact?: boolean;
}

/** To a tenth of a standard error. Under a misfit the weights move the answer more, and take longer to settle. */
const PLAIN: Finish = {
  lastGain: 0.01,
  lastShare: 1e-3,
  roundGain: { noise: 4, misfit: 0.03 },
  rounds: 8,
  isExact: true,
};
/** A solve of the whole wheel may cost a hundred times more. What a last step would still move widens the interval. */
const WHEEL: Finish = { lastGain: 0.5, lastShare: 0.01, roundGain: { noise: 30, misfit: 1 }, rounds: 8 };
/** For a fit that only finds the start of another. */
export const ROUGH: Finish = {
  lastGain: 20,
  lastShare: 0.02,
  roundGain: { noise: 1000, misfit: 5 },
  rounds: 8,
  isBold: true,
};

/** Gains and friction nearly cancel, with a curvature of a millionth of their own, which more damping would freeze. */
const FLAWED_DAMPING = 1e-6;

/** Descends and estimates the noise by turns, until the one no longer changes the other. */
export async function improve(start: Fit, wanted?: Finish): Promise<Fit> {
  const { evaluator, free } = start;
  const { unknowns, flaws } = evaluator.problem;
  const {
    lastGain,
    lastShare,
    roundGain,
    rounds,
    isBold = false,
    enough = 0,
    isExact = false,
  } = wanted ?? (flaws.some(({ flaw }) => flaw.perSector) ? WHEEL : PLAIN);
  let fit = start;
  for (let round = 0; round < rounds; round++) {
    const { priors, costPerChiSquare } = priorsOf(fit, isBold);
    const found = await descend(evaluator, fit.x, {
      ...{ measure: fit.scatter, free, priors, mostIterations: 20 + 5 * unknowns.length },
      tolerance: Math.min((lastGain * costPerChiSquare) / fit.cost, lastShare),
      firstDamping: flaws.length > 0 ? FLAWED_DAMPING : undefined,
      fresh: isExact && fit.pattern.span > 1,
    });
    const lowered = fit.cost - found.cost;
    fit = await assess(evaluator, found, free);
    const worthARound = fit.pattern.span > 1 ? roundGain.misfit * costPerChiSquare : roundGain.noise;
    if (!(lowered > worthARound) || systematicError(fit) < enough) break;
  }
  return fit;
}

/** A fit on few points first pays for itself where it leaves out three quarters of them. */
const WORTH_THINNING = 4;

/** The fit on every point at the study's resolution, from a start that is already near. */
export async function refine(
  problem: Problem,
  start: Float64Array,
  free: readonly number[] = [...start.keys()],
  before?: Evaluator,
): Promise<Fit> {
  const from = (own: Problem, x: Float64Array): Promise<Fit> =>
    assess(new Evaluator(own, {}, before), { x }, free);
  const thin = thinProblem(problem);
  const isLong = pointsIn(problem.observations) > WORTH_THINNING * pointsIn(thin.observations);
  const near = isLong
    ? (await improve(await from(thin, start), { ...(problem.flaws.length > 0 ? ROUGH : PLAIN), rounds: 2 })).x
    : start;
  return improve(await from(problem, near));
}

/** Errors of this share of the response are not taken for noise, however random they look: the model may be lost. */
const MOST_NOISE = 0.3;

/** Of the backbones, the largest part of the errors that repeats from point to point, or all of them where they are huge. */
function misfitOfBackbones({ evaluator, modelled }: Fit): number {
  const misfits = evaluator.problem.observations.flatMap((one, i) =>
    isBackbone(one) ? backboneMisfit(one, modelled[i].values) : [],
  );
  return Math.max(0, ...misfits.map(({ whole, systematic }) => (whole < MOST_NOISE ? systematic : whole)));
}

/** Whether the errors are no more than the scatter of the measurements. */
export function fitsToNoise(fit: Fit): boolean {
  return misfitOfBackbones(fit) === 0 && othersFitToNoise(fit);
}

function othersFitToNoise({ evaluator, pattern, cost, modelled }: Fit): boolean {
  const { observations } = evaluator.problem;
  if (pattern.failed.some(({ length }) => length > 0)) return false;
  // χ² of n stated errors stays below 2n + 2 at least 95 times in 100.
  if (!observations.some(isSweep)) return cost <= 2 * pointsIn(observations) + 2;
  return (
    pattern.span === 1 &&
    !pattern.wildRun &&
    pattern.atPeaks < NEGLIGIBLE_MISFIT &&
    rmsError(observations, modelled, pattern.wild) < MOST_NOISE
  );
}

/** The part of the errors that is not noise, as a share of the response. Noise does not repeat in the next point. */
export function systematicError(fit: Fit): number {
  return Math.max(misfitOfBackbones(fit), misfitOfOthers(fit));
}

function misfitOfOthers({ evaluator, modelled, pattern }: Fit): number {
  const others = [...modelled.keys()].filter((i) => !isBackbone(evaluator.problem.observations[i]));
  if (others.length === 0) return 0;
  const observations = others.map((i) => evaluator.problem.observations[i]);
  const errorWithout = (wild: number[][]): number =>
    rmsError(
      observations,
      others.map((i) => modelled[i]),
      wild,
    );
  if (pattern.wildRun || !observations.some(isSweep)) return errorWithout([]);
  const whole = errorWithout(others.map((i) => pattern.wild[i]));
  return whole < MOST_NOISE
    ? Math.max(whole * Math.sqrt(Math.max(pattern.correlation, 0)), pattern.atPeaks)
    : whole;
}

/** Half of the 1 % to which the solver keeps its harmonics. A misfit below it says nothing about the rig. */
const NEGLIGIBLE_MISFIT = 0.005;

/** The filters that follow a decay smooth its errors, and leave it about this far from the backbone of its own model. */
const NEGLIGIBLE_ON_BACKBONE = 0.04;

/** Whether nothing is left to explain. */
export function isGood(fit: Fit): boolean {
  if (misfitOfBackbones(fit) > NEGLIGIBLE_ON_BACKBONE) return false;
  if (othersFitToNoise(fit)) return true;
  const solved = fit.pattern.failed.every(({ length }) => length === 0);
  const hasFrequencies = fit.evaluator.problem.observations.some(({ kind }) => kind === "frequencies");
  return solved && !hasFrequencies && misfitOfOthers(fit) < NEGLIGIBLE_MISFIT;
}
