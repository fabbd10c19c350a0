import { formatNumber } from "../../src/format-number.js";
import type { Curve, Solution } from "../../src/solver/solve.js";
import { printTable } from "../output.js";

/** The solution without the sampled loops, which only the report draws. */
export function solutionJson(solution: Solution): object {
  const curves = solution.curves.map((curve) => ({
    ...curve,
    contacts: curve.contacts.map((loop) => ({ ...loop, motion: undefined, force: undefined })),
  }));
  return { ...solution, curves };
}

function summary({ force, peak, points, contacts, energy, qFactor, slippingArea }: Curve): string[] {
  const slipping = contacts.filter(({ stick }) => stick < 1).length;
  const mobility = peak && (2 * Math.PI * peak.frequencyHz * peak.amplitude) / force;
  return [
    formatNumber(force),
    formatNumber(peak?.frequencyHz, 6),
    formatNumber(peak?.amplitude),
    formatNumber(mobility),
    peak?.output ?? "",
    formatNumber(qFactor ?? undefined, 3),
    `${slipping} of ${contacts.length}${slippingArea === undefined ? "" : `, ${Math.round(100 * slippingArea)} % of the area`}`,
    energy ? `${Math.round((100 * Math.max(energy.contacts, 0)) / energy.input) || 0} %` : "–",
    `${points.filter(({ converged }) => converged).length} of ${points.length}`,
  ];
}

export function printSolution({ curves, harmonics, samples }: Solution): void {
  printTable(
    [
      "Force [N]",
      "Peak [Hz]",
      "Amplitude [m]",
      "Mobility [m/s/N]",
      "At",
      "Q",
      "Slipping",
      "Lost in contacts",
      "Converged",
    ],
    curves.map(summary),
  );
  console.log(`\nHarmonics ${harmonics.join(", ")}; ${samples} samples per cycle. --json lists every point.`);
}
