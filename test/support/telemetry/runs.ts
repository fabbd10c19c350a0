import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import type { Estimates, RunInfo } from "../../../pipelines/run-file/events.js";
import { type CampaignKeys, campaignText } from "../campaigns.js";
import { cliPath, scratchFolder } from "../command.js";
import { begunRun } from "../live.js";

export const ESTIMATES: Estimates = {
  afterSweep: 2,
  parameters: {
    kt: { value: 3e5, interval95: [2.7e5, 3.3e5], identifiable: true, unit: "N/m" },
    mu: { value: 0.6, interval95: [0.4, null], identifiable: false },
  },
  notes: ["mu is only bounded from below."],
};

/** Four like blades with ζ = 0.4 % at 145 Hz swept up, then 0.8 % swept down; one flagged point; estimates. */
export function finishedRun(info: Partial<RunInfo> = {}, timeMs: number = Date.now() - 60_000) {
  const run = begunRun({ blades: 4, ...info });
  const down = run.sweep(2, 201, { fromHz: 155, toHz: 135 });
  if (down[1].type === "point") down[1].point.flags = ["low-signal"];
  run.store([...run.sweep(1, 201), ...down, { type: "estimates", estimates: ESTIMATES }], timeMs);
  run.store([
    { type: "state", state: "finished" },
    { type: "ended", outcome: "finished" },
  ]);
  return run;
}

/** `octorig run` in a process of its own, whose output can be read while it lasts. */
export function launch(keys: CampaignKeys, flags: string[] = [], folder: string = scratchFolder()) {
  const [campaign, out] = [join(folder, "campaign.json"), join(folder, "run.sqlite")];
  writeFileSync(campaign, campaignText(keys));
  const child = spawn(process.execPath, [cliPath, "run", campaign, "--out", out, "--json", ...flags]);
  onTestFinished(() => void child.kill("SIGKILL"));
  const said = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const)
    child[stream].on("data", (text) => (said[stream] += text));
  const status = once(child, "close").then(([code]) => code as number);
  return { folder, out, said, status, pressEnter: () => child.stdin.write("\n") };
}
