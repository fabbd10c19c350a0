import { type Command, Option } from "commander";
import { formatNumber } from "../../src/format-number.js";
import { listOf, namedNumbers, wholeNumber } from "../arguments.js";
import { printJson, printTable } from "../output.js";

interface Flags {
  contacts: "free" | "stuck";
  count?: number;
  nodalDiameters?: number[];
  set?: Record<string, number>;
  json?: boolean;
}

async function run(file: string, { contacts, count, nodalDiameters, set, json }: Flags): Promise<void> {
  const { loadModel } = await import("../../pipelines/model/load.js");
  const { modes } = await import("../../src/solver/modes.js");
  const found = modes(await loadModel(file), { contacts, count, nodalDiameters, parameters: set });
  if (json) return printJson({ contacts, modes: found });
  const columns = 2 + Number(found[0].nodalDiameter !== null) + Number(found[0].family !== null);
  printTable(
    ["Mode", "Frequency [Hz]", "Nodal diameter", "Family"].slice(0, columns),
    found.map(({ frequencyHz, nodalDiameter, family }, i) =>
      [`${i + 1}`, formatNumber(frequencyHz, 7), `${nodalDiameter}`, `${family}`].slice(0, columns),
    ),
  );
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
    .option("--json", "print one JSON document")
    .action(run);
}
