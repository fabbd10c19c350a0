import type { z } from "zod";
import { exactSweep, withNoise } from "../../bench/noisy-sweeps.js";
import { calibratePosed, type CalibrationOptions } from "../../src/calibrate/calibration.js";
import answerer, { type Runner } from "../../src/calibrate/search/job.js";
import type { Data } from "../../src/calibrate/data/task.js";
import { pose } from "../../src/calibrate/data/pose.js";
import { studySchema } from "../../src/calibrate/study-schema.js";
import type { Model } from "../../src/model/model.js";
import { seededRandom } from "../../src/numerics/random.js";
import type { Sweep } from "../../src/sweep.js";
import { oscillator } from "./models.js";

export const TRUTH = { kt: 4.5e5, mu: 0.45, zeta: 0.005 };
export const BOUNDS = {
  kt: { min: 1e4, max: 2e7 },
  mu: { min: 0.05, max: 1.5 },
  zeta: { min: 1e-4, max: 0.05 },
};
export const FAR_OFF = { kt: 2e6, mu: 0.9, zeta: 0.001 };

export const startingAt = (model: Model, parameters: Record<string, number>): Model => ({
  ...model,
  parameters: { ...model.parameters, ...parameters },
});

/** The oscillator stuck, slipping a little and slipping a lot, at one harmonic. */
export function levels(model = oscillator(), forces = [0.5, 5, 25], points = 41): Sweep[] {
  return forces.map((force) =>
    exactSweep(model, { fromHz: 290, toHz: 370, points, force }, { harmonics: 1 }),
  );
}

export function noisy(sweeps: Sweep[], seed = 1, share = 0.01): Sweep[] {
  const random = seededRandom(seed);
  return sweeps.map((sweep) => withNoise(sweep, share, random));
}

type Keys = Partial<z.input<typeof studySchema>>;

/** A problem in memory, at one harmonic and on kt, mu and zeta unless `keys` say otherwise. */
export function posed(
  model: Model,
  measured: Sweep[] | Partial<Data>,
  keys: Keys = {},
  through = (run: Runner) => run,
) {
  const settings = studySchema.parse({
    version: 1,
    model: "-",
    fit: BOUNDS,
    solver: { harmonics: 1 },
    ...keys,
  });
  const none = { sweeps: [], naturalFrequencies: [] };
  const data = Array.isArray(measured) ? { ...none, sweeps: measured } : { ...none, ...measured };
  const answer = answerer(model);
  const run: Runner = async (job) => answer(job);
  const task = { model, fit: settings.fit, settings, measured: data, leftOut: none };
  return pose(task, through(run));
}

export async function calibrated(
  model: Model,
  measured: Sweep[] | Partial<Data>,
  keys: Keys = {},
  options: CalibrationOptions & { through?: (run: Runner) => Runner } = {},
) {
  return (await calibratePosed(posed(model, measured, keys, options.through), options)).calibration;
}

type Found = { parameters: Record<string, { value: number }> };

/** The largest relative error among the parameters in `truth`. */
export const worstError = ({ parameters }: Found, truth: Record<string, number> = TRUTH): number =>
  Math.max(...Object.entries(truth).map(([name, value]) => Math.abs(parameters[name].value / value - 1)));

export const covers = ({ interval95 }: { interval95: readonly (number | null)[] }, value: number): boolean =>
  (interval95[0] ?? -Infinity) <= value && value <= (interval95[1] ?? Infinity);

/** The sweep times a complex factor per point. */
export function scaled(sweep: Sweep, by: (point: number) => [number, number]): Sweep {
  const factors = Array.from(sweep.forceN, (_, point) => by(point));
  const channels = sweep.channels.map(({ name, re, im }) => ({
    name,
    re: re.map((value, i) => value * factors[i][0] - im[i] * factors[i][1]),
    im: im.map((value, i) => value * factors[i][0] + re[i] * factors[i][1]),
  }));
  return { ...sweep, channels };
}
