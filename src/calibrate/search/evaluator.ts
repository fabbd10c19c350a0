import { InputError } from "../../input/input-error.js";
import { DEFAULT_HARMONICS, type Resolution } from "../../solver/balance/harmonics.js";
import { isBare } from "../../sweep.js";
import type { Answer, Asked, Check, SweepJob } from "./job-types.js";
import type { Runner } from "./job.js";
import { amplitudesOf, isSweep, layoutOf, type Observation } from "../data/observation.js";
import type { Allowance } from "../flaws/flaw.js";
import { changesOf } from "../flaws/coordinates.js";
import { answerInPieces } from "./split-job.js";
import type { FitSettings } from "../study-schema.js";
import { parametersAt, type Unknown } from "../unknowns.js";

/** What is to be found, from what, and who does the solving. */
export interface Problem {
  unknowns: readonly Unknown[];
  /** Their coordinates follow those of the unknowns. */
  flaws: readonly Allowance[];
  observations: readonly Observation[];
  settings: FitSettings;
  run: Runner;
}

/** The model's counterpart of one observation. */
export interface Modelled extends Pick<Answer, "macs"> {
  values: Float64Array;
  /** The derivative by each coordinate; none where it was not asked for or plays no part. */
  slopes: (Float64Array | undefined)[];
  slipping: boolean[];
  mapped?: boolean;
}

/** The derivatives of one solve, and where they were taken. */
interface Linearised extends Pick<Answer, "stateSlopes"> {
  x: Float64Array;
  by: string;
  values: Float64Array;
  /** The parameters that `stateSlopes` belong to. */
  names: string[];
}

interface Solved extends Modelled, Pick<Answer, "states"> {
  parameters: Record<string, number>;
  linearised: Linearised;
}

type Start = Pick<SweepJob, "start" | "startHarmonics" | "startsOnBranch">;

/** A cheaper stand-in for the full solve. */
export interface Simplification extends Resolution {
  stuck?: boolean;
  /** By the force map, where that applies; for costs alone, without derivatives. */
  mapped?: boolean;
}

/** The last solution starts the next only where no coordinate has moved further than this. */
const NEARBY = 0.25;
/** A jump may arise unseen between two points. So the way between them is walked again once a coordinate has moved this far. */
const SAME_JUMPS = 0.05;

/**
 * Derivatives are kept while no unknown, and no response over the peak, has changed by more than this. Flaws trade off
 * against each other for a while before they settle, and may move further.
 */
const STILL_LINEAR = 0.01;
const STILL_LINEAR_IN_FLAWS = 0.05;

const distanceOf = (a: Float64Array, b: Float64Array): number =>
  Math.max(...a.map((value, k) => Math.abs(value - b[k])));

const times = (factor: number, values: Float64Array): Float64Array =>
  factor === 1 ? values : values.map((value) => factor * value);

function carriedOver({ parameters, states, linearised }: Solved, to: Record<string, number>): Float64Array {
  const start = states.slice();
  linearised.stateSlopes.forEach((slope, i) => {
    const change = to[linearised.names[i]] - parameters[linearised.names[i]];
    for (let j = 0; j < start.length; j++) start[j] += change * slope[j];
  });
  return start;
}

/** How the values change between two points of the search, to first order. */
export function linearChange(
  { values, slopes }: Pick<Modelled, "values" | "slopes">,
  from: Float64Array,
  to: Float64Array,
): Float64Array {
  const change = new Float64Array(values.length);
  slopes.forEach((slope, k) => {
    const step = to[k] - from[k];
    for (let i = 0; slope && i < change.length; i++) change[i] += step * slope[i];
  });
  return change;
}

/** Whether the derivatives of `near` still hold at `x`. They cost several times as much as the response. */
function stillHolds(
  { slopes, linearised }: Solved,
  x: Float64Array,
  by: readonly number[],
  unknowns: number,
): boolean {
  if (linearised.by !== String(by) || distanceOf(x, linearised.x) > STILL_LINEAR_IN_FLAWS) return false;
  if (distanceOf(x.subarray(0, unknowns), linearised.x) > STILL_LINEAR) return false;
  const { values } = linearised;
  const change = linearChange({ values, slopes }, linearised.x, x);
  let [largest, peak] = [0, 0];
  for (let i = 0; i < change.length; i++) {
    largest = Math.max(largest, Math.abs(change[i]));
    peak = Math.max(peak, Math.abs(values[i]));
  }
  return largest < STILL_LINEAR * peak;
}

/** Solves a problem's observations at one point of the search after another, each from the solution before. */
export class Evaluator {
  private last?: { x: Float64Array; by: string; solved: Solved[] };
  /** Where the sweeps' ways were last walked in full. */
  private walkedAt?: Float64Array;
  /** What another evaluator found for the same observations, with other flaws or harmonics. */
  private readonly inherited?: { x: Float64Array; starts: Map<Observation, Start> };

  /** Its first solutions start from the last ones of `before`. */
  constructor(
    readonly problem: Problem,
    readonly simplification: Simplification = {},
    before?: Evaluator,
  ) {
    if (!before?.last) return;
    const { observations, settings } = before.problem;
    const startHarmonics = before.simplification.harmonics ?? settings.solver.harmonics ?? DEFAULT_HARMONICS;
    const starts = before.last.solved.flatMap(({ states: start }, i) =>
      isSweep(observations[i]) ? [[observations[i], { start, startHarmonics }] as const] : [],
    );
    this.inherited = { x: before.last.x.subarray(0, problem.unknowns.length), starts: new Map(starts) };
  }

