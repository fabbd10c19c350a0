import { InputError } from "../../input/input-error.js";
import { type NumberType, readRun, sizeOf } from "../binary.js";
import type { Axis } from "../curve.js";
import type { Allowance } from "../limits.js";
import { type Cursor, WINDOW_BYTES } from "./cursor.js";
import type { FunctionHeader } from "./function-header.js";
import { nextNumber } from "./numbers.js";

export interface FunctionData {
  x: Axis;
  re: Float64Array;
  im?: Float64Array;
}

const fieldsPerPoint = ({ even, complex }: FunctionHeader): number => (even ? 1 : 2) + (complex ? 1 : 0);

/** The data, and its arrays in the order in which a point's fields are stored. */
function allocate(header: FunctionHeader, values: Allowance): [FunctionData, Float64Array[]] {
  values.take(header.count * fieldsPerPoint(header));
  const fields = Array.from({ length: fieldsPerPoint(header) }, () => new Float64Array(header.count));
  const [re, im] = fields.slice(header.even ? 0 : 1);
  return [{ x: header.even ?? fields[0], re, im }, fields];
}

/** Reads exactly the declared number of points: a last line may be padded with zeros. */
export function readTextData(cursor: Cursor, header: FunctionHeader, values: Allowance): FunctionData {
  const { count } = header;
  if (2 * count * fieldsPerPoint(header) > cursor.left) {
    throw new InputError(
      `truncated or corrupt: it declares ${count} points, but only ${cursor.left} bytes are left`,
    );
  }
  const [data, fields] = allocate(header, values);
  for (let point = 0; point < count; point++) {
    for (const field of fields) {
      const value = nextNumber(cursor);
      if (value === undefined)
        throw new InputError(`truncated: it declares ${count} points and holds ${point}`);
      field[point] = value;
    }
  }
  return data;
}

/** What follows `58b` on a record's first line. */
function binaryForm(line: string): { little: boolean; bytes: number } {
  const [order, format, lines, bytes] = line
    .replace(/^\s*58b/i, "")
    .trim()
    .split(/\s+/)
    .map(Number);
  if (order !== 1 && order !== 2) throw new InputError(`the byte order must be 1 or 2, not ${order}`);
  if (format !== 2)
    throw new InputError(`its numbers are in format ${format}; only 2, IEEE 754, can be read`);
  if (lines !== 11) throw new InputError(`it must have 11 header lines, not ${lines}`);
  if (!Number.isInteger(bytes) || bytes < 0) throw new InputError(`the number of bytes cannot be ${bytes}`);
  return { little: order === 1, bytes };
}

const MOST_STRAY_BYTES = 512;

/** Passes any line break or stray bytes between the payload and the closing delimiter. */
function findDelimiter(cursor: Cursor, bytes: number): void {
  cursor.ensure(MOST_STRAY_BYTES);
  const after = cursor.window.toString(
    "latin1",
    cursor.at,
    Math.min(cursor.end, cursor.at + MOST_STRAY_BYTES),
  );
  const found = / {4}-1(?=[ \0\cZ]*([\r\n]|$))|(?<=\n) {0,3}-1(?= *([\r\n]|$))/.exec(after);
  if (!found) {
    throw new InputError(`truncated: no closing -1 follows its ${bytes} bytes, so the payload may be short`);
  }
  cursor.at += found.index;
}

/** Reads the payload of dataset 58b, and stops before the closing delimiter. */
export function readBinaryData(
  cursor: Cursor,
  header: FunctionHeader,
  firstLine: string,
  values: Allowance,
): FunctionData {
  const { little, bytes } = binaryForm(firstLine);
  const { count } = header;
  if (bytes > cursor.left) {
    throw new InputError(`truncated: it declares ${bytes} bytes of data, but only ${cursor.left} are left`);
  }
  const types = Array<NumberType>(fieldsPerPoint(header)).fill(header.double ? "float64" : "float32");
  // The format keeps an abscissa in single precision, but many writers give it that of the ordinate.
  if (!header.even && bytes < count * types.length * sizeOf(types[0])) types[0] = "float32";
  const stride = types.reduce((sum, type) => sum + sizeOf(type), 0);
  if (count * stride > bytes) {
    throw new InputError(
      `truncated or corrupt: ${count} points need ${count * stride} bytes, and it declares ${bytes}`,
    );
  }
  const [data, fields] = allocate(header, values);
  cursor.line = NaN;
  for (let done = 0; done < bytes;) {
    const length = Math.min(bytes - done, Math.floor(WINDOW_BYTES / 2 / stride) * stride);
    cursor.ensure(length);
    let offset = cursor.at;
    fields.forEach((field, i) => {
      const target = field.subarray(done / stride, (done + length) / stride);
      readRun(cursor.window, { type: types[i], little, offset, stride }, target);
      offset += sizeOf(types[i]);
    });
    cursor.at += length;
    done += length;
  }
  findDelimiter(cursor, bytes);
  return data;
}
