import { isSweep } from "../data/observation.js";
import { rmsError } from "../intervals/prediction-error.js";
import { Evaluator, linearChange, type Problem } from "../search/evaluator.js";
import { assess, type Fit } from "../search/assess.js";
import { improve, isGood, refine, ROUGH, systematicError } from "../search/fit.js";
import { highestHarmonic, withHarmonics } from "../search/settle-harmonics.js";
import { thinProblem } from "../search/staged-start.js";
import { startFromBareSweeps } from "./bare-start.js";
import type { Allowance } from "./flaw.js";
import { carried, indicesOf } from "./coordinates.js";
import { linearise } from "./linearised.js";
import { tryOtherRipples } from "./other-ripples.js";
import { sectorsLookAlike } from "./sector-signs.js";

/** The unknowns, and the coordinates of these flaws. */
const freeWith = (problem: Problem, flaws: readonly Allowance[]): number[] => [
  ...problem.unknowns.keys(),
  ...indicesOf(problem, flaws),
];

/** The flaws whose coordinates a fit has moved. */
export function fittedFlaws({ evaluator: { problem }, free }: Fit): Allowance[] {
  return problem.flaws.filter((flaw) => free.includes(indicesOf(problem, [flaw])[0]));
}

/**
 * One harmonic makes no ripples in which a fit could be caught, and five cost half as much as nine on a wheel. Each
 * brings a fit to a misfit that is `enough`: below that, it would fit its own error.
 */
const SMOOTH = { harmonics: 1, enough: 0.05 };
const COARSE = { harmonics: 5, enough: 0.02 };

/** All flaws at once, on few points. Fitted one by one, each would take up the others' effects. */
async function fitAllCoarsely(problem: Problem, plain: Float64Array): Promise<Fit> {
  const x = await startFromBareSweeps(problem, plain);
  const free = freeWith(
    problem,
    problem.flaws.filter(({ fitted }) => fitted !== "never"),
  );
  const thin = thinProblem(problem);
  async function fitWith({ enough, ...resolution }: Partial<typeof COARSE>, before?: Fit): Promise<Fit> {
    const evaluator = new Evaluator(thin, resolution, before?.evaluator);
    return improve(await assess(evaluator, { x: before?.x ?? x }, free), { ...ROUGH, enough });
  }
  const highest = highestHarmonic(problem);
  const smooth = highest > SMOOTH.harmonics ? await fitWith(SMOOTH) : undefined;
  return tryOtherRipples(await fitWith(highest > COARSE.harmonics ? COARSE : {}, smooth));
}

/** A selection is made again at the values that it led to, since those change the evidence. It can only add a flaw. */
const MOST_SELECTIONS = 3;

/** In coordinates: a factor of 1.35, over which a resonance still moves nearly in proportion. */
const LONGEST_LINEAR_STEP = 0.3;

/** From a point near the best fit of all flaws, fits those that the data show and sets the others to 0. */
async function keepShown(problem: Problem, { x, evaluator: coarse }: Fit): Promise<Fit> {
  const evaluator = new Evaluator(problem, {}, coarse);
  let fit = await assess(evaluator, { x }, [...x.keys()]);
  for (let round = 0; round < MOST_SELECTIONS; round++) {
    const linear = linearise(fit);
    const shown = [...linear.shown().keys()];
    const free = freeWith(problem, shown);
    if (round > 0 && free.every((k) => fit.free.includes(k))) break;
    const held = fit.x.map((value, k) => (free.includes(k) ? value : 0));
    // The linear step is long where the data hardly fix an unknown, and may then make no model or a worse one.
    const stepped = linear.start(shown);
    const isNear = problem.unknowns.every((_, k) => Math.abs(stepped[k] - fit.x[k]) < LONGEST_LINEAR_STEP);
    fit = await improve(await assess(evaluator, { x: isNear ? stepped : held }, free));
  }
  return fit;
}

const FINER_HARMONICS = 9;

/**
 * The usual harmonics may leave an error of only 0.15 % of a peak, which then passes for other higher modes and moves k_t
 * by 1.5 %. So where such a flaw is fitted, the flaws are chosen again with more harmonics.
 */
