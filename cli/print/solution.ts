import type { MappedSolution } from "../../src/design/map/solve-by-map.js";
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
  const area = slippingArea === undefined ? "" : `, ${Math.round(100 * slippingArea)} % of the area`;
  return [
    formatNumber(force),
    formatNumber(peak?.frequencyHz, 6),
    formatNumber(peak?.amplitude),
    formatNumber(mobility),
    peak?.output ?? "",
    formatNumber(qFactor ?? undefined, 3),
    energy ? `${slipping} of ${contacts.length}${area}` : "–",
    energy ? `${Math.round((100 * Math.max(energy.contacts, 0)) / energy.input) || 0} %` : "–",
    `${points.filter(({ converged }) => converged).length} of ${points.length}`,
  ];
}

function describeMethod(solution: Solution | MappedSolution): string {
  if (!("reduction" in solution))
    return `Harmonics ${solution.harmonics.join(", ")}; ${solution.samples} samples per cycle.`;
  const { limitForce, kept } = solution.reduction;
  const limit = limitForce === null ? "no limit force" : `the limit force is ${formatNumber(limitForce)} N`;
  return `Force mapping, on a coordinate with ${formatNumber(100 * kept, 3)} % of the contacts' strain energy; ${limit}.`;
}

export function printSolution(solution: Solution): void {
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
    solution.curves.map(summary),
  );
  console.log(`\n${describeMethod(solution)} --json lists every point.`);
}
