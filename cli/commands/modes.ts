import { type Command, Option } from "commander";
import { listOf, namedNumbers, wholeNumber } from "../arguments.js";
import { printJson, warn } from "../output.js";

interface Flags {
  contacts: "free" | "stuck";
  count?: number;
  nodalDiameters?: number[];
  set?: Record<string, number>;
  report?: string;
  json?: boolean;
}

async function run(file: string, { contacts, count, set, report, json }: Flags): Promise<void> {
  const { loadModel } = await import("../../pipelines/model/load.js");
  const { dampersAtRest } = await import("../../src/model/assemble.js");
  const { modes } = await import("../../src/solver/modes.js");
  const { yieldWarnings } = await import("../../dashboards/solution/tables.js");
  const { printModes } = await import("../print/solution.js");
  const model = await loadModel(file);
  const options = { contacts, count, parameters: set };
  const found = modes(model, options);
  const dampers = dampersAtRest(model, options);
  yieldWarnings(dampers).forEach(warn);
  if (json) printJson({ contacts, modes: found, dampers });
  else printModes(found, dampers);
  if (!report) return;
  const { writeModesReport } = await import("../../dashboards/solution/report.js");
  writeModesReport(report, { model, options, dampers });
}

export function register(program: Command): void {
  program
    .command("modes")
    .description("list a model's natural frequencies")
    .argument("<model>", "model file")
    .addOption(
      new Option("--contacts <state>", "taken out, or as springs").choices(["free", "stuck"]).default("free"),
    )
    .option(
      "--count <n>",
      "how many of the lowest (default 10; on a wheel, two families)",
      wholeNumber(1, 1e5),
    )
    .option("--nodal-diameters <list>", "only these, on a tuned wheel", listOf(wholeNumber(0, 500)))
    .option("--set <name=value>", "set a parameter; may be repeated", namedNumbers)
    .option("--report <file.html>", "write a report with the free and the stuck frequencies")
    .option("--json", "print one JSON document")
    .action(run);
}
