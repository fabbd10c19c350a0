import { InputError } from "../../input/input-error.js";
import {
  diagonalOf,
  fromEntries,
  type SparseMatrix,
  sum,
  transpose,
} from "../../numerics/sparse/sparse-matrix.js";
import { ModelFault } from "../numeric.js";
import type { PlacedMatrix, Rows } from "./rows.js";

/** Exports carry six digits or more. */
const TOLERANCE = 1e-6;

/** Calls `visit` with each entry off the diagonal and its mirror image, until that returns true. */
function somePair(
  matrix: SparseMatrix,
  mirror: SparseMatrix,
  visit: (row: number, column: number, value: number, image: number) => boolean,
): boolean {
  const images = new Float64Array(matrix.size);
  for (let i = 0; i < matrix.size; i++) {
    for (let at = mirror.start[i]; at < mirror.start[i + 1]; at++)
      images[mirror.column[at]] = mirror.value[at];
    for (let at = matrix.start[i]; at < matrix.start[i + 1]; at++) {
      const j = matrix.column[at];
      if (j !== i && visit(i, j, matrix.value[at], images[j])) return true;
    }
    for (let at = mirror.start[i]; at < mirror.start[i + 1]; at++) images[mirror.column[at]] = 0;
  }
  return false;
}

/** A fault in one entry, at its line of the file or its row in the model. */
export function entryFault(
  { stored, places, file, keys }: PlacedMatrix,
  row: number,
  column: number,
  reason: string,
): Error {
  if (!file) return new ModelFault([...keys, Math.max(row, column)], reason);
  const placed = (index: number): number => places?.[index] ?? index;
  const at = stored.row.findIndex(
    (own, entry) => placed(own) === row && placed(stored.column[entry]) === column,
  );
  return new InputError(reason, { file, line: stored.line[at] || undefined, within: stored.name });
}

/** The entries as they stand, which is all there is to a block that joins two sectors. */
export function asListed(
  { stored, places }: PlacedMatrix,
  size: number,
  values: Float64Array = stored.re,
): SparseMatrix {
  const [row, column] = [stored.row, stored.column].map((indices) =>
    places ? indices.map((i) => places[i]) : indices,
  );
  return fromEntries(size, row, column, values);
}

function checkMirror(
  source: PlacedMatrix,
  rows: Rows,
  parts: readonly SparseMatrix[],
  mirrors: readonly SparseMatrix[],
): void {
  const roots = diagonalOf(parts[0]).map((value) => Math.sqrt(Math.abs(value)));
  parts.forEach((part, imaginary) =>
    somePair(part, mirrors[imaginary], (i, j, value, image) => {
      const gap = Math.abs(imaginary ? value + image : value - image);
      if (gap <= TOLERANCE * Math.max(Math.abs(value), roots[i] * roots[j])) return false;
      const [a, b] = [rows.names[i], rows.names[j]];
      const fault = imaginary ? "Hermitian: the imaginary part of" : "symmetric:";
      const lone = image === 0 && source.file && source.stored.symmetry === "general";
      const hint = lone ? "; the file declares a general matrix, so it must list both triangles" : "";
      throw entryFault(
        source,
        i,
        j,
        `the matrix is not ${fault} row ${a}, column ${b} is ${value} but row ${b}, column ${a} is ${image}${hint}`,
      );
    }),
  );
}

/**
 * The real part and any imaginary one, with the other triangle filled in where a file lists one. Both triangles
 * of a `symmetric` matrix must agree.
 */
export function wholeParts(source: PlacedMatrix, rows: Rows, symmetric: boolean): SparseMatrix[] {
  const { re, im, symmetry } = source.stored;
  const size = rows.names.length;
  const parts = (im ? [re, im] : [re]).map((values) => asListed(source, size, values));
  const mirrors = parts.map(transpose);
  const oneTriangle =
    symmetry !== "general" &&
    !parts.some((part, i) => somePair(part, mirrors[i], (_, __, value, image) => value !== 0 && image !== 0));
  if (!oneTriangle && !symmetric) return parts;
  if (!oneTriangle) checkMirror(source, rows, parts, mirrors);
  const share = oneTriangle ? 1 : 0.5;
  return parts.map((matrix, imaginary) =>
    sum(size, [
      { matrix, factor: share },
      {
        matrix: mirrors[imaginary],
        factor: imaginary ? -share : share,
        withoutDiagonal: oneTriangle && !imaginary,
      },
    ]),
  );
}

export function checkReal({ stored, file, keys }: PlacedMatrix): void {
  if (stored.im)
    throw new ModelFault(
      keys,
      `${file} is complex: matrices per nodal diameter need \`kind: nodal-diameters\``,
    );
}
