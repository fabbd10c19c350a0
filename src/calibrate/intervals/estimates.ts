import { type Covariance, NORMAL_QUANTILE } from "../../numerics/covariance.js";
import { type Contribution, sharesOf, totalCovariance } from "./budget.js";
import { withRole } from "../search/staged-start.js";
import type { Fit } from "../search/assess.js";
import { prober, type Profile, profileOf } from "./profile.js";
import { covarianceOfUnknowns, type Uncertainty } from "./uncertainty.js";
import { slopeOf, type Unknown, valueOf } from "../unknowns.js";

export interface ParameterEstimate {
  value: number;
  /** A side that the data leave open ends at the study's bound. */
  interval95: [number, number];
  /** The same with the flaws taken as known: the part that more sweeps of the same kind can shrink. */
  noiseInterval95: [number, number];
  /** Each source's share of the variance. They sum to 1, and there are none where the data do not see the parameter. */
  budget: Record<string, number>;
  /** Whether the data fix it on both sides, to within a factor of 2. */
  identifiable: boolean;
  /** Per side of the interval, whether it is the study's bound and not the data that ends it. */
  open: [boolean, boolean];
  atBound: "lower" | "upper" | null;
  /** The parameters that can make up for a change of this one. */
  actsWith: string[];
  start: number;
  bounds: [number, number];
  unit?: string;
  /** The rise of χ² with this parameter held and the others fitted again. */
  profile?: { value: number; chiSquareRise: number }[];
}

/** A product of two parameters that the data fix although they fix neither. */
export interface Combination {
  /** Such as `mu × preload`. */
  formula: string;
  value: number;
  interval95: [number, number];
}

export interface Estimates {
  parameters: Record<string, ParameterEstimate>;
  /** In the order of `parameters`. Null for a parameter that has no effect. */
  correlations: (number | null)[][];
  /** In the same order and the parameters' own units, to first order. Null for one that the data do not see. */
  covariance: (number | null)[][];
  combinations: Combination[];
}

/** In coordinates: a factor of 2, or a sixth of the range. */
const WIDEST = Math.LN2;
const TOGETHER = 0.9;
/** Where fewer than this share of the points slip, noise alone may have made them. */
const LITTLE_SLIP = 0.1;
/** So slip counts as seen only if sticking fits worse by this much χ². */
const SLIP_SEEN = 12;

/** As if each unseen direction had a variance far above all others. */
function correlationsOf({ matrix, unseen, loose }: Covariance): (number | null)[][] {
  const blind = (i: number, j: number): number => unseen.reduce((sum, along) => sum + along[i] * along[j], 0);
  return matrix.map((row, i) =>
    row.map((entry, j) => {
      if ([i, j].some((k) => matrix[k][k] === 0 && blind(k, k) === 0)) return null;
      if (loose[i] !== loose[j]) return 0;
      const ratio = loose[i]
        ? blind(i, j) / Math.sqrt(blind(i, i) * blind(j, j))
        : entry / Math.sqrt(matrix[i][i] * matrix[j][j]);
      return Math.min(Math.max(ratio, -1), 1);
    }),
  );
}

function combinationOf(
  fit: Fit,
  covariance: Covariance,
  quantile: number,
  i: number,
  j: number,
): Combination[] {
  const [first, second] = [i, j].map((k) => fit.evaluator.problem.unknowns[k]);
  const { matrix, unseen, loose } = covariance;
  const along = loose[i] ? unseen.reduce((a, b) => (Math.abs(b[j]) > Math.abs(a[j]) ? b : a)) : matrix[j];
  const exact = -along[i] / along[j];
  const spread =
    quantile * Math.sqrt(Math.max(matrix[i][i] + 2 * exact * matrix[i][j] + exact ** 2 * matrix[j][j], 0));
  // Any other power holds only near the values found.
  const power = Math.round(exact);
  if (!(
    first.logarithmic &&
    second.logarithmic &&
    spread < WIDEST &&
    power !== 0 &&
    Math.abs(exact - power) < 1e-3
  ))
    return [];
  const value = Math.exp(fit.x[i] + power * fit.x[j]);
  const formula = `${first.label} ${power > 0 ? "×" : "/"} ${second.label}${Math.abs(power) > 1 ? `^${Math.abs(power)}` : ""}`;
  return [{ formula, value, interval95: [value * Math.exp(-spread), value * Math.exp(spread)] }];
}

/** The profile of a friction parameter that the data may bound from below only. */
async function stickingProfile(
  fit: Fit,
  uncertainty: Uncertainty,
  k: number,
  { inert, asked }: { inert: boolean; asked: boolean },
): Promise<Profile | undefined> {
  const { upper, role } = fit.evaluator.problem.unknowns[k];
  const slipping = fit.modelled.filter(({ slopes }) => slopes[k]).flatMap((one) => one.slipping);
  const share = slipping.filter(Boolean).length / slipping.length;
  if (role !== "friction" || !(inert || share < LITTLE_SLIP)) return undefined;
  if (!inert && (await prober(fit, uncertainty, k)(upper)).rise > SLIP_SEEN) return undefined;
  const { points, limits } = await profileOf(fit, uncertainty, k, Infinity, asked ? "both" : "below");
  return { points, limits: [limits[0], null] };
}

