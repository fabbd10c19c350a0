import { z } from "zod";
import { cholesky } from "../numerics/cholesky.js";
import { addScaled, diagonal, fromRows, type Matrix } from "../numerics/matrix.js";
import { ModelFault, numeric, type Resolved } from "./numeric.js";

/** Dense algebra on more than this takes minutes. */
export const MOST_DENSE_DOFS = 3000;

export const matrixSchema = z
  .array(z.array(numeric()).min(1))
  .min(1)
  .max(MOST_DENSE_DOFS)
  .describe("A square matrix, as a list of rows, in SI units.");

export type MatrixEntry = Resolved<z.infer<typeof matrixSchema>>;

/** A square matrix, of `size` rows where that is known. */
export function squareMatrix(entry: MatrixEntry, size: number = entry.length): Matrix {
  if (entry.length !== size) {
    throw new ModelFault(
      [],
      `has ${entry.length} rows, but the mass matrix has ${size}: their sizes must agree`,
    );
  }
  const ragged = entry.findIndex((row) => row.length !== size);
  if (ragged >= 0) {
    throw new ModelFault(
      [ragged],
      `has ${entry[ragged].length} entries, but a square matrix of this size needs ${size}`,
    );
  }
  return fromRows(entry);
}

/** Refuses a matrix that is not symmetric to six digits; a complex one must be Hermitian. */
export function checkSymmetric(matrix: Matrix): Matrix {
  const { rows: n, re, im } = matrix;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) {
      const [below, above] = [i * n + j, j * n + i];
      const scale = Math.max(Math.abs(re[below]), Math.sqrt(Math.abs(re[i * n + i] * re[j * n + j])));
      if (Math.hypot(re[below] - re[above], im[below] + im[above]) > 1e-6 * scale) {
        const entries = `row ${i + 1}, column ${j + 1} is ${re[below]} but row ${j + 1}, column ${i + 1} is ${re[above]}`;
        throw new ModelFault([i], `the matrix is not symmetric: ${entries}`);
      }
    }
  }
  return matrix;
}

export function checkMass(mass: Matrix): Matrix {
  const row = cholesky(mass);
  if (typeof row !== "number") return mass;
  throw new ModelFault(
    [],
    `the mass matrix is not positive definite (it fails at degree of freedom ${row + 1})`,
  );
}

/** Refuses a matrix whose symmetric part would feed energy in. */
export function checkDissipative(damping: Matrix): Matrix {
  const { rows: n, re } = damping;
  const symmetric = {
    ...damping,
    re: re.map((value, at) => (value + re[(at % n) * n + Math.floor(at / n)]) / 2),
  };
  const margin = 1e-6 * re.reduce((most, value) => Math.max(most, Math.abs(value)), 1e-200);
  const row = cholesky(addScaled(symmetric, diagonal(new Float64Array(n).fill(margin))));
  if (typeof row !== "number") return damping;
  throw new ModelFault(
    [],
    `the damping is negative: the matrix is not positive semi-definite (degree of freedom ${row + 1})`,
  );
}
