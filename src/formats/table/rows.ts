import { InputError } from "../../input/input-error.js";
import { LIMITS } from "../limits.js";
import type { Mapping } from "../mapping.js";
import { type Cell, cellNumber, ColumnBuilder, isNumber } from "./cells.js";
import { abscissaOf, labelOf, parseHeader } from "./header.js";
import { findLayout, type Layout, type Row } from "./layout.js";
import { type Column, constant, type Table, textConstant } from "./table.js";

/** The header must lie within this many rows that are not blank. */
const FIRST_ROWS = 300;
const COMMENT = /^(?:#+|%+|\/\/)\s*/;
const SUMMARY = /^(totals?|sum|mean|average):?$/i;

const isBlank = (row: Row): boolean =>
  !row.cells.some(
    (cell) => typeof cell === "number" || (/[\p{L}\p{N}]/u.test(cell) && !cell.startsWith("```")),
  );

/** Headers are often written as comments. */
function uncommented({ line, cells }: Row): Row {
  const [first, ...rest] = cells;
  if (typeof first !== "string" || (isNumber(first.replace(COMMENT, "")) && COMMENT.test(first))) {
    return { line, cells };
  }
  return { line, cells: [first.replace(COMMENT, ""), ...rest] };
}

/** Title rows such as `Engine order: 2` or `Force [N];0.5`. */
function statedIn(titles: readonly string[][]): Column[] {
  return titles.flatMap((cells) => {
    const text = cells.filter(Boolean).join("\t").slice(0, 200);
    const [, name, value, unit] =
      /^([^:=\t]+)[:=\t]\s*([-+]?\d[\d.,]*(?:e[-+]?\d+)?)\s*(\S*)$/i.exec(text) ?? [];
    const [, label, word] = /^(held|driven at)[:=\t]\s*(\S+)$/i.exec(text) ?? [];
    if (label) return [textConstant(label, word)];
    if (isNumber(value)) return [constant(name.trim(), cellNumber(value), unit)];
    const [, condition, state] = /^(dampers|mounting)[:=\t]\s*(\S+)$/i.exec(text) ?? [];
    return condition ? [textConstant(condition, state)] : [];
  });
}

function checkWidth({ line, cells }: Row, width: number, least: number): void {
  if (cells.length >= least && cells.findLastIndex((cell) => cell !== "") < width) return;
  const cause =
    cells.length < least ? "the line is cut short" : "a decimal comma or a name may hold the separator";
  throw new InputError(`has ${cells.length} fields where the table has ${width}: ${cause}`, { line });
}

class Body {
  readonly lines: number[] = [];
  private readonly builders: ColumnBuilder[];
  private readonly holdsNames: boolean[];
  private lastLabel: Cell | undefined;
  private leastWidth: number | undefined;
  /** Rows of words: a footer if the table ends with them, and faults if data follow. */
  private readonly words: Row[] = [];

  constructor(
    headings: Layout["headings"],
    private readonly header: readonly Row[],
    private readonly notes: string[],
  ) {
    const parsed = headings.map(({ name, unit }) => parseHeader(name, unit));
    this.holdsNames = parsed.map((header) => labelOf(header) !== undefined);
    this.builders = parsed.map(({ unit, unitText }, i) => {
      const repeatable = unit && !/^\d/.test(unitText) ? unitText : "";
      return new ColumnBuilder({ ...headings[i], position: i + 1 }, this.holdsNames[i], repeatable);
    });
  }

  private isAside(cells: readonly Cell[]): boolean {
    const [first] = cells;
    if (typeof first !== "string") return false;
    if (COMMENT.test(first) && !/^#[A-Z/]+[!?0A]!?$/.test(first)) {
      return !(this.holdsNames[0] && /^#\d/.test(first) && cells.length > 1);
    }
    // Files joined end to end repeat their header.
    return this.header.some((row) => row.cells.every((cell, i) => cell === cells[i]));
  }

  add(row: Row, isLast: boolean): void {
    if (this.isAside(row.cells)) return;
    const label = row.cells.find((cell) => cell !== "");
    const isNew = label !== this.lastLabel;
    const isWords = typeof label === "string" && (label.endsWith(":") || !row.cells.some(isNumber));
    if (isWords && isNew && this.lines.length > 0 && !SUMMARY.test(label)) return void this.words.push(row);
    for (const earlier of this.words.splice(0)) this.addData(earlier);
    this.lastLabel = label;
    if (isLast && isNew && typeof label === "string" && SUMMARY.test(label)) {
      this.notes.push(`line ${row.line} is a summary, and was left out`);
      return;
    }
    this.addData(row);
  }

  private addData(row: Row): void {
    this.leastWidth ??= Math.min(row.cells.findLastIndex(isNumber) + 1, this.builders.length);
    checkWidth(row, this.builders.length, this.leastWidth);
    this.builders.forEach((builder, i) => builder.add(row.cells[i]));
    this.lines.push(row.line);
  }

  columns(decimal: Mapping["decimal"]): Column[] {
    if (this.words.length > 0) {
      this.notes.push(`the text from line ${this.words[0].line} on is no data, and was left out`);
    }
    const proven = new Set(this.builders.flatMap((builder) => builder.provenMarks));
    return this.builders
      .map((builder) => builder.finish(decimal, proven))
      .filter((c) => c.text || c.name !== `column ${c.position}` || !c.values.every(Number.isNaN));
  }
}

/** A table with a row for each field, its name first, turned to have a column for each. */
function transposed(rows: readonly Row[]): Row[] | undefined {
  const names = rows.map(({ cells }) => String(cells[0]));
  const isField = ({ cells: [name, ...values] }: Row): boolean =>
    !isNumber(name) && values.length > 8 && values.slice(0, 2).every(isNumber);
  if (rows.length < 2 || !rows.every(isField) || !names.some((name) => abscissaOf(parseHeader(name))))
    return undefined;
  const [{ line, cells }] = rows;
  return cells.map((_, column) => ({ line, cells: rows.map((row) => row.cells[column] ?? "") }));
}

/** Makes a table of rows, which are read only once. Undefined if they hold none. */
export function tableFromRows(
  source: Iterable<Row>,
  decimal: Mapping["decimal"],
  notes: string[],
): Table | undefined {
  const rows = source[Symbol.iterator]();
  const nextRow = (): Row | undefined => {
    for (let next = rows.next(); !next.done; next = rows.next()) {
      const { cells, line } = next.value;
      if (cells.length > LIMITS.columns) {
        throw new InputError(`has more than the limit of ${LIMITS.columns} columns`, { line });
      }
      if (!isBlank(next.value)) return next.value;
    }
    return undefined;
  };
  const first: Row[] = [];
  for (let row; first.length < FIRST_ROWS && (row = nextRow());) first.push(row);
  const turned = first.length < FIRST_ROWS ? transposed(first) : undefined;
  if (turned) return tableFromRows(turned, decimal, notes);
  const plain = first.map(uncommented);
  const layout = findLayout(plain);
  if (!layout) return undefined;

  const body = new Body(layout.headings, first.slice(layout.titleCount, layout.firstData), notes);
  const waiting = first.slice(layout.firstData);
  for (let row = waiting.shift(); row;) {
    const following = waiting.shift() ?? nextRow();
    body.add(row, following === undefined);
    row = following;
  }
  if (body.lines.length === 0) {
    throw new InputError("has a header but no rows of data", { line: first[layout.titleCount].line });
  }
  const titles = plain.slice(0, layout.titleCount).map((row) => row.cells.map(String));
  return { name: "", columns: body.columns(decimal), constants: statedIn(titles), lines: body.lines, titles };
}
