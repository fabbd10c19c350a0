import { median } from "../../numerics/statistics.js";
import { isBare } from "../../sweep.js";
import { Evaluator } from "../search/evaluator.js";
import type { Fit } from "../search/assess.js";
import { refine } from "../search/fit.js";
import { isSweep, type Observation, type SweepObservation } from "../data/observation.js";
import { overallError, sweepError, type SweepError } from "./prediction-error.js";
import { valuesOf } from "../unknowns.js";

export interface CrossValidation {
  /** Each sweep as predicted by a fit without its level, with the values of that fit. */
  sweeps: (SweepError & { parameters: Record<string, number> })[];
  /** Over those sweeps. */
  rmsError: number;
}

/** Sweeps whose forces agree to this share are one level. */
const SAME_LEVEL = 0.02;

/** The sweeps with contacts, gathered by force level, from the lowest. */
export function levelsOf(observations: readonly Observation[]): SweepObservation[][] {
  const sweeps = observations.filter(isSweep).filter((sweep) => !isBare(sweep));
  const levels: SweepObservation[][] = [];
  for (const sweep of sweeps.sort((a, b) => median(a.forceN) - median(b.forceN))) {
    const last = levels.at(-1);
    if (last && median(sweep.forceN) < (1 + SAME_LEVEL) * median(last[0].forceN)) last.push(sweep);
    else levels.push([sweep]);
  }
  return levels;
}

/** Fits again without each level in turn, starting from `fit`, and predicts the level left out. */
export async function leaveOneLevelOut(fit: Fit): Promise<CrossValidation> {
  const { problem } = fit.evaluator;
  const folds = await Promise.all(
    levelsOf(problem.observations).map(async (level) => {
      const observations = problem.observations.filter(
        (one) => !level.some((sweep) => sweep === (one.kind === "overtones" ? one.sweep : one)),
      );
      const { x } = await refine({ ...problem, observations }, fit.x, fit.free, fit.evaluator);
      const predicted = await new Evaluator({ ...problem, observations: level }).at(x);
      return level.map((sweep, i) => ({
        ...sweepError(sweep, predicted[i]),
        parameters: valuesOf(problem.unknowns, x),
      }));
    }),
  );
  const sweeps = folds.flat();
  return {
    sweeps,
    rmsError: overallError(sweeps),
  };
}
