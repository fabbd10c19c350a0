import { groupBy } from "../../formats/curve.js";
import type { NaturalFrequency } from "../../formats/measurements.js";
import type { Model } from "../../model/model.js";
import { checkRow } from "../../modes/measured-modes.js";
import { conditionsKey } from "../../sweep.js";
import type { FitSettings } from "../study-schema.js";
import type { FrequencyObservation } from "./observation.js";

type RowRule = FitSettings["frequencies"]["rows"][number];

export function matchesRow(
  rule: RowRule,
  { nodalDiameter, contacts, family = 1 }: NaturalFrequency,
): boolean {
  return (
    (rule.nodalDiameter ?? nodalDiameter) === nodalDiameter &&
    (rule.contacts ?? contacts) === contacts &&
    (rule.family ?? family) === family
  );
}

export function weightOfRow(row: NaturalFrequency, { rows }: FitSettings["frequencies"]): number {
  return rows.findLast((rule) => matchesRow(rule, row))?.weight ?? 1;
}

/** Natural frequencies, gathered by the conditions under which they were measured. */
export function matchFrequencies(
  table: readonly NaturalFrequency[],
  model: Model,
  settings: FitSettings["frequencies"],
): FrequencyObservation[] {
  for (const row of table) checkRow(row, model);
  const groups = groupBy(table, ({ conditions }) => conditionsKey(conditions));
  return [...groups.values()].map((rows) => ({
    ...{ kind: "frequencies", name: "natural frequencies", width: 1, channels: ["frequency"], rows },
    conditions: rows[0].conditions,
    values: Float64Array.from(rows, ({ frequencyHz }) => frequencyHz),
    uncertainty: rows.map((row) => settings.uncertainty / (weightOfRow(row, settings) || 1)),
  }));
}
