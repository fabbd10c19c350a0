// Calibrates kt, ζ and μ of the Octopus model on five simulated curves of 401 points and 24 blades, with 1 % noise,
// from a start that is three times off in each. The unit is one plain solve of those five curves, at the same harmonics.
import { solvingOn } from "../../pipelines/calibrate/solving.js";
import { packageFile } from "../../pipelines/files.js";
import { loadModel } from "../../pipelines/model/load.js";
import { calibratePosed, type Calibration } from "../../src/calibrate/calibration.js";
import type { Task } from "../../src/calibrate/data/task.js";
import { pose } from "../../src/calibrate/data/pose.js";
import { studySchema } from "../../src/calibrate/study-schema.js";
import { seededRandom } from "../../src/numerics/random.js";
import { median } from "../../src/numerics/statistics.js";
import { DEFAULT_HARMONICS } from "../../src/solver/balance/harmonics.js";
import type { Sweep } from "../../src/sweep.js";
import { cpuMs, type Figure, medianMs } from "../measure.js";
import { exactSweep, withNoise } from "../noisy-sweeps.js";

const FORCES = [0.1, 0.2, 0.3, 0.4, 1];
const FIT = { kt: { min: 1e6, max: 1e10 }, mu: { min: 0.05, max: 1.5 }, zeta: { min: 1e-4, max: 0.05 } };

/** Calibrates four times on one pool. The first time also starts its threads and compiles the solver in each. */
function timed(task: Task, workers: number): Promise<{ cold: number; warm: number; found: Calibration }> {
  // One worker is this thread itself. Two need the wall clock, and so two idle cores.
  const clock = workers === 1 ? cpuMs : () => performance.now();
  return solvingOn(workers)(task.model, async (solver) => {
    const runs: { seconds: number; found: Calibration }[] = [];
    while (runs.length < 4) {
      const start = clock();
      const { calibration } = await calibratePosed(pose(task, solver));
      runs.push({ seconds: (clock() - start) / 1000, found: calibration });
    }
    const [cold, ...warm] = runs.map(({ seconds }) => seconds);
    return { cold, warm: median(warm), found: runs[0].found };
  });
}

export async function run(): Promise<Figure[]> {
  const exact = await loadModel(packageFile("examples/octopus/model.yaml"));
  const truth = exact.parameters;
  let curves: Sweep[] = [];
  const solveAll = (): Sweep[] =>
    (curves = FORCES.map((force) => exactSweep(exact, { fromHz: 140, toHz: 160, points: 401, force })));
  const forward = medianMs(solveAll, 3) / 1000;
  const random = seededRandom(1);
  const none = { sweeps: [], naturalFrequencies: [] };
  const task = {
    model: { ...exact, parameters: { ...truth, kt: truth.kt / 3, mu: truth.mu / 3, zeta: 3 * truth.zeta } },
    fit: FIT,
    settings: studySchema.parse({
      version: 1,
      model: exact.file,
      fit: FIT,
      solver: { harmonics: DEFAULT_HARMONICS },
    }),
    measured: { ...none, sweeps: curves.map((curve) => withNoise(curve, 0.01, random)) },
    leftOut: none,
  };
  const [one, two] = [await timed(task, 1), await timed(task, 2)];
  const errors = Object.entries(one.found.parameters).map(([name, { value }]) =>
    Math.abs(value / truth[name] - 1),
  );
  const seconds = (value: number): string => `${value.toFixed(2)} s`;
  return [
    {
      ...{
        work: "Octopus, calibration on five curves",
        value: one.cold / forward,
        unit: "solves",
        atMost: 15,
      },
      note: `${seconds(one.cold)} on one thread; a solve of the five takes ${seconds(forward)}`,
    },
    { work: "the same, largest error of a parameter", value: 100 * Math.max(...errors), unit: "%" },
    {
      ...{ work: "the same, two workers against one", value: one.warm / two.warm, unit: "×", atLeast: 1.7 },
      note: `${seconds(two.warm)} against ${seconds(one.warm)}, with the threads already running`,
    },
    {
      ...{ work: "the same, counting the threads' start", value: one.cold / two.cold, unit: "×" },
      note: `${seconds(two.cold)} against ${seconds(one.cold)}`,
    },
    {
      ...{
        work: "the same, peak memory",
        value: process.resourceUsage().maxRSS / 1024,
        unit: "MB",
        atMost: 500,
      },
      note: "of the whole process, with two workers",
    },
  ];
}
