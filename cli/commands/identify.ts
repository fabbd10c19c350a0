import type { Command } from "commander";
import { addMappingFlags, type MappingFlags, mappingFromFlags } from "../mapping-flags.js";
import { printJson } from "../output.js";

interface Flags extends MappingFlags {
  json?: boolean;
}

async function run(files: string[], flags: Flags): Promise<void> {
  const { identifyFiles } = await import("../../pipelines/identify/identify-files.js");
  const { identificationDocument } = await import("../../pipelines/identify/document.js");
  const { printIdentification, warnAboutIdentification } = await import("../print/identification.js");
  const found = await identifyFiles(files, mappingFromFlags(flags));
  if (flags.json) printJson(identificationDocument(found));
  else printIdentification(found);
  warnAboutIdentification(found);
}

export function register(program: Command): void {
  const command = program
    .command("identify")
    .description("find resonances and their damping in run files or measurement files")
    .argument("<files...>", "run files, measurement files or folders")
    .option("--json", "print one JSON document");
  addMappingFlags(command).action(run);
}
