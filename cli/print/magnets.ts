import type { MagnetCalibration, WaveQuality } from "../../pipelines/campaign/magnet-calibration.js";
import { printTable } from "../output.js";

const row = (name: string, { forceError, phaseErrorDeg, purity }: WaveQuality): string[] => [
  name,
  (100 * forceError).toFixed(2),
  phaseErrorDeg.toFixed(2),
  (100 * purity).toFixed(3),
];

export function printMagnetCalibration(
  { gains, forceN, before, after }: MagnetCalibration,
  file: string,
): void {
  const { magnets, frequenciesHz, simulated } = gains;
  console.log(
    `${magnets.length} ${simulated ? "simulated " : ""}magnets at ${forceN} N, ` +
      `at ${frequenciesHz.length} frequencies from ${frequenciesHz[0]} to ${frequenciesHz.at(-1)} Hz.\n`,
  );
  printTable(
    ["", "worst force error [%]", "worst phase error [°]", "wave purity [%]"],
    [row("as found", before), row("calibrated", after)],
  );
  console.log(
    `\nThe gains are in ${file}. Name that file as magnets.calibration in the campaign to apply them.`,
  );
}
