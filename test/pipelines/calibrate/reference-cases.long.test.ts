import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { calibrate } from "../../../pipelines/calibrate/calibrate.js";
import { loadStudy } from "../../../pipelines/calibrate/study.js";
import { seededRandom } from "../../../src/numerics/random.js";
import { startingAt, worstError } from "../../support/calibration.js";
import { octorigJson, root } from "../../support/command.js";
import { sharedFile } from "../../support/outside.js";

describe("sweeps from another solver", () => {
  test.for(["oscillator", "cantilever"])(
    "%s is found from any start within a factor of 10",
    async (name, context) => {
      const folder = sharedFile(context, `calibration-cases/${name}`);
      const truth: Record<string, number> = JSON.parse(readFileSync(join(folder, "truth.json"), "utf8"));
      const study = await loadStudy(join(folder, "study.yaml"));
      const random = seededRandom(1);
      // The study's own start, the eight corners, and starts in between.
      for (let start = -1; start < 20; start++) {
        const moved = Object.entries(truth).map(([key, value], k) => {
          const power = start < 8 ? 2 * ((start >> k) & 1) - 1 : 2 * random.uniform() - 1;
          return [key, Math.min(Math.max(value * 10 ** power, study.fit[key].min), study.fit[key].max)];
        });
        const model = startingAt(study.model, start < 0 ? {} : Object.fromEntries(moved));
        const found = await calibrate({ ...study, model }, { workers: 1 });
        expect(worstError(found, { kt: truth.kt })).toBeLessThan(0.005);
        expect(worstError(found, { mu: truth.mu })).toBeLessThan(0.01);
        expect(worstError(found, { zeta: truth.zeta })).toBeLessThan(0.03);
      }
    },
  );

  test("stuck gives kt and zeta, and of mu only a lower bound", async (context) => {
    const found = await octorigJson("calibrate", sharedFile(context, "calibration-cases/stuck/study.yaml"));
    const { kt, mu, zeta } = found.parameters;
    expect([kt.identifiable, mu.identifiable, zeta.identifiable]).toEqual([true, false, true]);
    expect(worstError(found, { kt: 4.5e5, zeta: 0.005 })).toBeLessThan(0.005);
    expect(mu.interval95).toEqual([expect.closeTo(0.19, 1), 1.5]);
  });
});

test("the bolted beam's force-controlled peaks are predicted, from its tables and its MAT file alike", async (context) => {
  const data = (name: string) => sharedFile(context, `data/brb/${name}`);
  const study = join(root, "examples/bolted-beam/study.yaml");
  const tables = await octorigJson(
    ...["calibrate", study, "--measurements", data("response-controlled.csv")],
    ...["--validate", data("force-controlled.csv"), "--workers", "2"],
  );
  const peakErrors = (result: { validation: { peakError: number }[] }) =>
    result.validation.map(({ peakError }) => peakError);
  expect([tables.sweeps.length, tables.validation.length]).toEqual([8, 4]);
  expect(Math.max(...peakErrors(tables).map(Math.abs))).toBeLessThan(0.15);
  for (const { peakErrorInterval95: band } of tables.validation)
    expect([band[0] < 0, band[1] > 0]).toEqual([true, true]);
  expect([tables.fit.fitsToNoise, tables.fit.widening > 2]).toEqual([false, true]);

  const measurements = [data("ForcedFrequencyResponses.mat")];
  const mat = await calibrate(await loadStudy(study), { measurements, workers: 1 });
  const values = Object.entries(mat.parameters).map(([name, { value }]) => [name, value]);
  expect(worstError(tables, Object.fromEntries(values))).toBeLessThan(1e-3);
  expect(peakErrors(mat)).toEqual(peakErrors(tables).map((error) => expect.closeTo(error, 3)));
});
