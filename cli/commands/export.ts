import { type Command, Option } from "commander";
import type { ExportFormat } from "../../pipelines/measurements/export.js";
import { addMappingFlags, type MappingFlags, mappingFromFlags } from "../mapping-flags.js";
import { printJson, warn } from "../output.js";

interface Options extends MappingFlags {
  out: string;
  format?: ExportFormat;
  json?: boolean;
}

const FORMATS: ExportFormat[] = ["csv", "tsv", "uff", "uff58b", "mat"];

export function register(program: Command): void {
  const command = program
    .command("export")
    .description("write run files or measurement files as a sweep table, a universal file or a MAT file")
    .argument("<files...>", "run files, measurement files or folders")
    .requiredOption("-o, --out <file>", "the file to write: .csv, .tsv, .uff, .ufb (binary) or .mat")
    .addOption(new Option("--format <format>", "the format, if not the extension's").choices(FORMATS))
    .option("--json", "print one JSON document");
  addMappingFlags(command).action(async (files: string[], options: Options) => {
    const { exportMeasurements } = await import("../../pipelines/measurements/export.js");
    const mapping = mappingFromFlags(options);
    const summary = await exportMeasurements(files, options.out, { format: options.format, mapping });
    for (const note of summary.notes) warn(note);
    if (options.json) printJson(summary);
    else console.log(`Wrote ${summary.files.join(", ")}`);
  });
}
