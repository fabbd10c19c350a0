import { isBare } from "../../sweep.js";
import { isSweep } from "../data/observation.js";
import type { Problem } from "../search/evaluator.js";
import { startOf } from "../search/fit.js";
import { approach, coarseEvaluator, stagedStart, withRole } from "../search/staged-start.js";
import { carried } from "./coordinates.js";
import { baseFrequency } from "./kinds/base-frequency.js";

/** A descent finds its way to a resonance that is no further off than this. */
const NEAR = 0.003;

/**
 * A start for the flaws, in place of `x`. No unknown can move the resonance of a bare sweep. Where that lies beside the
 * model's, a fit without flaws is lost, so the stages are gone through again at the frequency that it shows.
 */
export async function startFromBareSweeps(problem: Problem, x: Float64Array): Promise<Float64Array> {
  const shifted = { ...problem, flaws: problem.flaws.filter(({ flaw }) => flaw === baseFrequency) };
  const observations = problem.observations.filter((one) => isSweep(one) && isBare(one));
  if (shifted.flaws.length === 0 || observations.length === 0) return x;
  const start = Float64Array.of(...startOf(problem), 0);
  const k = start.length - 1;
  const free = [...withRole(problem.unknowns, "damping"), k];
  const bare = await approach(coarseEvaluator({ ...shifted, observations }), start, free);
  if (!(Math.abs(bare.x[k]) > NEAR)) return x;
  const staged = await stagedStart(shifted, bare.x);
  return staged.cost < Infinity ? carried(staged.x, shifted, problem) : x;
}