  /**
   * The model at `x`, with its derivatives by the coordinates `wanted`. One flaw's come with those of all. Unless they
   * are to be `fresh`, they may be those of a point nearby.
   */
  async at(x: Float64Array, wanted: readonly number[] = [], fresh: boolean = false): Promise<Modelled[]> {
    const { last } = this;
    const by = wanted.some((k) => k >= this.problem.unknowns.length) ? [...x.keys()] : wanted;
    const distance = last ? distanceOf(x, last.x) : Infinity;
    if (last && distance === 0 && (by.length === 0 || last.by === String(by))) return last.solved;
    const walkedAt = this.walkedAt ?? this.inherited?.x;
    const startsOnBranch = walkedAt !== undefined && distanceOf(walkedAt, x) < SAME_JUMPS;
    const { observations } = this.problem;
    const solving: Promise<Solved>[] = [];
    // Higher forces come later and cost more. Begun first, they leave no thread idle at the end.
    for (let i = observations.length - 1; i >= 0; i--) {
      const near = distance < NEARBY ? last?.solved[i] : undefined;
      solving[i] = this.solve(observations[i], x, { by, fresh, startsOnBranch }, near);
    }
    const solved = await Promise.all(solving);
    this.last = { x: x.slice(), by: String(by), solved };
    if (!this.walkedAt || !startsOnBranch) this.walkedAt = this.last.x;
    return solved;
  }

  /** As `at`, but undefined where these values make no model, as when a mass turns negative. */
  async tryAt(x: Float64Array, by?: readonly number[], fresh?: boolean): Promise<Modelled[] | undefined> {
    try {
      return await this.at(x, by, fresh);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  /** Checks the solution of sweep number `index` at `x`. */
  async check(index: number, x: Float64Array, check: SweepJob["check"]): Promise<Check | undefined> {
    const observation = this.problem.observations[index];
    const { parameters } = parametersAt(this.problem.unknowns, x, observation.conditions);
    const changes = changesOf(this.problem, observation, x).map(({ change }) => change);
    const asked = { parameters, changes, derivatives: [], byChanges: false, check };
    const { last } = this;
    const from = { start: last?.solved[index].states, startsOnBranch: last && distanceOf(last.x, x) === 0 };
    return (await this.answer(observation, asked, from)).check;
  }

  private async solve(
    observation: Observation,
    x: Float64Array,
    { by, fresh, startsOnBranch }: { by: readonly number[]; fresh: boolean; startsOnBranch: boolean },
    near?: Solved,
  ): Promise<Solved> {
    const { unknowns } = this.problem;
    const { conditions } = observation;
    const { parameters, slopes } = parametersAt(unknowns, x, conditions);
    const kept =
      near && !fresh && isSweep(observation) && stillHolds(near, x, by, unknowns.length) ? near : undefined;
    const acting = kept ? [] : by.filter((k) => k < unknowns.length && slopes[k] !== 0);
    const scales = new Map(acting.map((k) => [unknowns[k].parameter, slopes[k]]));
    const derivatives = [...scales].map(([name, scale]) => ({ name, scale }));
    const placed = changesOf(this.problem, observation, x);
    const byChanges = !kept && by.length > unknowns.length;
    const asked = { parameters, derivatives, changes: placed.map(({ change }) => change), byChanges };
    // Flaws and parameters mostly move so as to cancel, which leaves the response where it was.
    const start = near && (placed.length > 0 ? near.states : carriedOver(near, parameters));
    const from = start ? { start } : this.inheritedAt(x, observation);
    const answer = await this.answer(observation, asked, { ...from, startsOnBranch });
    const names = [...scales.keys()];
    const { values, slipping, states, stateSlopes, mapped, macs } = answer;
    if (kept) return { ...kept, values, slipping, states, parameters };
    const byCoordinate: Modelled["slopes"] = Array.from(x, () => undefined);
    for (const k of acting)
      byCoordinate[k] = times(slopes[k], answer.slopes[names.indexOf(unknowns[k].parameter)]);
    if (byChanges)
      placed.forEach(
        ({ index, weight }, i) => (byCoordinate[index] = times(weight, answer.slopes[names.length + i])),
      );
    const linearised = { x: x.slice(), by: String(by), values, names, stateSlopes };
    return { values, slipping, mapped, macs, slopes: byCoordinate, parameters, states, linearised };
  }

  private inheritedAt(x: Float64Array, observation: Observation): Start {
    const { inherited } = this;
    return (inherited && distanceOf(inherited.x, x) < NEARBY && inherited.starts.get(observation)) || {};
  }

  private answer(observation: Observation, asked: Asked, from: Start): Promise<Answer> {
    const { settings, run } = this.problem;
    const { conditions } = observation;
    if (observation.kind === "frequencies") return run({ ...asked, ...observation });
    const { stuck, ...resolution } = this.simplification;
    const contacts = stuck && !isBare({ conditions }) ? ("stuck" as const) : undefined;
    const solving = { ...asked, conditions, contacts, ...settings.solver, ...resolution };
    if (observation.kind === "backbone") {
      const { kind, displacement, output, nearHz } = observation;
      return run({ ...solving, kind, displacement, output, nearHz });
    }
    if (observation.kind === "overtones") {
      const { kind, orders, width, sweep } = observation;
      return run({ ...solving, ...layoutOf(sweep), kind, orders, width, start: from.start });
    }
    const { kind, outputs } = observation;
    const held = observation.held && !stuck ? { outputs, amplitude: amplitudesOf(observation) } : undefined;
    return answerInPieces(run, { ...solving, ...layoutOf(observation), kind, held, ...from });
  }
}
