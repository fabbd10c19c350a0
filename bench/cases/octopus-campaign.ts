// Runs examples/octopus/campaign.yaml: the mistuned, flawed Octopus is measured on the virtual rig, and calibrated as it
// is measured. The time is that of the wall clock, on all cores.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadCampaign } from "../../pipelines/campaign/plan/load.js";
import { prepareRun } from "../../pipelines/campaign/run.js";
import { packageFile } from "../../pipelines/files.js";
import { type Figure, yardstickMs } from "../measure.js";

const MOST_ERROR = { kt: 5, mu: 10, zeta: 10 };
/** Fifteen minutes, where the yardstick takes 15 ms. */
const MOST_YARDSTICKS = 60_000;

export async function run(): Promise<Figure[]> {
  const loaded = await loadCampaign(packageFile("examples/octopus/campaign.yaml"));
  const folder = mkdtempSync(join(tmpdir(), "octorig-"));
  const start = performance.now();
  const { estimates, simulatedTruth } = await prepareRun(loaded, { out: join(folder, "run.sqlite") })
    .then((prepared) => prepared.start())
    .finally(() => rmSync(folder, { recursive: true }));
  const elapsedMs = performance.now() - start;
  if (!estimates || !simulatedTruth) throw new Error("the run ended without a calibration");
  const accuracy = Object.entries(MOST_ERROR).flatMap(([name, atMost]): Figure[] => {
    const { value, interval95 } = estimates.parameters[name];
    const truth = simulatedTruth.parameters[name];
    const reach = Math.abs((interval95[truth < value ? 0 : 1] ?? NaN) - value);
    return [
      { work: `the same, error of ${name}`, value: 100 * Math.abs(value / truth - 1), unit: "%", atMost },
      { work: "the same, in half-widths", value: Math.abs(value - truth) / reach, unit: "×", atMost: 1 },
    ];
  });
  return [
    {
      ...{ work: "Flawed Octopus, measured and calibrated", value: elapsedMs / yardstickMs() },
      ...{ unit: "yardsticks", atMost: MOST_YARDSTICKS, note: `${(elapsedMs / 1000).toFixed(0)} s` },
    },
    ...accuracy,
  ];
}
