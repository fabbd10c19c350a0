import type { Command } from "commander";
import { addMappingFlags, type MappingFlags, mappingFromFlags } from "../mapping-flags.js";
import { printJson, warn } from "../output.js";

export function register(program: Command): void {
  const command = program
    .command("inspect")
    .description("list the curves, signals, geometry and modes in measurement files")
    .argument("<files...>", "measurement files or folders")
    .option("--json", "print one JSON document");
  addMappingFlags(command).action(async (files: string[], options: MappingFlags & { json?: boolean }) => {
    const { inspectFiles } = await import("../../pipelines/measurements/inspect.js");
    const inspection = await inspectFiles(files, mappingFromFlags(options));
    if (options.json) printJson(inspection);
    else (await import("../print/inspection.js")).printInspection(inspection);
    for (const note of inspection.notes) warn(note);
  });
}
