/** A dense array of any numeric class, or a logical one. Column-major: the first index runs fastest. */
export interface MatNumeric {
  kind: "numeric";
  dims: number[];
  re: Float64Array;
  im?: Float64Array;
}

/** Compressed sparse columns, counted from 0. Column j is the entries from `columnStarts[j]` up to the next. */
export interface MatSparse {
  kind: "sparse";
  dims: number[];
  columnStarts: Int32Array;
  rowIndices: Int32Array;
  re: Float64Array;
  im?: Float64Array;
}

/** A MATLAB value. Items of cells and structs are in column-major order. */
export type MatValue =
  | MatNumeric
  | MatSparse
  | { kind: "text"; rows: string[] }
  | { kind: "cell"; dims: number[]; items: MatValue[] }
  | { kind: "struct"; dims: number[]; items: Map<string, MatValue>[] }
  | { kind: "object"; className: string };

export const elementCount = (dims: readonly number[]): number =>
  dims.reduce((count, size) => count * size, 1);
