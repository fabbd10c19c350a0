import type { Backbone } from "../../backbone.js";
import { formatNumber } from "../../format-number.js";
import type { FileCurve } from "../curve.js";
import type { AppliedMapping } from "../mapped.js";
import type { NaturalFrequency } from "../measurements.js";
import { listed, quoted } from "../names.js";
import { isMotion, parseUnit } from "../units.js";
import { backbonesIn, dampingAmong } from "./backbones.js";
import type { Block } from "./block.js";
import { checkNumbers, conditionOf, type Field, fieldsOf } from "./fields.js";
import { frequencyCurves } from "./frequency-curves.js";
import { holdsLoop, loopAdvice } from "./loops.js";
import { naturalFrequenciesOf } from "./natural-frequencies.js";
import { unreadConditions } from "./own-conditions.js";
import type { Table } from "./table.js";
import { firstUnevenSample, isCounter, timeCurves } from "./time-curves.js";
import { evenStepOf, holdsNumbers, unexplainedCurves } from "./unexplained.js";

/** Curves set side by side repeat the abscissa. The columns before the first belong to all of them. */
function sideBySide(fields: Field[], notes: string[]): { xField?: Field; fields: Field[] }[] {
  const byFrequency = fields.some(({ role }) => role === "frequency");
  const all = fields.filter(({ role }) => role === (byFrequency ? "frequency" : "time"));
  const first = all.find(({ mapped }) => mapped) ?? all[0];
  const stem = ({ header }: Field): string => header.name.replace(/[\d\s._]+/g, "");
  const axes = all.filter(
    (field) => stem(field) === stem(first) || field.header.channel.startsWith("blade-"),
  );
  const spare = all.filter((field) => !axes.includes(field)).map(({ column }) => quoted(column.name));
  if (spare.length > 0)
    notes.push(`${quoted(first.column.name)} is the abscissa; not used: ${listed(spare)}`);
  if (axes.length < 2) return [{ xField: first, fields }];
  const starts = axes.map((axis) => fields.indexOf(axis));
  const shared = fields.slice(0, starts[0]);
  return axes.map((xField, i) => ({
    xField,
    fields: [...shared, ...fields.slice(starts[i], starts[i + 1])],
  }));
}

/** The abscissa of a table that has no column for it. */
function impliedAxis({ table, fields, constants, applied, notes }: Start): Table["axis"] {
  if (table.axis) return table.axis;
  const stated = (role: string): number | undefined => {
    const field = constants.find((constant) => constant.role === role);
    return field && field.column.values[0] * field.scale * (field.header.unit?.factor ?? 1);
  };
  const rate = applied.use("sampleRateHz") ?? stated("sample rate");
  const step = rate === undefined ? stated("time step") : 1 / rate;
  if (step !== undefined && step > 0 && step < Infinity) return { start: 0, step, unit: "s" };
  // Amplitudes are never negative, as a time signal is. Only their parts and phases may be.
  const isSigned = ({ role, header, column }: Field): boolean =>
    role === "value" &&
    !header.part &&
    !header.unit?.decibels &&
    !column.im &&
    column.values.some((value) => value < 0);
  const hasUnit = constants.find(({ role }) => role === "frequency")?.header.unit;
  const own = hasUnit && stated("frequency");
  const hz = fields.some(isSigned)
    ? undefined
    : applied.filled("frequencyHz", own, applied.mapping.frequencyHz, notes);
  return hz !== undefined && hz > 0 ? { start: hz, step: 0, unit: "Hz" } : undefined;
}

/** Analysers store the sample rate beside their spectra too. A ramp that is neither the time nor a count is their frequency. */
function isSpectral({ role, mapped, header, column }: Field, stepSeconds: number): boolean {
  if (role !== "value" || mapped) return false;
  if (header.power || header.perForce || header.coherence || header.unit?.power || header.unit?.perForce)
    return true;
  const step = header.unit ? undefined : evenStepOf(column.values);
  if (step === undefined || Math.abs(step / stepSeconds - 1) < 0.01) return false;
  return !isCounter(header);
}

/** An abscissa may end before the table does, where the columns beside it end too. */
function checkAbscissa(table: Table, xField: Field, fields: readonly Field[]): void {
  const { column } = xField;
  const beside = fields.slice(fields.indexOf(xField));
  const count = column.values.findLastIndex((_, row) =>
    beside.some((f) => !Number.isNaN(f.column.values[row]) || f.column.text?.[row]),
  );
  checkNumbers(
    table,
    { ...xField, column: { ...column, values: column.values.subarray(0, Math.max(count, 0) + 1) } },
    "no gaps",
  );
}

type Start = Omit<Block, "x" | "xUnit" | "xFactor">;