async function ruleOutTruncation(fit: Fit): Promise<Fit> {
  const { problem } = fit.evaluator;
  const isUsual = problem.settings.solver.harmonics === undefined;
  if (!isUsual || !fittedFlaws(fit).some(({ flaw }) => flaw.solverError)) return fit;
  const finer = new Evaluator(withHarmonics(problem, FINER_HARMONICS), {}, fit.evaluator);
  // A reduced model may lack the waves of further harmonics.
  return (await finer.tryAt(fit.x)) ? keepShown(finer.problem, { ...fit, evaluator: finer }) : fit;
}

/**
 * No model is right to this share of the response. Flaws that would change a good fit by less may as well be errors of
 * the model's form, so they only widen the intervals.
 */
const TOO_CLOSE_TO_TELL = 0.003;

/** Whether a good fit without flaws would still be clearly better with some. */
function showsFlaws(fit: Fit): boolean {
  const { observations } = fit.evaluator.problem;
  const linear = linearise(fit);
  const shown = [...linear.shown().keys()];
  if (shown.every(({ flaw }) => flaw.background)) return false;
  if (!observations.every(isSweep)) return true;
  const best = linear.best(shown);
  const better = observations.map((one, i) => ({
    ...one,
    values: linearChange(fit.modelled[i], fit.x, best).map(
      (change, at) => fit.modelled[i].values[at] + change,
    ),
  }));
  return rmsError(better, fit.modelled) > TOO_CLOSE_TO_TELL;
}

/** Goes on from the fit of a rig that equals its model, to that of a rig with the flaws that the data show. */
export async function allowForFlaws(plain: Fit, allowances: readonly Allowance[]): Promise<Fit> {
  const { problem: sound } = plain.evaluator;
  const sectors = Math.max(
    0,
    ...allowances.map(({ flaw, parts }) => (flaw.perSector ? parts[0].effects.length : 0)),
  );
  const isForced = allowances.some(({ flaw, fitted }) => fitted === "always" && !flaw.background);
  const onWheel = sectors > 0 && (isForced || !sectorsLookAlike(plain, sectors));
  const problem = { ...sound, flaws: allowances.filter(({ flaw }) => onWheel || !flaw.perSector) };
  if (problem.flaws.length === 0 || plain.pattern.failed.some(({ length }) => length > 0)) return plain;
  const x = carried(plain.x, sound, problem);
  if (isGood(plain) && !isForced) {
    const asItIs = await assess(new Evaluator(problem), { x, converged: plain.converged }, plain.free);
    if (!showsFlaws(asItIs)) return asItIs;
  }
  return ruleOutTruncation(await keepShown(problem, await fitAllCoarsely(problem, x)));
}

/** Microslip explains a misfit if it takes away half of it. */
const EXPLAINED = 0.5;

export interface MicroslipTrial {
  /** With Iwan joints, where those explain the misfit. */
  fit?: Fit;
  /** The user's own law, with the other flaws held as they were found there. */
  ownLaw?: Fit;
}

/** Tries Iwan joints in place of the sliders, from `plain`'s unknowns, since `flawed` may have bent to the misfit. */
export async function tryMicroslip(plain: Fit, flawed: Fit, microslip: Allowance): Promise<MicroslipTrial> {
  const { problem: own } = flawed.evaluator;
  const problem = { ...own, flaws: [...own.flaws, { ...microslip, fitted: "always" as const }] };
  const coarse = await fitAllCoarsely(problem, carried(plain.x, plain.evaluator.problem, problem));
  const explains = (fit: Fit): boolean =>
    isGood(fit) || systematicError(fit) < EXPLAINED * systematicError(flawed);
  if (!explains(coarse)) return {};
  const fit = await keepShown(problem, coarse);
  if (!explains(fit)) return {};
  // Under the user's law, the flaws may have bent to the misfit. Where none was fitted, that fit stands.
  const others = [flawed, fit]
    .flatMap(fittedFlaws)
    .filter(({ flaw }) => !flaw.background && flaw !== microslip.flaw);
  if (others.length === 0) return { fit, ownLaw: flawed };
  return { fit, ownLaw: await refine(own, carried(fit.x, problem, own), [...own.unknowns.keys()]) };
}
