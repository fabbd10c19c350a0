import { InputError } from "../input/input-error.js";
import type { Resolution } from "../solver/harmonics.js";
import type { Answer, Runner } from "./job.js";
import type { Observation } from "./observation.js";
import { answerInPieces } from "./split-job.js";
import type { FitSettings } from "./study-schema.js";
import { parametersAt, type Unknown } from "./unknowns.js";

/** What is to be found, from what, and who does the solving. */
export interface Problem {
  unknowns: readonly Unknown[];
  observations: readonly Observation[];
  settings: FitSettings;
  run: Runner;
}

/** The model's counterpart of one observation. */
export interface Modelled {
  values: Float64Array;
  /** Per unknown, the derivative by its coordinate; none where it was not asked for or plays no part. */
  slopes: (Float64Array | undefined)[];
  slipping: boolean[];
}

interface Solved extends Modelled {
  parameters: Record<string, number>;
  names: string[];
  answer: Pick<Answer, "states" | "stateSlopes">;
}

/** A cheaper stand-in for the full solve. */
export interface Simplification extends Resolution {
  stuck?: boolean;
}

/** The last solution starts the next only where no coordinate has moved further than this. */
const NEARBY = 0.25;

function carriedOver({ parameters, names, answer }: Solved, to: Record<string, number>): Float64Array {
  const start = answer.states.slice();
  answer.stateSlopes.forEach((slope, i) => {
    const change = to[names[i]] - parameters[names[i]];
    for (let j = 0; j < start.length; j++) start[j] += change * slope[j];
  });
  return start;
}

/** Solves a problem's observations at one point of the search after another, each from the solution before. */
export class Evaluator {
  private last?: { x: Float64Array; by: string; solved: Solved[] };

  constructor(
    readonly problem: Problem,
    private readonly simplification: Simplification = {},
  ) {}

  /** The model at coordinates `x`, with its derivatives by the unknowns listed in `by`. */
  async at(x: Float64Array, by: readonly number[] = []): Promise<Modelled[]> {
    const { last } = this;
    const distance = last ? Math.max(...x.map((value, k) => Math.abs(value - last.x[k]))) : Infinity;
    if (last && distance === 0 && (by.length === 0 || last.by === String(by))) return last.solved;
    const solved = await Promise.all(
      this.problem.observations.map((observation, i) =>
        this.solve(observation, x, by, distance < NEARBY ? last?.solved[i] : undefined),
      ),
    );
    this.last = { x: x.slice(), by: String(by), solved };
    return solved;
  }

  /** As `at`, but undefined where these values make no model, as when a mass turns negative. */
  async tryAt(x: Float64Array, by: readonly number[] = []): Promise<Modelled[] | undefined> {
    try {
      return await this.at(x, by);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  private async solve(
    observation: Observation,
    x: Float64Array,
    by: readonly number[],
    near?: Solved,
  ): Promise<Solved> {
    const { unknowns, settings, run } = this.problem;
    const { conditions } = observation;
    const { parameters, slopes } = parametersAt(unknowns, x, conditions);
    const acting = by.filter((k) => slopes[k] !== 0);
    const scales = new Map(acting.map((k) => [unknowns[k].parameter, slopes[k]]));
    const derivatives = [...scales].map(([name, scale]) => ({ name, scale }));
    const asked = { parameters, conditions, derivatives };
    let answer: Answer;
    if (observation.kind === "frequencies")
      answer = await run({ ...asked, kind: "frequencies", rows: observation.rows });
    else {
      const { kind, quantity, outputs, envelope, width, frequencyHz, forceN } = observation;
      const { stuck, ...resolution } = this.simplification;
      answer = await answerInPieces(run, {
        ...{ ...asked, kind, quantity, outputs, envelope, width, frequencyHz, forceN },
        ...{ ...settings.solver, ...resolution },
        contacts: stuck && conditions.dampers !== 0 ? "stuck" : undefined,
        start: near && carriedOver(near, parameters),
      });
    }
    const names = [...scales.keys()];
    const { values, slipping, states, stateSlopes } = answer;
    const byCoordinate = unknowns.map(({ parameter }, k) =>
      acting.includes(k)
        ? answer.slopes[names.indexOf(parameter)].map((slope) => slope * slopes[k])
        : undefined,
    );
    return { values, slipping, slopes: byCoordinate, parameters, names, answer: { states, stateSlopes } };
  }
}
