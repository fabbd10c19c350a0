import { existsSync } from "node:fs";
import type { DryRun } from "../../pipelines/campaign/plan/dry-run.js";
import type { RunSummary, SweepSummary } from "../../pipelines/campaign/summary.js";
import { formatDuration, formatNumber, roundToInterval } from "../../src/format-number.js";
import { printable, printTable } from "../output.js";

function sweepRow({ name, points, flagged, peak, decay }: SweepSummary): string[] {
  const found = decay
    ? [formatNumber(decay.frequencyHz, 5), `decays with ζ = ${formatNumber(decay.zeta, 3)}`]
    : [formatNumber(peak?.frequencyHz, 5), formatNumber(peak?.mobility)];
  return [name, String(points), String(flagged), ...found];
}

/** What can be done about a run that stopped. */
export function nextStep({ resumable, reason }: RunSummary): string {
  if (resumable) return " Its points are kept, and --resume continues it.";
  if (!reason?.includes("limit")) return "";
  return " Its points are kept. The same campaign would stop again, so change it and use a new run file.";
}

/** The values that were estimated, and those that flaws have moved from what the campaign states. */
function printTruth(
  { parameters, flaws, mountings }: NonNullable<RunSummary["simulatedTruth"]>,
  estimated: string[],
): void {
  const moved = flaws["contact-scatter"] || flaws.mounting ? Object.keys(mountings[0].parameters) : [];
  const names = Object.keys(parameters).filter((name) => estimated.includes(name) || moved.includes(name));
  const values = names.map((name) => `${name} = ${formatNumber(parameters[name])}`);
  if (values.length > 0)
    console.log(
      `\nThe true values${moved.length > 0 ? ", as means over the dampers," : ""} are ${values.join(", ")}.`,
    );
}

export function printRun(summary: RunSummary): void {
  const { sweeps, estimates, points, rigSeconds, runFile, simulated, outcome, reason } = summary;
  const header = ["sweep", "points", "flagged", "highest point [Hz]", "mobility [(m/s)/N]"];
  if (sweeps.length > 0) printTable(header, sweeps.map(sweepRow));
  if (estimates) {
    console.log();
    printTable(
      ["parameter", "value", "95 % interval", "unit"],
      Object.entries(estimates.parameters).map(([name, { value, interval95, identifiable, unit = "" }]) => {
        const rounded = roundToInterval(value, interval95);
        return [
          name,
          identifiable ? rounded.value : "not identifiable",
          `${rounded.low} to ${rounded.high}`,
          unit,
        ];
      }),
    );
    for (const note of estimates.notes ?? []) console.log(`\n${printable(note)}`);
  }
  if (summary.simulatedTruth) printTruth(summary.simulatedTruth, Object.keys(estimates?.parameters ?? {}));
  const time = `${formatDuration(rigSeconds)} of ${simulated ? "simulated " : ""}rig time`;
  if (existsSync(runFile)) console.log(`\n${points} points from ${time} are in ${runFile}.`);
  if (outcome === "finished" && reason) console.log(`Finished: ${reason}`);
}

export function printDryRun({ sweeps, limits, estimatedPoints, estimatedSeconds }: DryRun): void {
  printTable(
    ["sweep", "nodal diameter", "band [Hz]", "drive [V]", "points", "time"],
    sweeps.map((sweep) => [
      sweep.name,
      sweep.conditions.engineOrder === undefined ? "" : `${sweep.nodalDiameter} ${sweep.direction}`,
      sweep.fromHz === sweep.toHz ? String(sweep.fromHz) : `${sweep.fromHz} to ${sweep.toHz}`,
      formatNumber(sweep.driveVolts, 3),
      String(sweep.points),
      formatDuration(sweep.seconds),
    ]),
  );
  const limit = (value: number | undefined, unit: string): string => (value ? `${value} ${unit}` : "none");
  const prompts = sweeps.filter(({ prompt }) => prompt).length;
  console.log(
    `\nAbout ${estimatedPoints} points in ${formatDuration(estimatedSeconds)} of rig time. ` +
      `Stops for the operator: ${prompts}.\n` +
      `The plan is within its limits (drive ${limit(limits.driveVolts, "V")}, ` +
      `duration ${limit(limits.durationMinutes, "min")}); ` +
      `the response (limit ${limit(limits.velocity, "m/s")}) is checked as it is measured.\n` +
      "Nothing was opened, driven or written.",
  );
}
