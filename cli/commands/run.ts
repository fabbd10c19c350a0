import type { Command } from "commander";
import type { LoadedCampaign } from "../../pipelines/campaign/load.js";
import type { RunSummary } from "../../pipelines/campaign/summary.js";
import { addListenerFlags, attachListeners, type ListenerFlags } from "../listeners.js";
import { printJson } from "../output.js";

type Flags = ListenerFlags & { out?: string; resume?: boolean; dryRun?: boolean; json?: boolean };

async function run(loaded: LoadedCampaign, out: string, flags: Flags): Promise<RunSummary> {
  const { prepareRun } = await import("../../pipelines/campaign/run.js");
  const { attachTerminal } = await import("../terminal.js");
  const { control, start, close } = await prepareRun(loaded, { out, resume: flags.resume });
  try {
    const listened = { campaign: loaded.campaign, campaignFile: loaded.file, runFile: out, control };
    const listeners = await attachListeners(listened, flags);
    attachTerminal(control, "live" in flags || "opcua" in flags);
    return await start().finally(() => listeners.close());
  } finally {
    await close();
  }
}

export function register(program: Command): void {
  const command: Command = program
    .command("run")
    .description("run a campaign on its rig, storing every point in a run file")
    .argument("<campaign>", "the campaign file")
    .option("--out <run.sqlite>", "the run file; an existing one is never overwritten")
    .option("--resume", "continue the run that the file holds")
    .option("--dry-run", "check every limit and estimate the duration, touching nothing")
    .option("--json", "print JSON");
  addListenerFlags(command).action(async (file: string, flags: Flags) => {
    const { loadCampaign } = await import("../../pipelines/campaign/load.js");
    const { printDryRun, printRun } = await import("../print/run.js");
    const needOut = (): never => command.error("error: required option '--out <run.sqlite>' not specified");
    if (flags.resume && !flags.out) needOut();
    if (flags.dryRun) {
      const { dryRun } = await import("../../pipelines/campaign/dry-run.js");
      return (flags.json ? printJson : printDryRun)(await dryRun(loadCampaign(file), flags));
    }
    const out = flags.out || needOut();
    const summary = await run(loadCampaign(file), out, flags);
    (flags.json ? printJson : printRun)(summary);
    if (summary.outcome === "finished") return;
    throw new Error(`the run stopped: ${summary.reason}. Its points are kept, and --resume continues it.`);
  });
}
