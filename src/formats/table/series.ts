import { InputError } from "../../input/input-error.js";
import type { Conditions } from "../../sweep.js";
import { groupBy } from "../curve.js";
import { channelName, foldName } from "../names.js";
import { checkNumbers, conditionOf, type Field, labelAt } from "./fields.js";
import { placeIn, type Table } from "./table.js";

/** The rows of a long table that make one curve. */
export interface Series {
  /** Empty where the table has no such column. */
  sweep: string;
  channel: string;
  conditions: Conditions;
  rows: number[];
}

/** Per row, the first spelling of its name. Sheets often write a name once, on its first row only. */
function namesIn(table: Table, field: Field | undefined, rowCount: number): string[] {
  if (!field) return [];
  const spellings = new Map<string, string>();
  const cells = Array.from({ length: rowCount }, (_, row) => labelAt(field, row));
  if (cells[0] === "" && cells.some(Boolean)) {
    throw new InputError("has no name, while later rows have one", placeIn(table, 0, field.column));
  }
  let [cell, name] = ["", ""];
  return cells.map((next) => {
    if (next === "" || next === cell) return name;
    cell = next;
    const isNumbered = field.role === "blade" && /^\d+(\.0*)?$/.test(cell);
    const spelled = field.role === "sweep" ? cell : channelName(isNumbered ? `blade ${Number(cell)}` : cell);
    // In a sweep's name, case may carry a unit: 1 mN is not 1 MN.
    const key = /\d/.test(spelled) && field.role === "sweep" ? spelled : foldName(spelled);
    name = spellings.get(key) ?? spelled;
    spellings.set(key, name);
    return name;
  });
}

/** Sorts the rows by sweep, conditions and channel. */
export function seriesOf(table: Table, fields: readonly Field[], rows: readonly number[]): Series[] {
  const rowCount = fields[0].column.values.length;
  const byRole = (role: string): Field | undefined => fields.find((field) => field.role === role);
  const sweeps = namesIn(table, byRole("sweep"), rowCount);
  const channels = namesIn(table, byRole("blade") ?? byRole("channel"), rowCount);
  const settings = fields.filter(({ role }) => role === "condition");
  for (const field of settings) checkNumbers(table, field, "gaps allowed");
  const keyOf = (row: number): string =>
    `${sweeps[row]}\n${channels[row]}\n${settings.map(({ column }) => column.values[row]).join()}`;
  const labelled = sweeps.length + channels.length + settings.length > 0;
  const groups = labelled ? [...groupBy(rows, keyOf).values()] : [[...rows]];
  return groups.map((group) => {
    const [row] = group;
    const stated = settings.filter(({ column }) => !Number.isNaN(column.values[row]));
    const entries = stated.map((field) => {
      const { key, factor } = conditionOf(field);
      return [key, field.column.values[row] * factor] as const;
    });
    return {
      sweep: sweeps[row] ?? "",
      channel: channels[row] ?? "",
      conditions: Object.fromEntries(entries),
      rows: group,
    };
  });
}

const FEWEST_POINTS = 3;

/** Cuts where the frequency turns back or starts again. A repeated point does not cut. */
function monotoneRuns(rows: readonly number[], x: Float64Array): number[][] {
  const runs: number[][] = [[]];
  let direction = 0;
  for (const [i, row] of rows.entries()) {
    const run = runs[runs.length - 1];
    const step = run.length > 0 ? Math.sign(x[row] - x[rows[i - 1]]) : 0;
    const turnsNext = step === 0 && Math.sign(x[rows[i + 1]] - x[row]) === -direction;
    if (direction !== 0 && (step === -direction || turnsNext)) {
      runs.push([row]);
      direction = 0;
    } else {
      run.push(row);
      direction ||= step;
    }
  }
  return runs;
}

/** Parts sweeps that follow each other, or whose force levels alternate, with no name to tell them apart. */
export function splitSweeps(series: Series, x: Float64Array, force?: Float64Array): number[][] {
  const { rows, sweep } = series;
  const distinct = (of: readonly number[]): number => new Set(of.map((row) => x[row])).size;
  const repeats = distinct(rows) < 0.75 * rows.length;
  if (sweep !== "" && !repeats) return [rows];
  const isSweep = (part: number[]): boolean =>
    part.length >= FEWEST_POINTS && distinct(part) > 0.75 * part.length;
  const runs = monotoneRuns(rows, x);
  if (runs.every(isSweep)) return runs;
  const levels = force && repeats ? [...groupBy(rows, (row) => force[row]).values()] : [rows];
  return levels.every(isSweep) ? levels : [rows];
}