/** Force against displacement, in the order of the rows. Undefined for a table that has an abscissa to go by. */
function loopCurves(block: Start, axis: Table["axis"]): FileCurve[] | undefined {
  const { table, fields, xField, applied } = block;
  const isTimed = xField
    ? xField.role === "time" && firstUnevenSample(xField.column.values) < 0
    : axis?.unit === "s";
  const isAsked =
    !isTimed &&
    (applied.mapping.loops || applied.mapping.normalForceN !== undefined) &&
    !(xField?.role === "frequency" && new Set(xField.column.values).size > 1);
  if (!isAsked && (xField || axis)) return undefined;
  if (holdsLoop(fields)) {
    return timeCurves({ ...block, x: { start: 1, step: 1 }, xUnit: "", xFactor: 1 }).map((curve) => ({
      ...curve,
      kind: "loop",
    }));
  }
  const missing = "a hysteresis loop needs a column of displacement and one of force, each with its unit";
  return isAsked ? unexplainedCurves(table, fields, missing, [], loopAdvice(fields)) : undefined;
}

function blockCurves(block: Start): FileCurve[] {
  const { table, fields, xField } = block;
  const axis = xField ? undefined : impliedAxis(block);
  const loops = loopCurves(block, axis);
  if (loops) return loops;
  const spectral =
    axis?.unit === "s" &&
    !table.axis &&
    !block.applied.mapping.sampleRateHz &&
    fields.find((field) => isSpectral(field, axis.step));
  if (spectral) {
    const missing = `there is a sample rate, but ${quoted(spectral.column.name)} looks like part of a spectrum (for time signals, give --sample-rate)`;
    return unexplainedCurves(table, fields, missing);
  }
  const x = xField?.column.values ?? axis;
  if (!x) {
    const missing =
      "no column says that it is the frequency or the time (time signals may take --sample-rate, points at one frequency --frequency, and hysteresis loops --loops)";
    return unexplainedCurves(table, fields, missing);
  }
  const xUnit = xField?.header.unitText ?? axis?.unit ?? "";
  const unit = parseUnit(xUnit);
  const kind = xField?.role ?? unit?.measures;
  if (!unit || unit.measures !== kind || (kind !== "time" && kind !== "frequency")) {
    const name = xField ? quoted(xField.column.name) : "the abscissa";
    const missing = xUnit ? `${name} cannot be in ${quoted(xUnit)}` : `${name} has no unit`;
    return unexplainedCurves(table, fields, missing, xField ? [xField] : []);
  }
  if (xField) checkAbscissa(table, xField, fields);
  const whole = { ...block, x, xUnit, xFactor: unit.factor * (xField?.scale ?? 1) };
  return kind === "time" ? timeCurves(whole) : frequencyCurves(whole);
}

/** A file may state a sensitivity that its writer has applied already, or one that is still to apply. */
function noteFactors(constants: readonly Field[], notes: string[]): void {
  for (const { column } of constants) {
    const [value] = column.values;
    if (!/sensitivity|scal(e|ing)|gain|calibration/i.test(column.name) || value === 1 || Number.isNaN(value))
      continue;
    notes.push(
      `${quoted(column.name)} is ${formatNumber(value)}, and is not applied. If the values still need it, add --scale`,
    );
  }
}

/** Makes curves, natural frequencies or backbones of a table. `key` tells it from the file's other tables. */
export function interpretTable(
  table: Table,
  { key, name }: FileCurve["group"],
  applied: AppliedMapping,
  notes: string[],
): { curves?: FileCurve[]; naturalFrequencies?: NaturalFrequency[]; backbones?: Backbone[] } {
  const all = fieldsOf(table.columns, applied, table.name);
  if (!all.some(holdsNumbers) && !table.lines) return {};
  const diameter = all.find(({ role }) => role === "nodal diameter");
  const moves = all.some(({ header }) => isMotion(header.unit?.measures) || isMotion(header.named));
  if (diameter && !moves && all.some(({ role }) => role === "frequency")) {
    return { naturalFrequencies: naturalFrequenciesOf(table, all, diameter) };
  }
  const constants = fieldsOf(table.constants, applied, table.name);
  noteFactors(constants, notes);
  notes.push(...unreadConditions([...constants, ...all]));
  const stated = constants.filter(
    ({ role, column }) => role === "condition" && Number.isFinite(column.values[0]),
  );
  const conditions = Object.fromEntries(
    stated.map((field) => [conditionOf(field).key, field.column.values[0] * conditionOf(field).factor]),
  );
  const damping = dampingAmong(all);
  if (damping) return { backbones: backbonesIn(table, all, damping, { name, conditions }, notes) };
  const curves = sideBySide(all, notes).flatMap(({ xField, fields }) =>
    fields.length === 0
      ? []
      : blockCurves({
          table,
          key,
          name,
          fields,
          xField,
          constants,
          conditions,
          applied,
          notes,
        }),
  );
  return { curves };
}
