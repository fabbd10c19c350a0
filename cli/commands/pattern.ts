import type { Command } from "commander";
import { nonNegativeNumber, positiveNumber, wholeNumber } from "../arguments.js";
import { printJson } from "../output.js";

interface Flags {
  magnets: number;
  engineOrder: number;
  frequency: number;
  force: number;
  forceConstant: number;
  bias: number;
  json?: boolean;
}

export function register(program: Command): void {
  program
    .command("pattern")
    .description("phases and coil currents that make a travelling wave of force")
    .requiredOption("--magnets <count>", "one under each blade", wholeNumber(1, 10_000))
    .requiredOption("--engine-order <order>", "negative for a backward wave", wholeNumber(-100_000, 100_000))
    .requiredOption("--frequency <hz>", "of the force", positiveNumber)
    .option("--force <newtons>", "on each blade, zero to peak", positiveNumber, 1)
    .option("--force-constant <n/a2>", "k of F = k·i², at the working gap", positiveNumber, 1)
    .option("--bias <amps>", "the steady current of biased magnets", nonNegativeNumber, 0)
    .option("--json", "print JSON")
    .action(async (flags: Flags) => {
      const { patternTable } = await import("../../drivers/excitation/pattern-table.js");
      const { printPattern } = await import("../print/pattern.js");
      const forcing = { engineOrder: flags.engineOrder, frequencyHz: flags.frequency, forceN: flags.force };
      const table = patternTable(flags.magnets, forcing, {
        constant: flags.forceConstant,
        bias: flags.bias,
      });
      if (flags.json) printJson(table);
      else printPattern(table, flags.forceConstant);
    });
}
