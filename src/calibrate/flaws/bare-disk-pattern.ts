import { identifyMistuning } from "../../identify/mistuning/mistuning.js";
import { InputError } from "../../input/input-error.js";
import { describeParameters, type Model } from "../../model/model.js";
import type { Numeric } from "../../model/numeric.js";
import { isBare, type Sweep } from "../../sweep.js";
import { calibratePosed, type Calibration } from "../calibration.js";
import { percent } from "../advice/wording.js";
import { statedSize } from "./allowances.js";
import { deviationsOf } from "./kinds/mistuning.js";
import { overallError } from "../intervals/prediction-error.js";
import { findFit } from "../search/find-fit.js";
import { assess } from "../search/assess.js";
import { Evaluator } from "../search/evaluator.js";
import { improve, ROUGH, startOf } from "../search/fit.js";
import type { Runner } from "../search/job.js";
import { valueOf } from "../unknowns.js";
import type { Task } from "../data/task.js";
import { pose } from "../data/pose.js";

/** The blades' deviations, as the sweeps of the bare disk show them. */
export interface Pattern {
  deviations: number[];
  halfWidths95: number[];
  /** Of the model on those sweeps. */
  rmsError: number;
  sweeps: string[];
  warnings: string[];
}

/** Runs `work` with someone who solves `model`. */
export type WithRunner = <Result>(model: Model, work: (run: Runner) => Promise<Result>) => Promise<Result>;

/** The model with other deviations; without any, the tuned wheel. */
function withDeviations(model: Model, deviations?: readonly Numeric[]): Model {
  const { structure } = model.spec;
  if (!("mistuning" in structure)) return model;
  const mistuning = deviations && { ...structure.mistuning, deviations };
  return { ...model, spec: { ...model.spec, structure: { ...structure, mistuning } as typeof structure } };
}

const SOUND_RIG = { flaws: false, uncertainty: {} };
const LARGEST_DEVIATION = 0.25;
const nameOf = (blade: number): string => `deviation of blade ${blade + 1}`;

