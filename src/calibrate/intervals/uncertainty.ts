import { gramMatrix } from "../../numerics/bounded-step.js";
import { dot } from "../../numerics/vector.js";
import {
  type Covariance,
  covarianceOf,
  NORMAL_QUANTILE,
  studentQuantile,
} from "../../numerics/covariance.js";
import type { Fit } from "../search/assess.js";
import { freedomOf, isSweep, typicalPeak } from "../data/observation.js";
import { standardErrors } from "./residual-pattern.js";

/** What the data tell of the unknowns with the flaws held, to first order. */
export interface Uncertainty {
  /** JᵀJ over the variance of the errors, correlation allowed for, and the study's priors. */
  information: number[][];
  /** A 95 % interval is so many standard errors either way. */
  quantile: number;
  /** By how much correlated errors have widened the intervals. */
  widening: number;
  /** The variance of an error over what the noise law says, correlation allowed for. */
  variance: number;
  /** The rise of the cost that one unit of χ² amounts to. */
  costPerChiSquare: number;
  /** The same where the data are weighed against priors. It takes them for no finer than the solver is. */
  costAgainstPriors: number;
  /** False where the sweeps hold no more values than there are unknowns to take them up. */
  noiseKnown: boolean;
}

/** The derivatives are differences that hold to a few parts in 100,000. The square of that is no information. */
const UNSEEN = 1e-9;

/** Coordinates are alike in scale, so one whose effect is 1e-8 of another's has none but rounding. */
export function covarianceOfUnknowns(information: readonly ArrayLike<number>[]): Covariance {
  const largest = Math.max(...information.map((row, k) => row[k]));
  const acts = information.map((row, k) => row[k] > 1e-16 * largest);
  return covarianceOf(
    information.map((row, i) => Array.from(row, (entry, j) => (acts[i] && acts[j] ? entry : 0))),
    UNSEEN,
  );
}

/** Sums over the entries that are not wild, for Huber's covariance of a robust fit. */
interface Sums {
  count: number;
  pull: number;
  stiffness: number;
  gram: Float64Array[];
  /** Per unknown, the squared pull on it, summed entry by entry and point by point. */
  apart: Float64Array;
  together: Float64Array;
  /** The sweeps' own share of `count` and of `gram`. */
  sweeps: { count: number; gram: Float64Array[] };
}

function addObservation(sums: Sums, fit: Fit, index: number): void {
  const observation = fit.evaluator.problem.observations[index];
  const { width, channels } = observation;
  const freedom = freedomOf(observation);
  const { sigma } = fit.scatter[index];
  const { errors, wildness } = standardErrors(observation, fit.modelled[index], fit.scatter[index]);
  const slopes = fit.modelled[index].slopes.slice(0, sums.gram.length);
  const pulls = new Float64Array(errors.length);
  const columns = slopes.map(() => new Float64Array(errors.length));
  for (let entry = 0; entry < wildness.length; entry++) {
    const u = wildness[entry];
    if (!(u < 1)) continue;
    sums.count += freedom;
    if (isSweep(observation)) sums.sweeps.count += freedom;
    sums.stiffness += freedom / (1 + u) - (2 * u) / (1 + u) ** 2;
    for (let at = entry * width; at < (entry + 1) * width; at++) {
      pulls[at] = errors[at] / (1 + u);
      for (let k = 0; k < slopes.length; k++) columns[k][at] = (slopes[k]?.[at] ?? 0) / sigma[entry] || 0;
    }
  }
  sums.pull += dot(pulls, pulls);
  const gram = gramMatrix(columns);
  for (const total of isSweep(observation) ? [sums.gram, sums.sweeps.gram] : [sums.gram])
    gram.forEach((row, i) => row.forEach((entry, j) => (total[i][j] += entry)));
  columns.forEach((column, k) => {
    const norm = gram[k][k] || 1;
    for (let at = 0; at < errors.length;) {
      let atPoint = 0;
      for (let c = 0; c < channels.length; c++, at += width) {
        const own = column[at] * pulls[at] + (width === 2 ? column[at + 1] * pulls[at + 1] : 0);
        sums.apart[k] += (own * own) / norm;
        atPoint += own;
      }
      sums.together[k] += (atPoint * atPoint) / norm;
    }
  });
}

