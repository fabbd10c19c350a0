import { DEFAULT_HARMONICS, MOST_HARMONICS } from "../../solver/balance/harmonics.js";
import { isBare } from "../../sweep.js";
import { type BackboneObservation, isBackbone, isSweep } from "../data/observation.js";
import { backboneMisfit } from "../intervals/backbone-error.js";
import { Evaluator, type Problem } from "./evaluator.js";
import type { Fit } from "./assess.js";
import { refine } from "./fit.js";

/** What the solver keeps its curves to, as a share of their peak. */
const WANTED_ERROR = 0.01;
/** New harmonics move the values, which may then need more. */
const MOST_REFITS = 3;

export function highestHarmonic({ settings: { solver } }: Pick<Problem, "settings">): number {
  return Math.max(...[solver.harmonics ?? DEFAULT_HARMONICS].flat());
}

/** Twice as many harmonics leave a quarter of the error or less, so they serve as the exact answer. */
export const finerThan = (harmonics: number): number => Math.min(2 * harmonics + 1, MOST_HARMONICS);

/** The problem with other harmonics, and enough samples for them. */
export function withHarmonics(problem: Problem, harmonics: number): Problem {
  const { samples } = problem.settings.solver;
  const solver = { harmonics, samples: samples && samples > 4 * harmonics ? samples : undefined };
  return { ...problem, settings: { ...problem.settings, solver } };
}

export interface Truncation {
  /** The highest harmonic that keeps the error within 1 %. */
  needed: number;
  /** With the fit's own harmonics: the largest estimated error, as a share of a peak. */
  error: number;
}

async function ofBackbone(
  { evaluator: { problem }, x }: Fit,
  backbone: BackboneObservation,
): Promise<Truncation> {
  const at = async (own: Problem): Promise<Float64Array | undefined> =>
    (await new Evaluator({ ...own, observations: [backbone] }).tryAt(x))?.[0].values;
  const used = highestHarmonic(problem);
  const [coarse, values] = await Promise.all([at(problem), at(withHarmonics(problem, finerThan(used)))]);
  // A reduced model may lack the waves of further harmonics.
  if (!coarse || !values) return { error: 0, needed: used };
  const error = backboneMisfit({ ...backbone, values }, coarse).whole;
  return { error, needed: error > WANTED_ERROR ? Math.min(used + 4, MOST_HARMONICS) : used };
}

/** How far the harmonics of a fit fall short, at the values that it found. */
export async function truncationOf(fit: Fit): Promise<Truncation> {
  const { problem } = fit.evaluator;
  const each = await Promise.all(
    problem.observations.map(async (one, i): Promise<Truncation | undefined> => {
      if (isBare(one)) return undefined;
      if (isBackbone(one)) return ofBackbone(fit, one);
      const check = isSweep(one) ? await fit.evaluator.check(i, fit.x, "harmonics") : undefined;
      return check && { needed: check.harmonics, error: check.error ?? 0 };
    }),
  );
  const largest = (key: keyof Truncation): number => Math.max(0, ...each.map((one) => one?.[key] ?? 0));
  return { needed: Math.max(largest("needed"), highestHarmonic(problem)), error: largest("error") };
}

/** The fit with as many harmonics as its own values need, unless the study has `stated` them. */
export async function settleHarmonics(
  start: Fit,
  stated: boolean,
): Promise<{ fit: Fit; truncation: Truncation }> {
  for (let fit = start, refits = 0; ; refits++) {
    const truncation = await truncationOf(fit);
    const { problem } = fit.evaluator;
    if (stated || refits === MOST_REFITS || truncation.needed <= highestHarmonic(problem))
      return { fit, truncation };
    fit = await refine(withHarmonics(problem, truncation.needed), fit.x, fit.free, fit.evaluator);
  }
}
