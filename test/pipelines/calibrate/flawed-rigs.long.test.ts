import { readFileSync } from "node:fs";
import { expect, test, type TestContext } from "vitest";
import { calibrateRig, measureRig, scoresOf, seenWith } from "../../../bench/flawed-rigs.js";
import { calibrate } from "../../../pipelines/calibrate/calibrate.js";
import { loadStudy } from "../../../pipelines/calibrate/study.js";
import { covers } from "../../support/calibration.js";
import { sharedFile } from "../../support/outside.js";

const MOST_ERROR = { kt: 0.01, mu: 0.02, zeta: 0.05 };

/** Rings that an independent program integrated in time. */
async function imperfect(context: TestContext, folder: string) {
  const truth = JSON.parse(readFileSync(sharedFile(context, `imperfect-rigs/${folder}/truth.json`), "utf8"));
  const study = await loadStudy(sharedFile(context, `imperfect-rigs/${folder}/study.yaml`));
  return { truth, ...(await calibrate(study, { workers: 1 })) };
}

test.for(["none", "force-gain", "delay", "base-frequency", "drift", "magnets", "contact-scatter", "all-1"])(
  "the ring with the flaws of %s gives its true values, and names its flaw alone",
  async (folder, context) => {
    const { truth, parameters, causes, warnings } = await imperfect(context, folder);
    for (const [name, most] of Object.entries(MOST_ERROR))
      expect(Math.abs(parameters[name].value / truth[name] - 1), name).toBeLessThan(most);
    expect([covers(parameters.kt, truth.kt), covers(parameters.mu, truth.mu), warnings]).toEqual([
      true,
      true,
      [],
    ]);
    const ids = causes.map(({ id }) => id);
    if (folder === "all-1")
      expect(ids).toEqual(expect.arrayContaining(["contact-scatter", "base-frequency", "magnets"]));
    else expect(ids).toEqual(truth.flaws);
  },
);

test("microslip is named first, and the intervals widen to hold the truth", async (context) => {
  const { truth, parameters, causes } = await imperfect(context, "microslip");
  expect(causes[0].id).toBe("microslip");
  for (const name of Object.keys(MOST_ERROR)) expect(covers(parameters[name], truth[name]), name).toBe(true);
});

test("a virtual rig with every flaw is calibrated on all blades, and less closely on one", async () => {
  const rig = await measureRig(1, 12);
  const [all, one] = [await calibrateRig(seenWith(rig, 0.015)), await calibrateRig(seenWith(rig, 0.03, 1))];
  scoresOf(all, rig).forEach(({ error, covered, halfWidth }, k) => {
    expect([Math.abs(error) < Object.values(MOST_ERROR)[k], covered]).toEqual([true, true]);
    expect(scoresOf(one, rig)[k].halfWidth).toBeGreaterThan(2 * halfWidth);
  });
  expect(scoresOf(one, rig).map(({ covered }) => covered)).toEqual([true, true, true]);
  expect(one.parameters.zeta.budget["unseen-blades"]).toBeGreaterThan(0.01);
});

// On the first, a ripple of the model can be matched to the wrong one, 0.6 % away. The second is 2.7 % above its model.
test.for([26, 4])(
  "the ripples of virtual rig %i do not hold its base frequency in the wrong place",
  async (seed) => {
    const rig = await measureRig(seed, 12);
    const [kt] = scoresOf(await calibrateRig(seenWith(rig, 0.015)), rig);
    expect([Math.abs(kt.error) < MOST_ERROR.kt, kt.covered]).toEqual([true, true]);
  },
);

test("a sound rig keeps its values and gets no cause, at noise that lets the solver's own error show", async () => {
  const rig = await measureRig(3, 12, { flaws: false });
  const found = await calibrateRig(seenWith(rig, 0.005));
  expect([found.causes, found.warnings]).toEqual([[], []]);
  expect(Math.abs(scoresOf(found, rig)[0].error)).toBeLessThan(0.001);
});