/** The ratio scatters by about 0.2 around 1 where some 50 points carry the fit. This is two of those above it. */
const CHANNELS_AGREE = 1.4;

/** How many channels of a point tell no more than one: an error of the force, or of the model, is common to them. */
function channelSpan({ apart, together }: Sums): number {
  const total = (values: Float64Array): number => values.reduce((a, b) => a + b, 0);
  const span = total(together) / total(apart);
  return span > CHANNELS_AGREE ? span : 1;
}

/** The solver's samples and harmonics leave errors of about this share of the peak, which are no evidence of a flaw. */
const FINEST_ERROR = 1e-3;

/** The cost per χ² at which the sweeps' errors would be `FINEST_ERROR` of their peaks. */
function finestCost({ evaluator, scatter }: Fit): number {
  const shares = evaluator.problem.observations.flatMap((one, i) =>
    isSweep(one) ? scatter[i].sigma.reduce((a, b) => Math.max(a, b)) / typicalPeak(one) : [],
  );
  return shares.length > 0 ? (FINEST_ERROR / Math.max(...shares)) ** 2 : 0;
}

/** Exact data fit better than the least scale of the noise law. Intervals then stay a tenth of that scale wide. */
const LEAST_VARIANCE = 1e-2;

export function uncertaintyOf(fit: Fit): Uncertainty {
  const { unknowns, observations } = fit.evaluator.problem;
  const zeros = (): Float64Array => new Float64Array(unknowns.length);
  const sums: Sums = {
    ...{ count: 0, pull: 0, stiffness: 0, gram: unknowns.map(zeros), apart: zeros(), together: zeros() },
    sweeps: { count: 0, gram: unknowns.map(zeros) },
  };
  observations.forEach((_, index) => addObservation(sums, fit, index));
  const hasSweeps = observations.some(isSweep);
  // The noise is that of the sweeps, so only their own values count towards knowing it.
  const { count, gram } = hasSweeps ? sums.sweeps : sums;
  const left = count - (unknowns.length - covarianceOfUnknowns(gram).unseen.length);
  // A flaw's prior holds it in part, so the flaws are not taken to use up more than half of what is left.
  const freedom = left - Math.min(fit.free.length - unknowns.length, left / 2);
  const span = fit.pattern.span * channelSpan(sums);
  const slope = sums.stiffness / sums.count;
  let variance = (span * sums.pull) / (freedom + sums.count - count) / slope ** 2;
  let quantile = studentQuantile(0.975, Math.max(freedom / span, Math.min(freedom, 2)));
  // Natural frequencies and backbones bring their own scatter, and it is never taken for less.
  if (!hasSweeps && !(freedom >= 1 && quantile ** 2 * variance > NORMAL_QUANTILE ** 2))
    [variance, quantile] = [1, NORMAL_QUANTILE];
  const noiseKnown = variance >= 0 && quantile < Infinity;
  if (!noiseKnown) [variance, quantile] = [Infinity, NORMAL_QUANTILE];
  variance = Math.max(variance, LEAST_VARIANCE);
  const information = sums.gram.map((row) => Array.from(row, (entry) => entry / variance));
  unknowns.forEach(({ prior }, k) => (information[k][k] += prior ? 1 / prior.sigma ** 2 : 0));
  const costPerChiSquare = variance * slope;
  return {
    ...{ information, quantile, widening: Math.sqrt(span), variance, costPerChiSquare, noiseKnown },
    costAgainstPriors: Math.max(noiseKnown ? costPerChiSquare : 0, finestCost(fit)),
  };
}
