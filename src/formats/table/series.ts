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

function spelledName({ role }: Field, cell: string): string {
  if (role === "sweep") return cell;
  return channelName(role === "blade" && /^\d+(\.0*)?$/.test(cell) ? `blade ${Number(cell)}` : cell);
}

/** Per row, the commonest spelling of its name. Sheets often write a name once, on its first row only. */
function namesIn(table: Table, field: Field | undefined, rowCount: number): string[] {
  if (!field) return [];
  let written = "";
  const cells = Array.from({ length: rowCount }, (_, row) => (written = labelAt(field, row) || written));
  if (cells[0] === "" && written !== "") {
    throw new InputError("has no name, while later rows have one", placeIn(table, 0, field.column));
  }
  const commonestFirst = [...groupBy(cells, (cell) => cell)].sort(([, a], [, b]) => b.length - a.length);
  const alike = groupBy(commonestFirst, ([cell]) => foldName(spelledName(field, cell)));
  const names = new Map(
    [...alike.values()].flatMap((spellings) =>
      spellings.map(([cell]) => [cell, spelledName(field, spellings[0][0])]),
    ),
  );
  return cells.map((cell) => names.get(cell) ?? cell);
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
