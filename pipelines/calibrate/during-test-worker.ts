import { calibratePosed } from "../../src/calibrate/calibration.js";
import {
  patternOf,
  startingPattern,
  withPattern,
  type WithRunner,
} from "../../src/calibrate/flaws/bare-disk-pattern.js";
import { isSweep } from "../../src/calibrate/data/observation.js";
import type { Task } from "../../src/calibrate/data/task.js";
import { pose } from "../../src/calibrate/data/pose.js";
import { largestVelocities, type Outlook, outlookOf } from "../../src/calibrate/advice/proposal.js";
import { isBare } from "../../src/sweep.js";
import type { Estimates, SweepInfo } from "../run-file/events.js";
import { readRun } from "../run-file/read-run.js";
import { solvingOn } from "./solving.js";
import { type Study, taskOf } from "./study.js";

export interface Following {
  study: Study;
  runFile: string;
  mostForceN: number;
}

export interface RerunJob {
  finished: SweepInfo[];
  /** The drive is off until the answer comes, so every core may be used. */
  rigWaits: boolean;
}

export type Rerun = { estimates: Estimates; outlook: Outlook; solvesWheel: boolean } | undefined;

const NOTHING = { sweeps: [], naturalFrequencies: [] };

/** Calibrates on the sweeps finished so far, each time from the answer before. */
export default function follow({ study, runFile, mostForceN }: Following): (job: RerunJob) => Promise<Rerun> {
  let pattern: { deviations: number[]; sweeps: number } | undefined;
  let last: Map<string, number> | undefined;

  async function mistuned(task: Task, withRunner: WithRunner): Promise<Task> {
    const bare = task.measured.sweeps.filter(isBare);
    if (pattern?.sweeps !== bare.length)
      pattern = { deviations: await startingPattern(task, withRunner), sweeps: bare.length };
    return withPattern(task, pattern.deviations);
  }

  return async ({ finished, rigWaits }) => {
    const withRunner = solvingOn(rigWaits ? undefined : 1);
    const numbers = new Map(finished.map(({ name, number }) => [name, number]));
    const sweeps = readRun(runFile).sweeps.filter(({ name }) => numbers.has(name));
    const needsPattern = study.spec.mistuning === "bare-disk";
    if (sweeps.length === 0 || (needsPattern && new Set(sweeps.map(isBare)).size < 2)) return undefined;
    const whole = taskOf(study, study, { measured: { ...NOTHING, sweeps }, leftOut: NOTHING });
    const task = needsPattern ? await mistuned(whole, withRunner) : whole;
    return withRunner(task.model, async (run) => {
      const posed = pose(task, run);
      const { unknowns, observations } = posed.problem;
      const near = last && Float64Array.from(unknowns, ({ label, start }) => last?.get(label) ?? start);
      const calibrated = await calibratePosed(posed, { near });
      const { calibration, fit } = calibrated;
      last = new Map(unknowns.map(({ label }, k) => [label, fit.x[k]]));
      const parameters = Object.entries(calibration.parameters).map(([name, estimate]) => {
        const { value, interval95: ends, open, identifiable, unit } = estimate;
        const interval95: [number | null, number | null] = [
          open[0] ? null : ends[0],
          open[1] ? null : ends[1],
        ];
        return [name, { value, interval95, identifiable, unit }] as const;
      });
      const curves = observations.filter(isSweep).map((sweep, i) => ({
        sweep: numbers.get(sweep.name) ?? 0,
        frequencyHz: [...sweep.frequencyHz],
        mobility: [...largestVelocities(sweep, fit.modelled[i].values)].map(
          (velocity, at) => velocity / sweep.forceN[at],
        ),
      }));
      const estimates = {
        afterSweep: finished[finished.length - 1].number,
        parameters: Object.fromEntries(parameters),
        curves: curves.filter(({ mobility }) => mobility.every(Number.isFinite)),
        notes: [
          ...calibration.causes
            .map(({ message }) => message)
            .filter((text) => !calibration.warnings.includes(text)),
          ...calibration.warnings,
          ...(pattern ? patternOf(task, pattern.deviations, calibration).warnings : []),
        ],
      };
      const solvesWheel = fit.evaluator.problem.flaws.some(({ flaw }) => flaw.perSector);
      return { estimates, outlook: await outlookOf(calibrated, mostForceN), solvesWheel };
    });
  };
}
