import { median } from "../../numerics/statistics.js";
import type { Resolution } from "../../solver/balance/harmonics.js";
import { conditionsKey } from "../../sweep.js";
import { pullTo } from "./priors.js";
import { costAt, descend, type Found, lowestOf } from "./descend.js";
import { Evaluator, type Problem } from "./evaluator.js";
import {
  backboneAt,
  isBackbone,
  isResponse,
  isSweep,
  type Observation,
  partOf,
  thinned,
  typicalPeak,
} from "../data/observation.js";
import { coordinateOf, type Unknown } from "../unknowns.js";

/** Where the search stood after one of its stages. */
export interface Stage {
  name: string;
  x: Float64Array;
}

/** A study that asks for many samples wants a misfit without ripples, and so does its search. */
const coarseOf = ({ settings }: Problem): Resolution => ({
  harmonics: 1,
  samples: Math.max(32, (settings.solver.samples ?? 0) >> 1),
});
/** A move of 1 costs as much as an error of 1 % in one point, so what the data do not fix stays where it was. */
const PULL = 0.01;
/** In coordinates: a factor of 1.65. A descent finds its way from half a step off. */
const SCAN_STEP = 0.5;
/** The search takes about 80 points in all, and from each sweep enough for half a dozen to lie on its peak. */
const THIN = { inAll: 80, perSweep: 16 };

/** The problem on few points and without higher harmonics, for the search. */
export function thinProblem(problem: Problem): Problem {
  const observations = problem.observations.filter(({ kind }) => kind !== "overtones");
  const count = Math.max(THIN.perSweep, Math.ceil(THIN.inAll / observations.length));
  return {
    ...problem,
    observations: observations.map((one) => thinned(one, isBackbone(one) ? THIN.perSweep : count)),
  };
}

/** Few points and one harmonic: the ground on which starts are compared. */
export const coarseEvaluator = (problem: Problem): Evaluator =>
  new Evaluator(thinProblem(problem), coarseOf(problem));

export const withRole = (unknowns: readonly Unknown[], role: Unknown["role"]): number[] =>
  [...unknowns.keys()].filter((k) => unknowns[k].role === role);

export const within = ({ lower, upper }: Unknown, value: number): number =>
  Math.min(Math.max(value, lower), upper);

/** Under each set of conditions, the sweep most likely to be stuck: that of the lowest force. Of a backbone, its lowest points. */
function quietest(observations: readonly Observation[]): Observation[] {
  const level = (one: Observation): number => (isSweep(one) ? median(one.forceN) : 0);
  const key = (one: Observation): string => one.kind + conditionsKey(one.conditions);
  const ascending = observations.toSorted((a, b) => level(a) - level(b) || typicalPeak(a) - typicalPeak(b));
  return ascending
    .filter((one) => ascending.find((other) => key(other) === key(one)) === one)
    .map((one) => (isBackbone(one) ? backboneAt(one, [...one.displacement.keys()].slice(0, 3)) : one));
}

function dampingFromBandwidth({ unknowns, observations }: Problem, x: Float64Array): Float64Array {
  const ofBackbones = observations.filter(isBackbone).flatMap(({ values }) => [...partOf(values, 1)]);
  const ofSweeps = observations.filter(isSweep).map(({ bandwidthZeta }) => bandwidthZeta ?? NaN);
  const zeta = Math.min(...[...ofSweeps, ...ofBackbones].filter((value) => value > 0));
  const known = (unknown: Unknown): boolean => unknown.role === "damping" && unknown.unit === "" && zeta < 1;
  return x.map((old, k) =>
    k < unknowns.length && known(unknowns[k]) ? within(unknowns[k], coordinateOf(unknowns[k], zeta)) : old,
  );
}

async function scan(evaluator: Evaluator, x: Float64Array, k: number): Promise<Float64Array> {
  const { lower, upper } = evaluator.problem.unknowns[k];
  const steps = Math.min(Math.ceil((upper - lower) / SCAN_STEP), 12);
  const values = Array.from({ length: steps }, (_, i) => lower + ((i + 0.5) * (upper - lower)) / steps);
  const apart = (value: number): Promise<Found> =>
    costAt(new Evaluator(evaluator.problem, evaluator.simplification), x.with(k, value), "log");
  return lowestOf(await Promise.all([x[k], ...values].map(apart))).x;
}

/**
 * Lowers a friction parameter from its upper bound until the fit has clearly worsened. While everything sticks
 * it has no effect and no descent can move it, so the value chosen is always one at which something slips.
 */
