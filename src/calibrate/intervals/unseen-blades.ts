import { NORMAL_QUANTILE, studentQuantile } from "../../numerics/covariance.js";
import { seededRandom } from "../../numerics/random.js";
import { isSweep } from "../data/observation.js";
import { limitsOf } from "../flaws/coordinates.js";
import type { Linearised } from "../flaws/linearised.js";
import { Evaluator, linearChange, type Modelled } from "../search/evaluator.js";
import type { Fit } from "../search/assess.js";
import { type Contribution, shiftUnder, uncorrected } from "./budget.js";

/** Eight draws give a standard deviation to a quarter of itself. */
const DRAWS = 8;

/** Whether some blades' motion was not measured, or only its size. The differences between sectors then stay open. */
export function isPartlySeen({ evaluator: { problem } }: Fit, sectors: number): boolean {
  return (
    problem.flaws.some(({ flaw }) => flaw.perSector) &&
    problem.observations
      .filter(isSweep)
      .some(({ width, channels, phaseOnly }) => width === 1 || phaseOnly || 2 * channels.length < sectors)
  );
}

/** What the model does at `x` beyond its first order about the fit. */
function remainder({ modelled, x: from }: Fit, x: Float64Array, at: readonly Modelled[]): Float64Array[] {
  return modelled.map((one, i) =>
    linearChange(one, from, x).map((change, entry) => at[i].values[entry] - one.values[entry] - change),
  );
}

/**
 * Differences between sectors have no first-order effect on their mean, but they have one of second order. Where the
 * data leave them open, wheels are drawn that fit as well to first order, and are solved in full. What the fit would
 * make of the remainder is added to the intervals (the Monte Carlo method of JCGM 101, for that part alone).
 */
export async function unseenBlades(fit: Fit, linear: Linearised, sectors: number): Promise<Contribution[]> {
  if (!isPartlySeen(fit, sectors)) return [];
  const { problem } = fit.evaluator;
  const random = seededRandom(problem.settings.seed);
  const limits = limitsOf(problem);
  const drawn = Array.from({ length: DRAWS }, () =>
    linear.draw(random).map((value, k) => Math.min(Math.max(value, limits[k].lower), limits[k].upper)),
  );
  const shifts = await Promise.all(
    drawn.map(async (x) => {
      const at = await new Evaluator(problem).tryAt(x);
      return at ? [shiftUnder(fit, linear, remainder(fit, x, at))] : [];
    }),
  );
  const found = shifts.flat();
  // So few draws leave the variance itself uncertain, which Student's quantile allows for.
  const weight =
    studentQuantile(0.975, Math.max(found.length, 1)) / NORMAL_QUANTILE / Math.sqrt(found.length);
  return found.map((shift) =>
    uncorrected(
      "unseen-blades",
      shift.map((value) => weight * value),
    ),
  );
}
