import type { Calibration } from "../../src/calibrate/calibration.js";
import type { FlawName } from "../../src/calibrate/flaws/flaw.js";
import type { TextTable } from "../identification/tables.js";

/** A source with less than this share of every variance gets no row. */
const LEAST_SHARE = 0.005;

const SOURCES: Record<FlawName | "noise" | "unexplained" | "harmonics" | "unseen-blades", string> = {
  noise: "Noise of the measurements",
  unexplained: "Misfit without a known cause",
  "force-gain": "Gain of the drive",
  "sensor-gain": "Gain of the sensor",
  "channel-gains": "Differences between channels",
  delay: "Delay in the measuring chain",
  "base-frequency": "Frequency of the bare structure",
  "blade-frequency": "Mean frequency of the blades",
  "higher-modes": "Frequency of the higher modes",
  drift: "Drift from sweep to sweep",
  magnets: "Differences between magnets",
  mistuning: "Mistuning of the blades",
  "contact-scatter": "Differences between dampers",
  mounting: "Differences between mountings",
  repeatability: "Small, slow errors of gain and phase",
  decay: "Identification of the decay",
  microslip: "Microslip",
  harmonics: "Harmonics left out",
  "unseen-blades": "Blades that were not measured",
};

export const sourceName = (source: string): string =>
  Object.hasOwn(SOURCES, source) ? SOURCES[source as keyof typeof SOURCES] : source;

/** Each source's share of each parameter's variance. */
export function budgetTable({ parameters, flaws }: Pick<Calibration, "parameters" | "flaws">): TextTable {
  const budgets = Object.values(parameters).map(({ budget }) => budget);
  const largest = (source: string): number => Math.max(...budgets.map((budget) => budget[source] ?? 0));
  const sources = [...new Set(budgets.flatMap(Object.keys))].filter(
    (source) => largest(source) >= LEAST_SHARE,
  );
  const treatment = (source: string): string => {
    if (!Object.hasOwn(flaws, source)) return "";
    return flaws[source].fitted ? "fitted" : "not fitted";
  };
  const isTreated = sources.some(treatment);
  return {
    header: ["Source", ...(isTreated ? ["Treatment"] : []), ...Object.keys(parameters)],
    rows: sources
      .sort((a, b) => largest(b) - largest(a))
      .map((source) => [
        sourceName(source),
        ...(isTreated ? [treatment(source)] : []),
        ...budgets.map((budget) => (source in budget ? `${Math.round(100 * budget[source])} %` : "–")),
      ]),
  };
}

export function describeExact({ takenAsExact }: Pick<Calibration, "takenAsExact">): string {
  const others = "every number that is written into the model, and the form of its laws";
  return `Taken as exact: ${takenAsExact.length > 0 ? `${takenAsExact.join(", ")}, ` : ""}${others}.`;
}
