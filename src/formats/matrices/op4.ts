import { atPlace, InputError } from "../../input/input-error.js";
import { checkSize, Entries, type StoredMatrix } from "./stored-matrix.js";

export interface Op4Header {
  name: string;
  columns: number;
  /** Negative where the strings of a sparse column have two-word headers. */
  rows: number;
  form: number;
  /** 1 and 2 are real, 3 and 4 complex; the even ones have double precision. */
  type: number;
}

/** The text or the binary form of Nastran's OUTPUT4, read from front to back. */
export interface Op4Source {
  /** 0 in a binary file. */
  readonly line: number;
  header(): Op4Header | undefined;
  /** Starts a column: its number, its first row or 0 if it comes in strings, and its length in words. */
  column(): number[];
  integers(count: number): number[];
  values(count: number): Float64Array;
  wordsPerValue(): number;
  /** How many values a dense column of that length holds. */
  denseCount(words: number): number;
}

const STRING_ROWS = 65536;

function readColumns(source: Op4Source, header: Op4Header): StoredMatrix {
  const { columns, form, type, name } = header;
  const rows = Math.abs(header.rows);
  const place = (): { line?: number } => ({ line: source.line || undefined });
  checkSize(rows, columns, 0, place().line);
  if (![1, 2, 3, 4].includes(type))
    throw new InputError(`the number type ${type} is not from 1 to 4`, place());
  const entries = new Entries({ rows, columns });
  const parts = type > 2 ? 2 : 1;

  function addRun(row: number, column: number, count: number): void {
    if (!Number.isInteger(count / parts) || count < 0 || count > parts * rows) {
      throw new InputError(`column ${column} claims ${count / parts} values for ${rows} rows`, place());
    }
    const values = source.values(count);
    for (let at = 0; at < count; at += parts) {
      entries.add(row + at / parts, column, values[at], parts === 2 ? values[at + 1] : 0, source.line);
    }
  }

  const long = header.rows < 0 || rows >= STRING_ROWS;
  for (;;) {
    const [column, first, words] = source.column();
    if (column > columns) {
      source.values(1);
      return entries.finish(form === 6 ? "symmetric" : "general", name);
    }
    if (first > 0) addRun(first, column, source.denseCount(words));
    for (let left = first > 0 ? 0 : words; left > 0;) {
      const [packed, start] = source.integers(long ? 2 : 1);
      const length = (long ? packed : Math.floor(packed / STRING_ROWS)) - 1;
      addRun(long ? start : packed % STRING_ROWS, column, length / source.wordsPerValue());
      left -= length + (long ? 2 : 1);
    }
  }
}

/** Every matrix of an OUTPUT4 file: dense, sparse or BIGMAT. */
export function readOp4(source: Op4Source): StoredMatrix[] {
  const matrices: StoredMatrix[] = [];
  for (;;) {
    const header = source.header();
    if (!header) return matrices;
    matrices.push(atPlace({ within: `matrix ${header.name}` }, () => readColumns(source, header)));
  }
}