async function scanFriction(evaluator: Evaluator, x: Float64Array, k: number): Promise<Float64Array> {
  const { lower, upper } = evaluator.problem.unknowns[k];
  const at = (value: number): Promise<Found> => costAt(evaluator, x.with(k, value), "log");
  const top = await at(upper);
  const isFlat = ({ cost }: Found): boolean => Math.abs(cost - top.cost) <= 1e-9 * top.cost;
  const slipping: Found[] = [];
  let stuckDownTo = upper;
  const step = Math.max(SCAN_STEP, (upper - lower) / 24);
  for (let value = upper - 1e-3; value > lower - step; value -= step) {
    const found = await at(Math.max(value, lower));
    if (isFlat(found)) stuckDownTo = found.x[k];
    else slipping.push(found);
    // Deep slip is the slowest to solve, so the scan ends once it has clearly passed its best.
    const recent = slipping.slice(-2).map(({ cost }) => cost);
    if (slipping.length > 2 && Math.min(...recent) > 1.5 * lowestOf(slipping).cost) break;
  }
  if (slipping.length === 0) return x;
  // Where slip hardly beats sticking, the best value lies within the step in which slip sets in. Halve that step.
  const isNearOnset = stuckDownTo < upper && lowestOf(slipping).cost > 0.8 * top.cost;
  let slipsAt = slipping[0].x[k];
  for (let count = 0; isNearOnset && count < 4; count++) {
    const found = await at((slipsAt + stuckDownTo) / 2);
    if (isFlat(found)) stuckDownTo = found.x[k];
    else {
      slipsAt = found.x[k];
      slipping.push(found);
    }
  }
  return lowestOf(slipping).x;
}

function settle(evaluator: Evaluator, x: Float64Array, free?: number[]): Promise<Found> {
  return descend(evaluator, x, {
    measure: "log",
    free,
    priors: pullTo(x, PULL),
    mostIterations: 15 + 3 * x.length,
    tolerance: 3e-3,
  });
}

/** Brings the peaks together, however far apart they are, and then settles. */
export async function approach(evaluator: Evaluator, x: Float64Array, free?: number[]): Promise<Found> {
  const near = await descend(evaluator, x, {
    measure: "inverse",
    free,
    priors: pullTo(x, PULL),
    mostIterations: 15,
    tolerance: 0.02,
  });
  return settle(evaluator, near.x, free);
}

/** Fits the quietest sweeps with every contact stuck, which is linear and costs little. */
async function fitStuck(problem: Problem, x: Float64Array): Promise<Float64Array> {
  const { unknowns, observations } = problem;
  const free = [...unknowns.keys()].filter((k) => unknowns[k].role !== "friction");
  if (free.length === 0) return x;
  const linear = new Evaluator(thinProblem({ ...problem, observations: quietest(observations) }), {
    ...coarseOf(problem),
    stuck: true,
  });
  const direct = await approach(linear, x, free);
  let scanned = x;
  const stiffnesses = withRole(unknowns, "contact-stiffness");
  for (const k of stiffnesses.length > 0 ? stiffnesses : withRole(unknowns, undefined)) {
    scanned = await scan(linear, scanned, k);
  }
  const other = await approach(linear, scanned, free);
  // Where both fit alike, the one that began at the user's own values is kept.
  return other.cost < 0.9 * direct.cost ? other.x : direct.x;
}

/** The first guess of friction. It comes from the force map where the model has one nonlinear coordinate. */
export async function fitSlipping(coarse: Evaluator, start: Float64Array): Promise<Stage> {
  const frictions = withRole(coarse.problem.unknowns, "friction");
  const map = new Evaluator(coarse.problem, { ...coarseOf(coarse.problem), mapped: true });
  // The force map knows no flaws.
  const mayMap = frictions.length > 0 && coarse.problem.flaws.length === 0;
  const byMap = mayMap && (await map.tryAt(start))?.some(({ mapped }) => mapped) === true;
  let x = start;
  for (const k of frictions) x = await scanFriction(byMap ? map : coarse, x, k);
  return { name: `friction from the slipping curves${byMap ? ", by the force map" : ""}`, x };
}

/** Grossi's order (ch. 15): ζ from the bandwidth, k_t from the stuck curve, μ from the slipping ones; then all. */
export async function stagedStart(
  problem: Problem,
  start: Float64Array,
): Promise<Found & { stages: Stage[] }> {
  const coarse = coarseEvaluator(problem);
  if (!problem.observations.some(isResponse)) return { ...(await settle(coarse, start)), stages: [] };
  const damped = dampingFromBandwidth(problem, start);
  const stuck = await fitStuck(problem, damped);
  const slipping = await fitSlipping(coarse, stuck);
  const stages = [
    { name: "damping from the bandwidth", x: damped },
    { name: "stiffness from the stuck curve", x: stuck },
    slipping,
  ];
  return { ...(await settle(coarse, slipping.x)), stages };
}
