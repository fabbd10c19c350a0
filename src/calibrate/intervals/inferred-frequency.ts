import { isBare } from "../../sweep.js";
import { isResponse, type Observation } from "../data/observation.js";
import { indicesOf } from "../flaws/coordinates.js";
import { baseFrequency } from "../flaws/kinds/base-frequency.js";
import type { Linearised } from "../flaws/linearised.js";
import type { Fit } from "../search/assess.js";
import { type Contribution, uncorrected } from "./budget.js";
import { isPartlySeen } from "./unseen-blades.js";

/** Without it, the errors of k_t on flawed virtual rigs are 1.2 times their standard errors, and 1.5 times at low noise. */
const LEAST_ERROR = 0.0004;
/** Of the prior. Where blades were not measured, wheels whose frequencies are 1 % apart can fit equally well. */
const PARTLY_SEEN = 0.7;

/**
 * Where the driven wave was not measured bare, its frequency is inferred from fine details of the slipping curves. Those
 * make the misfit rugged, and its curvature at the fit overstates what they tell. So the frequency has a least error.
 */
export function inferredFrequency(fit: Fit, linear: Linearised, sectors: number): Contribution[] {
  const { problem } = fit.evaluator;
  const allowance = problem.flaws.find(({ flaw }) => flaw === baseFrequency);
  const loaded = problem.observations.filter((one) => isResponse(one) && !isBare(one));
  const showsBareWave = (one: Observation): boolean =>
    one.kind === "frequencies" ||
    (isBare(one) && loaded.some(({ conditions }) => conditions.engineOrder === one.conditions.engineOrder));
  if (!allowance || problem.observations.some(showsBareWave)) return [];
  const [index] = indicesOf(problem, [allowance]);
  const error = isPartlySeen(fit, sectors)
    ? PARTLY_SEEN * allowance.size
    : Math.min(LEAST_ERROR, allowance.size / 5);
  return [
    uncorrected(
      baseFrequency.name,
      linear.following.map((row) => error * row[index]),
    ),
  ];
}
