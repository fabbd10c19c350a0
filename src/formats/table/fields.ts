import { InputError } from "../../input/input-error.js";
import { POUND, STANDARD_GRAVITY } from "../../unit-factors.js";
import type { AppliedMapping } from "../mapped.js";
import { foldName, quoted } from "../names.js";
import { isMissing } from "./cells.js";
import { abscissaOf, type Header, type Label, labelOf, parseHeader } from "./header.js";
import { damperStates, OWN_CONDITIONS, type OwnCondition, ownConditionOf } from "./own-conditions.js";
import { type Column, placeIn, type Table } from "./table.js";

type Setting = "condition" | "sample rate" | "time step" | "sweep rate" | "nodal diameter" | "family";
export type Role = "frequency" | "time" | "value" | Label | Setting;

/** A column together with what its header, or the mapping, says it is. */
export interface Field {
  column: Column;
  header: Header;
  role: Role;
  own?: OwnCondition;
  /** The mapping's factor. */
  scale: number;
  mapped: boolean;
}

const ENGINE_ORDER = /^(engine[ _-]?order|eo)$/;
const DEAD_WEIGHT = /^dead[ _-]?weight(kg)?$/;
const SETTINGS: [Setting, RegExp][] = [
  ["condition", ENGINE_ORDER],
  ["condition", DEAD_WEIGHT],
  ["condition", /^condition[ :]+\S/],
  ["sample rate", /^(fs|(time[ _]?)?sampl(e|ing)[ _]?(rate|freq|frequency)(hz)?)$/],
  ["time step", /^(dt|time[ _]?step)$/],
  ["sweep rate", /^sweep[ _]?rate(hzpersecond)?$/],
  ["nodal diameter", /^(nodal[ _-]?diameters?|nd)$/],
  ["family", /^(mode[ _]?)?family$/],
];

function roleOf(header: Header): Role {
  const name = foldName(header.name);
  return (
    SETTINGS.find(([, form]) => form.test(name))?.[0] ?? labelOf(header) ?? abscissaOf(header) ?? "value"
  );
}

/** Leaves out the columns that the mapping ignores. */
export function fieldsOf(columns: readonly Column[], applied: AppliedMapping, within: string): Field[] {
  return columns.flatMap((column) => {
    const own = parseHeader(column.name, column.unit);
    if (column.channel !== undefined) own.channel = column.channel;
    const names = [column.name, own.name, column.variable ?? column.name];
    const address = { names, position: column.position, within };
    const given = applied.headerOf(own, address);
    if (given === "ignore") return [];
    const header = given ? { ...given, channel: column.channel ?? given.channel } : own;
    const scale = applied.scaleOf(address);
    const condition = ownConditionOf(header, column);
    const read = condition === "dampers" ? damperStates(column) : column;
    const role = condition && read.values.some(Number.isFinite) ? "condition" : roleOf(header);
    return [{ column: read, header, role, own: condition, scale, mapped: given !== undefined }];
  });
}

/** Refuses text and infinities in a column that must hold numbers, and gaps too unless they are allowed. */
export function checkNumbers(
  table: Table,
  { column, header, own }: Field,
  gaps: "gaps allowed" | "no gaps",
): void {
  const { values, im, text, fault } = column;
  if (fault) throw new InputError(fault.reason, placeIn(table, fault.row, column));
  for (let row = 0; row < values.length; row++) {
    if (Number.isFinite(values[row] + (im ? im[row] : 0))) continue;
    const cell = text?.[row];
    const isGap = cell === undefined ? Number.isNaN(values[row] + (im?.[row] ?? 0)) : isMissing(cell);
    if (isGap && gaps === "gaps allowed") continue;
    const found = isGap && !cell && table.lines ? "nothing" : cell === undefined ? values[row] : quoted(cell);
    const mayBeEmpty = gaps === "gaps allowed" && !own && header.unit?.measures !== "force";
    const advice = mayBeEmpty && table.lines ? ". Leave the cell empty if there is no value" : "";
    const expected = own ? OWN_CONDITIONS[own] : "a finite number";
    throw new InputError(`expected ${expected}, found ${found}${advice}`, placeIn(table, row, column));
  }
}

const KILOGRAMS = new Map([
  ["kg", 1],
  ["g", 1e-3],
  ["lb", POUND],
]);

/** The key of a condition in a sweep, and the factor that brings its values to that key's unit. */
export function conditionOf({ header, column, scale, own }: Field): { key: string; factor: number } {
  const name = foldName(header.name);
  if (ENGINE_ORDER.test(name)) return { key: "engineOrder", factor: scale };
  if (own) return { key: own, factor: scale };
  if (!DEAD_WEIGHT.test(name)) {
    const toNewtons = header.unit?.measures === "force" ? header.unit.factor : 1;
    return { key: header.name.replace(/^condition[ :]+/i, ""), factor: scale * toNewtons };
  }
  const weight = header.unit?.measures === "force" ? header.unit.factor / STANDARD_GRAVITY : undefined;
  const factor = KILOGRAMS.get(name.endsWith("kg") ? "kg" : foldName(header.unitText)) ?? weight;
  if (factor !== undefined) return { key: "deadWeightKg", factor: factor * scale };
  const reason = `needs a unit of mass: write "dead weight [kg]", or add --column "${column.name}=dead weight [kg]"`;
  throw new InputError(reason, { within: `column ${quoted(column.name)}` });
}

/** The cell as a name. */
export function labelAt({ column }: Field, row: number): string {
  return column.text?.[row] ?? (Number.isNaN(column.values[row]) ? "" : String(column.values[row]));
}

export const isYesAt = (field: Field, row: number): boolean => /^(yes|true|1)$/i.test(labelAt(field, row));
