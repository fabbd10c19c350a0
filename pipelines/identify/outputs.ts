import { resolve } from "node:path";
import { formatNumber } from "../../src/format-number.js";
import type { IdentifiedMistuning } from "../../src/identify/mistuning/mistuning.js";
import { InputError } from "../../src/input/input-error.js";
import { refuseOther, isReport, writeResult } from "../files.js";

const HEADING = "# Blade mistuning, by `octorig identify`. Put this under `structure` in a model.\n";

export function checkOutputs({ report, mistuning }: { report?: string; mistuning?: string }): void {
  if (report !== undefined && mistuning !== undefined && resolve(report) === resolve(mistuning)) {
    throw new InputError("names the same file as --mistuning", { within: "--report" });
  }
  refuseOther(report, "--report", isReport);
  refuseOther(mistuning, "--mistuning", (text) => text.startsWith(HEADING));
}

/** Writes the `mistuning` key of a model's structure. */
export function writeDeviations(file: string, found: IdentifiedMistuning): void {
  const lines = [
    `# Blade frequency ${formatNumber(found.bladeHz, 5)} Hz (${found.bladeHzFitted ? "fitted" : "given"}). Intervals are at 95 %.`,
    ...found.warnings.map((text) => `# Warning: ${text}`),
    "mistuning:",
    "  deviations:",
    ...found.deviations.map(
      (value, j) => `    - ${value.toFixed(7)} # blade ${j + 1}, ± ${formatNumber(found.halfWidths95[j], 2)}`,
    ),
  ];
  writeResult(file, `${HEADING}${lines.join("\n")}\n`);
}
