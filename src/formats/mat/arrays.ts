import { InputError } from "../../input/input-error.js";
import { Allowance, LIMITS } from "../limits.js";
import type { MatSparse, MatValue } from "./value.js";

/** What one MAT file may ask for. */
export class MatAllowances {
  readonly bytes = new Allowance(LIMITS.expandedBytes, "expanded bytes");
  readonly values = new Allowance(LIMITS.values / 2, "values");
  readonly entries = new Allowance(LIMITS.entries, "variables, fields and cells");

  enter(depth: number): void {
    this.entries.take(1);
    if (depth > LIMITS.nesting) throw new InputError(`is nested more than ${LIMITS.nesting} deep`);
  }
}

const LONGEST_TEXT = 10_000;

/** A char array of `rowCount` rows, stored column by column. Only names and units are wanted, so it is cut. */
export function textFrom(codes: ArrayLike<number>, rowCount: number): MatValue {
  const rows = Array.from({ length: Math.min(rowCount, codes.length, LIMITS.columns) }, (_, row) => {
    const length = Math.min(Math.floor(codes.length / rowCount), LONGEST_TEXT);
    return String.fromCharCode(...Array.from({ length }, (_, i) => codes[row + i * rowCount])).trimEnd();
  });
  return { kind: "text", rows };
}

/** Checks that the indices of a sparse matrix stay inside it. */
export function sparseFrom(
  dims: number[],
  starts: Float64Array,
  rows: Float64Array,
  re: Float64Array,
  im?: Float64Array,
): MatSparse {
  const count = starts[dims[1]];
  const sound =
    starts.length === dims[1] + 1 &&
    starts.every((start, j) => (j === 0 ? start === 0 : start >= starts[j - 1])) &&
    [rows, re, im ?? re].every((array) => array.length >= count) &&
    rows.subarray(0, count).every((row) => row >= 0 && row < dims[0]);
  if (!sound) throw new InputError("is a corrupt sparse matrix: its indices do not fit its size");
  return {
    kind: "sparse",
    dims,
    columnStarts: Int32Array.from(starts),
    rowIndices: Int32Array.from(rows.subarray(0, count)),
    re: re.subarray(0, count),
    im: im?.subarray(0, count),
  };
}
