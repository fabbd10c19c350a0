import type { NormalEquations } from "../../numerics/bounded-step.js";
import { leastSquaresAsync } from "../../numerics/least-squares.js";
import { limitsOf } from "../flaws/coordinates.js";
import type { Evaluator, Modelled } from "./evaluator.js";
import { costOf, equationsOf, type Measure } from "./misfit.js";
import { addPriors, costOfPriors, type Prior } from "./priors.js";

/** A point of the search. The cost is that of the data alone, and infinite where the values make no model. */
export interface Found {
  x: Float64Array;
  cost: number;
  converged?: boolean;
}

export interface DescentOptions {
  measure: Measure;
  /** The coordinates that may move; all unless given. */
  free?: readonly number[];
  mostIterations: number;
  /** It ends when a step promises less than this share of the cost. */
  tolerance: number;
  priors?: readonly Prior[];
  firstDamping?: number;
  /** Takes new derivatives at every step. Old ones move the minimum in proportion to the misfit that is left there. */
  fresh?: boolean;
}

export const lowestOf = <T extends Found>(found: readonly T[]): T =>
  found.reduce((best, next) => (next.cost < best.cost ? next : best));

export async function costAt(evaluator: Evaluator, x: Float64Array, measure: Measure): Promise<Found> {
  const modelled = await evaluator.tryAt(x);
  const cost = modelled ? costOf(evaluator.problem.observations, modelled, measure) : NaN;
  return { x, cost: Number.isNaN(cost) ? Infinity : cost };
}

/** Bounded Levenberg-Marquardt from `start`, on the cost of the data and the priors together. */
export async function descend(
  evaluator: Evaluator,
  start: Float64Array,
  options: DescentOptions,
): Promise<Found> {
  const { observations } = evaluator.problem;
  const { measure, free = [...start.keys()], priors = [], mostIterations, tolerance, firstDamping } = options;
  let modelled: Modelled[] | undefined;
  async function residuals(x: Float64Array): Promise<Float64Array | undefined> {
    modelled = await evaluator.tryAt(x, free, options.fresh);
    if (!modelled) return undefined;
    return Float64Array.of(costOf(observations, modelled, measure), costOfPriors(priors, x)).map(Math.sqrt);
  }
  function jacobian(x: Float64Array): Promise<NormalEquations | undefined> {
    const equations = modelled && equationsOf(observations, modelled, measure);
    if (equations) addPriors(equations, priors, x);
    return Promise.resolve(equations);
  }
  const limits = limitsOf(evaluator.problem);
  const fit = await leastSquaresAsync({ residuals, jacobian }, start, {
    lower: limits.map(({ lower }, k) => (free.includes(k) ? lower : start[k])),
    upper: limits.map(({ upper }, k) => (free.includes(k) ? upper : start[k])),
    ...{ longestStep: 1, mostIterations, tolerance, firstDamping },
  });
  if (!fit) return { x: start, cost: Infinity, converged: false };
  return { x: fit.x, cost: fit.residuals[0] ** 2, converged: fit.converged };
}
