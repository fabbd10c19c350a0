import { z } from "zod";
import { Entries, type StoredMatrix } from "../formats/matrices/stored-matrix.js";
import { InputError } from "../input/input-error.js";
import { cholesky } from "../numerics/cholesky.js";
import { addScaled, diagonal, type Matrix } from "../numerics/matrix.js";
import { MOST_DENSE_DOFS } from "../structure/reduction/sparse-sector.js";
import { loadedOf, type MatrixFile, matrixFileSchema } from "./file-entry.js";
import { ModelFault, numeric, type Resolved } from "./numeric.js";

export const matrixSchema = z
  .union([z.array(z.array(numeric()).min(1)).min(1).max(MOST_DENSE_DOFS), matrixFileSchema])
  .describe("A square matrix: a list of rows, or {file}.");

export type MatrixEntry = Resolved<z.infer<typeof matrixSchema>>;

/** A matrix of a model, wherever it was written. */
export interface MatrixSource {
  stored: StoredMatrix;
  scale: number;
  /** Unless its rows stand in the model. */
  file?: string;
  mapping?: MatrixFile["mapping"];
}

function storeRows(rows: readonly (readonly number[])[]): StoredMatrix {
  const size = rows.length;
  const entries = new Entries({ rows: size, columns: size });
  rows.forEach((row, i) => {
    if (row.length !== size) {
      throw new ModelFault([i], `has ${row.length} entries, but a square matrix of this size needs ${size}`);
    }
    row.forEach((value, j) => entries.add(i + 1, j + 1, value, 0, 0));
  });
  return entries.finish("general");
}

export function sourceOf(entry: MatrixEntry): MatrixSource {
  if (Array.isArray(entry)) return { stored: storeRows(entry), scale: 1 };
  const { path, content: stored } = loadedOf<StoredMatrix>(entry);
  if (stored.rows !== stored.columns) {
    throw new InputError(`the matrix is ${stored.rows} × ${stored.columns}, not square`, {
      file: path,
      within: stored.name,
    });
  }
  return { stored, scale: entry.scale ?? 1, file: path, mapping: entry.mapping };
}

export function checkMass(mass: Matrix, names: readonly string[]): void {
  const row = cholesky(mass);
  if (typeof row !== "number") return;
  throw new ModelFault(
    [],
    `the mass matrix is not positive definite (it fails at degree of freedom ${names[row]})`,
  );
}

/** Refuses a matrix whose symmetric part would feed energy in. */
export function checkDissipative(damping: Matrix, names: readonly string[]): void {
  const { rows: n, re } = damping;
  const symmetric = {
    ...damping,
    re: re.map((value, at) => (value + re[(at % n) * n + Math.floor(at / n)]) / 2),
  };
  const margin = 1e-6 * re.reduce((most, value) => Math.max(most, Math.abs(value)), 1e-200);
  const row = cholesky(addScaled(symmetric, diagonal(new Float64Array(n).fill(margin))));
  if (typeof row !== "number") return;
  throw new ModelFault(
    [],
    `the damping is negative: the matrix is not positive semi-definite (degree of freedom ${names[row]})`,
  );
}
