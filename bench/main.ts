// Runs every case in cases/, or those whose names are given, each in a process of its own.
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { printTable } from "../cli/output.js";
import { formatNumber } from "../src/format-number.js";
import type { Figure } from "./measure.js";

function row({ work, value, unit, atLeast, atMost, note }: Figure): string[] {
  const target = atLeast !== undefined ? `≥ ${atLeast}` : atMost !== undefined ? `≤ ${atMost}` : "";
  const met = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity);
  const verdict = Number.isNaN(value) ? "not run" : target === "" ? "" : met ? "met" : "MISSED";
  return [work, `${formatNumber(value, 3)} ${unit}`, target, verdict, note ?? ""];
}

const [first, second] = process.argv.slice(2);
if (first === "--case") {
  const { run } = (await import(`./cases/${second}.js`)) as { run(): Figure[] | Promise<Figure[]> };
  console.log(JSON.stringify((await run()).map(row)));
} else {
  const rows = readdirSync(new URL("cases/", import.meta.url))
    .filter((name) => name.endsWith(".js"))
    .map((name) => name.slice(0, -3))
    .filter((name) => first === undefined || process.argv.includes(name))
    .flatMap((name) => {
      console.error(`running ${name}`);
      const printed = execFileSync(
        process.execPath,
        ["--expose-gc", fileURLToPath(import.meta.url), "--case", name],
        { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] },
      );
      return JSON.parse(printed.trim().split("\n").at(-1) ?? "[]") as string[][];
    });
  printTable(["Work", "Measured", "Target", "", "Note"], rows);
}