function firstGuess(sweeps: readonly Sweep[], blades: number): number[] {
  try {
    const { deviations } = identifyMistuning(sweeps);
    const usable = deviations.length === blades && deviations.every((d) => Math.abs(d) < LARGEST_DEVIATION);
    if (usable) return deviations;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return new Array<number>(blades).fill(0);
}

/**
 * The blades' deviations that a calibration starts from. They are fitted to the bare disk as if the rig had no other
 * flaw, from the pattern that needs no model, whose scale is only as good as its guess of the blades' share in the mode.
 * Where the calibration goes on to correct them, a rough fit will do.
 */
export async function startingPattern(task: Task, withRunner: WithRunner): Promise<number[]> {
  const sweeps = task.measured.sweeps.filter(isBare);
  if (sweeps.length === 0) {
    throw new InputError(
      "needs sweeps of the bare disk: `dampers: out` in a campaign, or a column `dampers` with `out` in a table",
      { within: "mistuning" },
    );
  }
  const guess = firstGuess(sweeps, deviationsOf(task.model)?.length ?? 0);
  const names = guess.map((_, blade) => nameOf(blade));
  const named = withDeviations(
    task.model,
    names.map((formula) => ({ formula, unit: "" })),
  );
  const parameters = { ...named.parameters, ...Object.fromEntries(names.map((name, j) => [name, guess[j]])) };
  const model = { ...named, parameters };
  const meanings = describeParameters(task.model);
  const structural = Object.entries(task.fit).filter(
    ([name, { per }]) => per === undefined && (meanings[name].role ?? "damping") === "damping",
  );
  const bounds = { min: -LARGEST_DEVIATION, max: LARGEST_DEVIATION };
  const fit = Object.fromEntries([...names.map((name) => [name, bounds] as const), ...structural]);
  const none = { sweeps: [], naturalFrequencies: [] };
  const settings = { ...task.settings, ...SOUND_RIG, compare: "complex" as const };
  return withRunner(model, async (run) => {
    const posed = pose({ model, fit, settings, measured: { ...none, sweeps }, leftOut: none }, run);
    const [near, local] = [startOf(posed.problem), guess.some(Boolean)];
    const { x } =
      local && statedSize(task.settings, "mistuning") === true
        ? await improve(await assess(new Evaluator(posed.problem), { x: near }, [...near.keys()]), ROUGH)
        : (await findFit(posed, { near, local })).plain;
    return names.map((_, k) => valueOf(posed.problem.unknowns[k], x[k]));
  });
}

export function withPattern(task: Task, deviations: readonly number[]): Task {
  return { ...task, model: withDeviations(task.model, deviations) };
}

const DOUBTFUL_ERROR = 0.1;
/** A deviation that is known no better than the usual mistuning is not fixed by the sweeps. */
const LOOSE_DEVIATION = 0.008;

/** The starting pattern with the corrections that the calibration fitted together with the other flaws. */
export function patternOf(task: Task, start: readonly number[], { flaws, sweeps }: Calibration): Pattern {
  const { values = start.map(() => 0), halfWidths95 = start.map(() => 0) } =
    flaws.mistuning?.parts?.frequencies ?? {};
  const bare = sweeps.filter((_, i) => isBare(task.measured.sweeps[i]));
  const rmsError = overallError(bare);
  const loose = halfWidths95.flatMap((width, blade) => (width < LOOSE_DEVIATION ? [] : blade + 1));
  return {
    // A correction adds twice itself to the blade's factor on stiffness, (1 + d)².
    deviations: start.map((deviation, blade) => Math.sqrt((1 + deviation) ** 2 + 2 * values[blade]) - 1),
    halfWidths95,
    rmsError,
    sweeps: bare.map(({ sweep }) => sweep),
    warnings: [
      rmsError > DOUBTFUL_ERROR &&
        `The model misses the bare disk's sweeps by ${percent(rmsError)}, so its mistuning pattern is doubtful.`,
      loose.length > 0 && `The bare disk's sweeps do not fix the deviations of blades ${loose.join(", ")}.`,
    ].filter((text) => text !== false),
  };
}

/** What the usual shortcut would have found: a tuned model, fitted to the envelope over the blades. */
export interface TunedFit {
  /** `bias` is the value over that found blade by blade, minus 1. */
  parameters: Record<string, { value: number; bias: number }>;
  rmsError: number;
}

/** Undefined unless a mistuned wheel was fitted blade by blade. */
export async function fitTunedEnvelope(
  task: Task,
  found: Record<string, { value: number }>,
  withRunner: WithRunner,
): Promise<TunedFit | undefined> {
  const model = withDeviations(task.model);
  const meanings = describeParameters(model);
  const fit = Object.fromEntries(Object.entries(task.fit).filter(([name]) => meanings[name].used));
  const byBlade = task.measured.sweeps.some(({ channels }) => channels.length > 1);
  if (!deviationsOf(task.model) || !byBlade || Object.keys(fit).length === 0) return undefined;
  const settings = { ...task.settings, ...SOUND_RIG, compare: "envelope" as const, starts: 0 };
  const sweeps = task.measured.sweeps.filter((sweep) => settings.mistuning === "model" || !isBare(sweep));
  const measured = { ...task.measured, sweeps };
  const leftOut = { sweeps: [], naturalFrequencies: [] };
  const { calibration } = await withRunner(model, (run) =>
    calibratePosed(pose({ model, fit, settings, measured, leftOut }, run)),
  );
  const biased = Object.entries(calibration.parameters).map(
    ([name, { value }]) => [name, { value, bias: value / found[name].value - 1 }] as const,
  );
  return { parameters: Object.fromEntries(biased), rmsError: calibration.fit.rmsError };
}
