import { costOfPriors } from "../search/priors.js";
import { descend, type Found } from "../search/descend.js";
import { Evaluator } from "../search/evaluator.js";
import type { Fit } from "../search/assess.js";
import { statedPriors } from "../unknowns.js";
import type { Uncertainty } from "./uncertainty.js";

/** One unknown held at `coordinate`, with the others fitted again: how far χ² rises. */
export interface ProfilePoint {
  coordinate: number;
  rise: number;
}

/** Where the likelihood of one unknown leaves the 95 % region on either side; null if not before the bound. */
export interface Profile {
  points: ProfilePoint[];
  limits: [number | null, number | null];
}

/** In half-widths of the interval. */
const FAR = 2;
/** In coordinates: a factor of 1.65. A long step of friction lands in deep slip, which is the slowest to solve. */
const LONGEST_FRICTION_STEP = 0.5;
/** A limit is not narrowed down to less than this share of its distance from the fit. */
const CLOSE_ENOUGH = 0.02;

type Probe = (coordinate: number) => Promise<ProfilePoint>;

/** Holds unknown `k` at one coordinate after another, and the flaws as they were found. Each descent starts from the nearest that still fitted well. */
export function prober(fit: Fit, { costPerChiSquare, quantile }: Uncertainty, k: number): Probe {
  const evaluator = new Evaluator(fit.evaluator.problem, {}, fit.evaluator);
  const { unknowns } = evaluator.problem;
  const free = [...unknowns.keys()].filter((other) => other !== k);
  const priors = statedPriors(unknowns).map((one) => ({
    ...one,
    sigma: one.sigma / Math.sqrt(costPerChiSquare),
  }));
  const tolerance = Math.min((0.05 * costPerChiSquare) / fit.cost, 0.01);
  const riseAt = ({ x, cost }: Found): number =>
    (cost + costOfPriors(priors, x) - fit.cost - costOfPriors(priors, fit.x)) / costPerChiSquare;
  const far = (FAR * quantile) ** 2;
  const good = [fit.x];
  const options = { measure: fit.scatter, free, priors, mostIterations: 20 + 10 * free.length, tolerance };
  return async (coordinate) => {
    const from = good.reduce((a, b) => (Math.abs(b[k] - coordinate) < Math.abs(a[k] - coordinate) ? b : a));
    let found = await descend(evaluator, from.with(k, coordinate), { ...options, mostIterations: 0 });
    // A point far outside is not worth fitting, unless a step promises to bring it half way in.
    for (let before = Infinity; riseAt(found) > far && found.cost < before;) {
      before = found.cost;
      const halfWay = ((riseAt(found) - far) * costPerChiSquare) / 2 / found.cost;
      found = await descend(evaluator, found.x, { ...options, tolerance: Math.max(halfWay, tolerance) });
    }
    if (riseAt(found) <= far) {
      found = await descend(evaluator, found.x, options);
      good.push(found.x);
    }
    return { coordinate, rise: riseAt(found) };
  };
}

/** Steps from `from` towards `bound` with doubling steps, then narrows down where χ² crosses `level`. */
async function walk(
  probe: Probe,
  from: number,
  bound: number,
  { first, longest }: { first: number; longest: number },
  level: number,
  points: ProfilePoint[],
): Promise<number | null> {
  let inside: ProfilePoint = { coordinate: from, rise: 0 };
  let outside: ProfilePoint | undefined;
  for (let step = first; !outside; step += Math.min(step, longest)) {
    if (inside.coordinate === bound) return null;
    const point = await probe(Math.abs(bound - from) > step ? from + Math.sign(bound - from) * step : bound);
    points.push(point);
    if (point.rise > level) outside = point;
    else inside = point;
  }
  // The root of the rise is linear in the coordinate for a well-fixed unknown.
  const root = ({ rise }: ProfilePoint): number => Math.sqrt(Math.max(rise, 0));
  const share = (low: ProfilePoint, high: ProfilePoint): number =>
    (Math.sqrt(level) - root(low)) / (root(high) - root(low));
  for (let count = 0; count < 12 && root(outside) - root(inside) > 1.2; count++) {
    if (Math.abs(outside.coordinate - inside.coordinate) < CLOSE_ENOUGH * Math.abs(inside.coordinate - from))
      break;
    const point = await probe((inside.coordinate + outside.coordinate) / 2);
    points.push(point);
    if (point.rise > level) outside = point;
    else inside = point;
  }
  return inside.coordinate + share(inside, outside) * (outside.coordinate - inside.coordinate);
}

/** The profile likelihood of unknown `k`, whose standard error to first order is `standardError`. It may be wanted only `below` the fit. */
export async function profileOf(
  fit: Fit,
  uncertainty: Uncertainty,
  k: number,
  standardError: number,
  sides: "both" | "below" = "both",
): Promise<Profile> {
  const { lower, upper, role } = fit.evaluator.problem.unknowns[k];
  const points = [{ coordinate: fit.x[k], rise: 0 }];
  const first = Math.min(0.6 * uncertainty.quantile * standardError, 0.25) || 0.25;
  const steps = { first, longest: role === "friction" ? LONGEST_FRICTION_STEP : Infinity };
  const [below, above = null] = await Promise.all(
    (sides === "both" ? [lower, upper] : [lower]).map((bound) =>
      walk(prober(fit, uncertainty, k), fit.x[k], bound, steps, uncertainty.quantile ** 2, points),
    ),
  );
  return { points: points.sort((a, b) => a.coordinate - b.coordinate), limits: [below, above] };
}
