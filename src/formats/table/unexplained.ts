import { formatNumber } from "../../format-number.js";
import type { Curve } from "../curve.js";
import { mappingAdvice } from "../mapped.js";
import { listed, quoted } from "../names.js";
import { isMotion, siUnit } from "../units.js";
import type { Field } from "./fields.js";
import type { Table } from "./table.js";

export const holdsNumbers = ({ column }: Field): boolean => !column.values.every(Number.isNaN);

function describe(field: Field): string {
  const { name, unit, values, im } = field.column;
  if (!holdsNumbers(field)) return `${quoted(name)} (no numbers)`;
  const range = `${formatNumber(values[0])} … ${formatNumber(values.at(-1))}`;
  return `${quoted(name)} (${values.length} ${im ? "complex values" : `values, ${range}`}${unit ? ` ${unit}` : ""})`;
}

/** A header that the column might have, as a start for the user's own. */
export function likelyHeader({ header, role, column }: Field): string {
  if (role === "frequency") return "frequency [Hz]";
  if (role === "time") return "time [s]";
  if (header.part === "phase")
    return column.values.some((v) => Math.abs(v) > 7) ? "phase [deg]" : "phase [rad]";
  if (header.named === "force") return "force [N]";
  const quantity = isMotion(header.named) ? header.named : "velocity";
  const perForce = header.perForce ?? /^(h|hf|frf)(\d|_|$)/i.test(header.name);
  const unit = siUnit(quantity, perForce).replace("²", "^2");
  const part = header.part === "re" && header.unit ? "magnitude" : header.part;
  return `${[quantity, part].filter(Boolean).join(" ")} [${unit}]`;
}

function suggestions(table: Table, fields: readonly Field[], culprits: readonly Field[]): [string, string][] {
  const numeric = fields.filter(holdsNumbers);
  const axes = numeric.filter(({ role }) => role === "frequency" || role === "time");
  const open = numeric.filter(({ role, header }) => role === "value" && !header.unit && !header.coherence);
  const axis = axes.length > 0 || table.axis || numeric.length < 2 ? undefined : open.shift();
  const hinted = open.filter(
    ({ header }) => header.named === "force" || isMotion(header.named) || header.part,
  );
  const complex = open.filter(({ column }) => column.im).slice(0, 1);
  const isResponse = ({ header }: Field): boolean => header.named !== "force" && header.part !== "phase";
  const guess = hinted.some(isResponse) ? [] : open.filter(isResponse).slice(-1);
  const values = complex.length > 0 ? complex : [...hinted, ...guess];
  const chosen = new Set([...axes.filter(({ header }) => !header.unit), ...culprits, ...values]);
  const entries = [...chosen].map((f): [string, string] => [
    f.column.variable ?? f.column.name,
    likelyHeader(f),
  ]);
  if (axis) entries.unshift([axis.column.name, "frequency [Hz]"]);
  return [...new Map(entries)].slice(0, 8);
}

/**
 * The columns of a table that does not explain itself, as curves that can be listed. Their problem says
 * what is missing, what was found, and the mapping to add.
 */
export function unexplainedCurves(
  table: Table,
  fields: readonly Field[],
  missing: string,
  culprits: readonly Field[] = [],
): Curve[] {
  const entries = suggestions(table, fields, culprits);
  const advice = entries.length > 0 ? `\n${mappingAdvice(entries)}` : "";
  const reason = `${missing}. Found: ${listed(fields.slice(0, 200).map(describe), 24)}.${advice}`;
  const problem = { reason, place: { within: table.name } };
  const axis = fields.find(
    (field) => (field.role === "frequency" || field.role === "time") && holdsNumbers(field),
  );
  const shown = fields.filter((field) => field !== axis && field.role === "value" && holdsNumbers(field));
  return (shown.length > 0 ? shown : fields.slice(0, 1)).map(({ column, header }) => ({
    name: [table.name, column.name].filter(Boolean).join("."),
    kind: "unknown",
    quantity: "other",
    unit: header.unitText,
    factor: 1,
    x: axis?.column.values ?? table.axis ?? { start: 1, step: 1 },
    xUnit: axis?.header.unitText ?? table.axis?.unit ?? "",
    xFactor: 1,
    re: column.values,
    im: column.im,
    group: { key: table.name, name: table.name },
    channel: "",
    conditions: {},
    problem,
  }));
}
