import { boundedStep } from "../../numerics/bounded-step.js";
import { dot } from "../../numerics/vector.js";
import { assess, type Fit } from "../search/assess.js";
import { lowestOf } from "../search/descend.js";
import { Evaluator, type Modelled } from "../search/evaluator.js";
import { improve, priorsOf, ROUGH } from "../search/fit.js";
import { costOf, equationsOf } from "../search/misfit.js";
import { addPriors, costOfPriors } from "../search/priors.js";
import { indicesOf, limitsOf } from "./coordinates.js";
import { higherModes } from "./kinds/higher-modes.js";
import { linearise } from "./linearised.js";

/** Where the higher modes are tried, in standard deviations of their prior. */
const TRIED = [-1.8, -1.2, -0.8, -0.4, 0, 0.4, 0.8, 1.2, 1.8];
/** Unless the data leave less than this share of the prior's variance, there are no ripples to mismatch. */
const SEEN = 0.5;

/**
 * A ripple of the model may have been matched to the wrong one of the data, and no descent gets out of that. So the
 * higher modes are tried at other frequencies. The search goes on from the one that promises most, and is kept if it
 * ends lower.
 */
export async function tryOtherRipples(fit: Fit): Promise<Fit> {
  const { evaluator, scatter, free } = fit;
  const { problem, simplification } = evaluator;
  const allowance = problem.flaws.find(({ flaw }) => flaw === higherModes);
  if (!allowance) return fit;
  const [k] = indicesOf(problem, [allowance]);
  const [variances] = linearise(fit).solve(problem.flaws, [fit.x.map((_, j) => Number(j === k))]);
  if (variances[k] > SEEN * allowance.size ** 2) return fit;

  const { priors, costPerChiSquare } = priorsOf(fit);
  const limits = limitsOf(problem);
  const costAt = (x: Float64Array, modelled: readonly Modelled[]): number =>
    costOf(problem.observations, modelled, scatter) + costOfPriors(priors, x);

  /** One step of all other coordinates from `x`, by the fit's own derivatives, and the cost that it promises. */
  function forecast(x: Float64Array, solved: readonly Modelled[]): { x: Float64Array; cost: number } {
    const modelled = fit.modelled.map((one, i) => ({ ...one, values: solved[i].values }));
    const equations = equationsOf(problem.observations, modelled, scatter);
    addPriors(equations, priors, x);
    const [least, most] = (["lower", "upper"] as const).map((side) =>
      x.map((value, j) => (j !== k && free.includes(j) ? limits[j][side] - value : 0)),
    );
    const step = boundedStep(equations, new Float64Array(x.length), least, most);
    return {
      x: x.map((value, j) => value + step[j]),
      cost: costAt(x, modelled) + dot(step, equations.gradient),
    };
  }

  const here = forecast(fit.x, fit.modelled);
  const others = await Promise.all(
    TRIED.map(async (deviations) => {
      const x = fit.x.with(k, deviations * allowance.size);
      const solved = await new Evaluator(problem, simplification, evaluator).tryAt(x);
      return solved ? [forecast(x, solved)] : [];
    }),
  );
  const best = lowestOf([here, ...others.flat()]);
  if (!(best.cost < here.cost - costPerChiSquare)) return fit;
  const found = await improve(
    await assess(new Evaluator(problem, simplification, evaluator), best, free),
    ROUGH,
  );
  return costAt(found.x, found.modelled) < costAt(fit.x, fit.modelled) ? found : fit;
}
