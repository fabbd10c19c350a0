import type { PatternTable } from "../../drivers/excitation/pattern-table.js";
import { formatNumber } from "../../src/format-number.js";
import { printTable } from "../output.js";

export function printPattern(table: PatternTable, forceConstant: number): void {
  const { engineOrder, magnets, direction, nodalDiameter, biasAmps } = table;
  console.log(
    `Engine order ${engineOrder} on ${magnets.length} magnets: a ${direction} wave of nodal diameter ${nodalDiameter}.`,
  );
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
    ["magnet", "force phase [°]", "drive [Hz]", "drive phase [°]", "current [A]"],
    magnets.map((row) =>
      [row.magnet, row.forcePhaseDeg, row.driveHz, row.drivePhaseDeg, row.currentAmps].map((value) =>
        formatNumber(value, 7),
      ),
    ),
  );
}
