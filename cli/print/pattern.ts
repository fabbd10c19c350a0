import type { PatternTable } from "../../drivers/excitation/pattern-table.js";
import type { SpinningPattern } from "../../drivers/excitation/spinning-pattern.js";
import { formatNumber } from "../../src/format-number.js";
import { printTable, printTitled } from "../output.js";

const MOST_UNWANTED = 12;

function printDrive(table: PatternTable | SpinningPattern, forceConstant: number): void {
  const { magnets, biasAmps } = table;
  console.log(
    biasAmps === 0
      ? "Unbiased coils run at half the frequency and half the phase of the force."
      : `A bias of ${biasAmps} A leaves ${formatNumber(table.secondHarmonicN)} N at twice the frequency.`,
  );
  console.log(
    `Currents are for ${table.forceN} N with k = ${forceConstant} N/A²; ` +
      `each magnet also pulls steadily with ${formatNumber(table.meanForceN)} N.\n`,
  );
  printTable(
    [
      "magnet",
      ...("rpm" in table ? ["angle [°]"] : []),
      "force phase [°]",
      "drive [Hz]",
      "drive phase [°]",
      "current [A]",
    ],
    magnets.map((row) =>
      [
        row.magnet,
        ...("angleDeg" in row ? [Number(row.angleDeg)] : []),
        row.forcePhaseDeg,
        row.driveHz,
        row.drivePhaseDeg,
        row.currentAmps,
      ].map((value) => formatNumber(value, 7)),
    ),
  );
}

export function printPattern(table: PatternTable, forceConstant: number): void {
  const { engineOrder, magnets, direction, nodalDiameter } = table;
  console.log(
    `Engine order ${engineOrder} on ${magnets.length} magnets: a ${direction} wave of nodal diameter ${nodalDiameter}.`,
  );
  printDrive(table, forceConstant);
}

export function printSpinningPattern(pattern: SpinningPattern, forceConstant: number): void {
  const { direction, nodalDiameter, frequencyHz, rpm, excitationHz, unwanted } = pattern;
  console.log(
    `A ${direction} wave of nodal diameter ${nodalDiameter} at ${frequencyHz} Hz on a rotor at ${rpm} rpm ` +
      `needs a force at ${formatNumber(excitationHz, 7)} Hz.`,
  );
  printDrive(pattern, forceConstant);
  const cut = unwanted.length > MOST_UNWANTED ? ` (--json lists all ${unwanted.length})` : "";
  printTitled(`Also excited, the nearest in frequency first${cut}`, {
    header: ["nodal diameter", "wave", "on the rotor [Hz]", "of the wanted force", "cause"],
    rows: unwanted
      .slice(0, MOST_UNWANTED)
      .map((wave) => [
        `${wave.nodalDiameter}`,
        wave.direction,
        formatNumber(wave.frequencyHz, 7),
        `${Math.round(100 * wave.share)} %`,
        wave.cause,
      ]),
  });
}
