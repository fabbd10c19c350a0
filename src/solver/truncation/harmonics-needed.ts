import { inModel, type Model } from "../../model/model.js";
import { indexOfLargest } from "../../numerics/statistics.js";
import { prepareBalance } from "../balance/prepare.js";
import { predict, type PredictOptions, solvedOptions } from "../predict.js";
import { overallPart } from "../variation.js";
import { spreadOver, truncationOf } from "./harmonic-error.js";
import { highestOf, Ladder } from "./ladder.js";
import type { Probe } from "./probe.js";

export interface HarmonicsNeeded {
  /** The highest harmonic for an error of 1 % of the largest response. It is never below the present one. */
  harmonics: number;
  /** The estimated errors with that many and with the present harmonics. Null where they could not be found. */
  errorThen: number | null;
  errorNow: number | null;
}

/**
 * How many harmonics a prediction needs, from a few of its points. `start` makes it cheaper. Differences between
 * the sectors that a variation holds are left out: they hardly change the answer, and would take a whole wheel.
 */
export function harmonicsNeeded(model: Model, given: PredictOptions): HarmonicsNeeded {
  const variation = overallPart(given.variation);
  const options = { ...solvedOptions(given), variation, orders: [1], derivatives: [], byVariation: false };
  const { channels, states, slipping, converged } = predict(model, options);
  return inModel(model, () => {
    const balance = prepareBalance(model, options);
    const sizes = slipping.map((_, i) => channels.map(({ re, im }) => Math.hypot(re[i], im[i])));
    const heights = sizes.map((own) => Math.max(...own) || 0);
    const peak = heights[indexOfLargest(heights)];
    // A cubic spring is nonlinear although it never slips.
    const worthChecking = slipping.includes(true) ? slipping : converged;
    const nonlinear = [...worthChecking.keys()].filter((i) => worthChecking[i]);
    const top = nonlinear[indexOfLargest(nonlinear.map((i) => heights[i]))];
    const chosen = nonlinear.length > 0 ? new Set([top, ...spreadOver(nonlinear, balance)]) : [];
    const probes = [...chosen].map((i): Probe => ({
      frequencyHz: options.frequencyHz[i],
      forceN: options.forceN[i],
      state: states.subarray(i * balance.size, (i + 1) * balance.size),
      sizes: sizes[i],
      peak,
      keeps: options.held
        ? { outputs: options.held.outputs, amplitude: options.held.amplitude[i] }
        : "frequency",
    }));
    const { error, needed, neededError } = truncationOf(
      new Ladder(balance, options.samples),
      balance,
      probes,
    );
    return { harmonics: highestOf(needed), errorThen: neededError, errorNow: error };
  });
}
