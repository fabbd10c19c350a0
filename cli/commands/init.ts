import type { Command } from "commander";
import { printJson } from "../output.js";

const NEXT = {
  "virtual-rig": [
    "octorig run campaign.yaml --dry-run",
    "octorig run campaign.yaml --out run.sqlite",
    "octorig identify run.sqlite",
    "octorig calibrate study.yaml --report report.html",
  ],
  hardware: [
    "octorig run campaign.yaml --dry-run",
    "octorig emulate campaign.yaml",
    "octorig doctor campaign.yaml",
  ],
};

export function register(program: Command): void {
  program
    .command("init")
    .description("write commented starter files, which run as they are on the virtual rig")
    .argument("[folder]", "where to write them; nothing is overwritten", ".")
    .option("--hardware", "write a campaign for serial instruments instead, to fill in")
    .option("--json", "print JSON")
    .action(async (folder: string, flags: { hardware?: boolean; json?: boolean }) => {
      const { writeStarterFiles } = await import("../../pipelines/campaign/starter-files.js");
      const example = flags.hardware ? "hardware" : "virtual-rig";
      const files = writeStarterFiles(folder, example);
      if (flags.json) return printJson({ files });
      const indented = (lines: string[]): string => lines.map((line) => `  ${line}\n`).join("");
      console.log(`Wrote\n${indented(files)}\nNext, in that folder:\n${indented(NEXT[example]).trimEnd()}`);
    });
}
