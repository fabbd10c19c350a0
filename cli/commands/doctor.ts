import type { Command } from "commander";
import { printJson } from "../output.js";

export function register(program: Command): void {
  program
    .command("doctor")
    .description(
      "list serial ports and sound cards, and check a campaign's instruments without energising anything",
    )
    .argument("[campaign]", "the campaign file")
    .option("--json", "print JSON")
    .action(async (file: string | undefined, flags: { json?: boolean }) => {
      const { diagnose } = await import("../../pipelines/instruments/doctor.js");
      const { printDiagnosis } = await import("../print/diagnosis.js");
      const diagnosis = await diagnose(file);
      (flags.json ? printJson : printDiagnosis)(diagnosis);
      const failed = diagnosis.instruments.filter(({ ok }) => !ok).map(({ role }) => role);
      if (failed.length > 0) throw new Error(`not ready: ${failed.join(", ")}`);
    });
}
