import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { statedDeviations, virtualRigSchema } from "../../../drivers/virtual/settings.js";
import { calibrate } from "../../../pipelines/calibrate/calibrate.js";
import { writeCalibratedModel } from "../../../pipelines/calibrate/outputs.js";
import { loadStudy } from "../../../pipelines/calibrate/study.js";
import { loadModel } from "../../../pipelines/model/load.js";
import type { RunEvent } from "../../../pipelines/run-file/events.js";
import { deviationsOf } from "../../../src/calibrate/flaws/kinds/mistuning.js";
import { covers, worstError } from "../../support/calibration.js";
import { type CampaignKeys, ofType, rehearse, SHORT_SWEEP, storedEvents } from "../../support/campaigns.js";
import { root, scratchFolder } from "../../support/command.js";

const example = (path: string) => join(root, "examples", path);
const keysOf = (path: string): CampaignKeys => parse(readFileSync(example(path), "utf8"));
const study = example("virtual-rig/study.yaml");
const HIDDEN = { kt: 314_400, mu: 0.16, zeta: 0.004 };

const estimatesIn = (events: RunEvent[]) => ofType(events, "estimates").map(({ estimates }) => estimates);
const sweepsIn = (events: RunEvent[]) => ofType(events, "sweep-finished").map(({ sweep }) => sweep);
const warningsIn = (events: RunEvent[]) =>
  ofType(events, "warning")
    .map(({ message }) => message)
    .join("\n");