function estimateOf(
  unknown: Unknown,
  x: number,
  limits: Profile["limits"],
): Omit<ParameterEstimate, "actsWith" | "noiseInterval95" | "budget"> {
  const { lower, upper, min, max, unit } = unknown;
  const [low, high] = [Math.max(limits[0] ?? lower, lower), Math.min(limits[1] ?? upper, upper)];
  const open: [boolean, boolean] = [low <= lower, high >= upper];
  const atBound = x <= lower ? "lower" : x >= upper ? "upper" : null;
  const narrow = limits.every((limit) => limit !== null && Math.abs(limit - x) < WIDEST);
  return {
    value: valueOf(unknown, x),
    interval95: [open[0] ? min : valueOf(unknown, low), valueOf(unknown, high)],
    identifiable: narrow && !atBound && !open[0] && !open[1],
    ...{
      open,
      atBound,
      unit,
      start: Number(valueOf(unknown, unknown.start).toPrecision(13)),
      bounds: [min, max],
    },
  };
}

/** Values, intervals and what the data cannot tell. Unknowns whose parameter is `profiled` get a profile's interval. */
export async function estimatesOf(
  fit: Fit,
  uncertainty: Uncertainty,
  contributions: readonly Contribution[],
  profiled: readonly string[] = [],
): Promise<Estimates> {
  const { unknowns } = fit.evaluator.problem;
  const noise = covarianceOfUnknowns(uncertainty.information);
  const added = totalCovariance(contributions, unknowns.length);
  const { quantile } = uncertainty;
  // The flaws' spread is normal, and is scaled so that the noise's Student quantile serves for the sum.
  const scale = (NORMAL_QUANTILE / quantile) ** 2;
  const matrix = noise.matrix.map((row, i) => row.map((entry, j) => entry + scale * added[i][j]));
  const covariance = { ...noise, matrix };
  const correlations = correlationsOf(covariance);
  const stiffnesses = withRole(unknowns, "contact-stiffness").filter((j) => unknowns[j].logarithmic);
  const estimates = await Promise.all(
    unknowns.map(async (unknown, k) => {
      const error = covariance.loose[k] ? Infinity : Math.sqrt(noise.matrix[k][k]);
      const asked = profiled.includes(unknown.parameter);
      const sticking = await stickingProfile(fit, uncertainty, k, {
        inert: correlations[k][k] === null,
        asked,
      });
      const profile = sticking ?? (asked ? await profileOf(fit, uncertainty, k, error) : undefined);
      // Slip sets in at a force that is proportional to the stiffness, and is as uncertain.
      const ofFlaws = Math.max(added[k][k], ...(sticking ? stiffnesses.map((j) => added[j][j]) : []));
      const x = fit.x[k];
      const limits = profile?.limits ?? [x - quantile * error, x + quantile * error];
      const widened = (limit: number | null, side: number): number | null =>
        limit === null ? null : x + side * Math.hypot(limit - x, NORMAL_QUANTILE * Math.sqrt(ofFlaws));
      const estimate = estimateOf(unknown, x, [widened(limits[0], -1), widened(limits[1], 1)]);
      const points = profile?.points.map(({ coordinate, rise }) => ({
        value: valueOf(unknown, coordinate),
        chiSquareRise: rise,
      }));
      return {
        ...estimate,
        noiseInterval95: estimateOf(unknown, x, limits).interval95,
        budget: covariance.loose[k]
          ? {}
          : sharesOf(k, noise.matrix[k][k] / scale, uncertainty.widening, contributions),
        identifiable: estimate.identifiable && !covariance.loose[k],
        profile: asked ? points : undefined,
      };
    }),
  );
  const partners = unknowns.map((_, i) =>
    [...unknowns.keys()].filter((j) => {
      const least = covariance.loose[i] && covariance.loose[j] ? 0.3 : TOGETHER;
      return (
        j !== i &&
        !estimates[i].identifiable &&
        !estimates[j].identifiable &&
        Math.abs(correlations[i][j] ?? 0) > least
      );
    }),
  );
  const slopes = unknowns.map((unknown, k) => slopeOf(unknown, fit.x[k]));
  const pairs = partners.flatMap(([j, ...more], i) =>
    j > i && more.length === 0 && partners[j].length === 1 ? [[i, j]] : [],
  );
  return {
    parameters: Object.fromEntries(
      unknowns.map(({ label }, k) => [
        label,
        { ...estimates[k], actsWith: partners[k].map((j) => unknowns[j].label) },
      ]),
    ),
    correlations,
    covariance: covariance.matrix.map((row, i) =>
      row.map((entry, j) =>
        covariance.loose[i] || covariance.loose[j] ? null : entry * slopes[i] * slopes[j],
      ),
    ),
    combinations: pairs.flatMap(([i, j]) => combinationOf(fit, covariance, uncertainty.quantile, i, j)),
  };
}