describe("calibration during the test", () => {
  test("follows the five-level plan without changing it, and steering reaches its precision in half the time", async () => {
    const plan = keysOf("virtual-rig/campaign.yaml");
    const [alone, followed] = [
      await rehearse({ ...plan, study: undefined }),
      await rehearse({ ...plan, study }),
    ];
    const measured = ({ points }: typeof alone) =>
      points.map(({ re, im, frequencyHz }) => [frequencyHz, re, im]);
    expect(measured(followed)).toEqual(measured(alone));
    const estimates = estimatesIn(storedEvents(followed.out));
    expect(estimates.map(({ afterSweep }) => afterSweep)).toEqual([1, 2, 3, 4, 5]);
    expect(estimates[0].parameters.mu).toMatchObject({
      identifiable: false,
      interval95: [expect.any(Number), null],
    });
    expect(estimates[0].notes?.at(-1)).toContain("a higher force is needed");
    const last = estimates[4];
    expect(last.curves?.map(({ sweep }) => sweep)).toEqual([1, 2, 3, 4, 5]);
    expect(worstError(last, HIDDEN)).toBeLessThan(0.005);
    const afterwards = await calibrate(await loadStudy(study), { measurements: [alone.out] });
    expect(worstError(afterwards, HIDDEN)).toBeLessThan(0.005);
    for (const [name, value] of Object.entries(HIDDEN))
      expect(covers(afterwards.parameters[name], value), name).toBe(true);
    expect([afterwards.causes, afterwards.warnings]).toEqual([[], []]);
    expect(last.notes?.join()).toMatch(/comes from base-frequency. A sweep with the dampers out/);
    // The model's bare resonance is at 132.4 Hz, and may be 2 % beside the rig's.
    const [fromHz, toHz] = /dampers out, at \S+ N from (\S+) to (\S+) Hz/.exec(last.notes!.join())!.slice(1);
    expect(Number(fromHz)).toBeLessThan(0.98 * 132.4);
    expect(Number(toHz)).toBeGreaterThan(1.02 * 132.4);

    const halfWidths = Object.entries(afterwards.parameters).map(([name, { value, noiseInterval95 }]) => [
      name,
      (noiseInterval95[1] - noiseInterval95[0]) / 2 / value,
    ]);
    const adaptive = { precision: Object.fromEntries(halfWidths), maxForceN: 1 };
    const steered = await rehearse({ ...keysOf("virtual-rig/adaptive.yaml"), study, adaptive });
    expect(ofType(steered.events, "ended")[0].reason).toContain("precision asked for has been reached");
    expect(steered.events.at(-1)!.rigSeconds / followed.events.at(-1)!.rigSeconds).toBeLessThan(0.5);
    // Intervals miss the error that all sweeps share, so the true error is checked too.
    expect(worstError(estimatesIn(steered.events).at(-1)!, HIDDEN)).toBeLessThan(0.001);
  });

  test("raises the force until something slips, but never past the limits", async () => {
    const adaptive = { precision: 0.01, maxForceN: 0.35 };
    const { events, summary } = await rehearse({ study, adaptive });
    expect(sweepsIn(events).map(({ forceN, proposed }) => [forceN, proposed])).toEqual([
      [0.1, undefined],
      [0.35, true],
    ]);
    expect([summary.outcome, worstError(estimatesIn(events).at(-1)!, HIDDEN) < 0.01]).toEqual([
      "finished",
      true,
    ]);

    const held = await rehearse({ study, adaptive, limits: { velocity: 0.03 } });
    expect([held.summary.outcome, sweepsIn(held.events).length]).toEqual(["finished", 1]);
    expect(warningsIn(held.events)).toContain("no sweep within the limits would help");
  });

  test.each(["displacement", "acceleration"])(
    "a study of %s is held to the limit in m/s, and its curve is a mobility",
    async (quantity) => {
      const file = join(scratchFolder(), "study.yaml");
      const model = example("virtual-rig/model.yaml");
      writeFileSync(file, JSON.stringify({ ...parse(readFileSync(study, "utf8")), model, quantity }));
      const adaptive = { precision: 0.01, maxForceN: 0.35 };
      const { summary, events } = await rehearse({ study: file, adaptive, limits: { velocity: 0.03 } });
      expect([summary.outcome, sweepsIn(events).length]).toEqual(["finished", 1]);
      const [{ mobility }] = estimatesIn(events)[0].curves!;
      expect(Math.max(...mobility) / summary.sweeps[0].peak!.mobility).toBeCloseTo(1, 2);
    },
  );

  test("adds a phase-resonance test where it may", async () => {
    const sweeps = [{ ...SHORT_SWEEP, forceN: [0.1, 0.3] }];
    const adaptive = { precision: 1e-5, maxForceN: 1, mostSweeps: 1, backbones: true };
    const { events } = await rehearse({ study, sweeps, adaptive });
    expect(sweepsIn(events).at(-1)).toMatchObject({ method: "backbone", proposed: true });
    expect(worstError(estimatesIn(events).at(-1)!, HIDDEN)).toBeLessThan(0.01);
  });

  test("follows sweeps at a held velocity", async () => {
    const sweeps = [{ engineOrder: 2, velocity: [0.02, 0.04], fromHz: 141, toHz: 149, points: 15 }];
    const last = estimatesIn((await rehearse({ study, sweeps })).events).at(-1)!;
    expect(worstError(last, HIDDEN)).toBeLessThan(0.01);
    expect(last.notes?.at(-1)).toContain("would help most");
  });

  test("stops adding sweeps at mostSweeps, and takes a sweep that has no resonance", async () => {
    const sweeps = [
      { ...SHORT_SWEEP, fromHz: 100, toHz: 105 },
      { ...SHORT_SWEEP, forceN: 0.3 },
    ];
    const { events } = await rehearse({
      study,
      sweeps,
      adaptive: { precision: 1e-7, maxForceN: 1, mostSweeps: 1 },
    });
    expect(estimatesIn(events).map(({ afterSweep }) => afterSweep)).toEqual([1, 2, 3]);
    expect(warningsIn(events)).toMatch(/within 1 added/);
  });

  test.for<[CampaignKeys, RegExp]>([
    [{ adaptive: { precision: 0.01, maxForceN: 1 } }, /adaptive: needs a `study`/],
    [{ study: "nowhere.yaml" }, /study: nowhere.yaml does not exist/],
    [{ study, adaptive: { precision: { my: 0.01 }, maxForceN: 1 } }, /does not fit "my"/],
    [{ study, blades: 12 }, /24 sectors, but there are 12 blades/],
    [{ study: example("mistuned-rig/study.yaml") }, /no sweep has `dampers: out`/],
  ])("a study that cannot work is refused before the rig moves: %#", async ([keys, message]) => {
    await expect(rehearse(keys)).rejects.toThrow(message);
  });
});

test("a mistuned rig is calibrated blade by blade, with the pattern of its bare disk", async () => {
  const keys = keysOf("mistuned-rig/campaign.yaml");
  const file = example("mistuned-rig/study.yaml");
  const { out } = await rehearse({ ...keys, rig: { ...keys.rig, flaws: undefined }, study: undefined });

  const loaded = await loadStudy(file);
  const found = await calibrate(loaded, { measurements: [out], workers: 1 });
  expect(worstError(found, HIDDEN)).toBeLessThan(0.005);
  // The rig's time step puts its higher modes a little off, and that must not pass for drift.
  expect([found.flaws["higher-modes"].fitted, found.causes]).toEqual([true, []]);
  expect(found.tunedEnvelope?.parameters.zeta.bias).toBeLessThan(-0.02);
  const written = join(scratchFolder(), "model.yaml");
  writeCalibratedModel(written, loaded, found);
  const deviations = statedDeviations(virtualRigSchema.parse(keys.rig), 24);
  expect(deviationsOf(await loadModel(written))).toEqual(deviations.map((value) => expect.closeTo(value, 4)));
});
