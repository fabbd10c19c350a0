import { fromEntries, type SparseMatrix, substitute, sum } from "../../numerics/sparse/sparse-matrix.js";
import type { Assembly } from "../assembly.js";
import type { Term } from "../structure.js";
import type { SparseSector } from "./sparse-sector.js";

/** The sector with its loose bodies as further degrees of freedom, and every contact as a spring. */
export function stuckSector(sector: SparseSector, { contacts, bodyInertia }: Assembly): SparseSector {
  if (contacts.length === 0) return sector;
  const own = sector.names.length;
  const names = [...sector.names, ...bodyInertia.map((_, i) => `${i + 1} of the dampers`)];
  const springs = contacts.flatMap(({ law, directions }) =>
    directions.map((terms, i) => ({ terms, stiffness: law.stiffness[i] })),
  );
  const reached = springs.flatMap(({ terms }) => terms.filter((term) => term.sector).map(({ dof }) => dof));
  const shared = [...new Set([...sector.shared, ...reached])];
  const size = names.length + shared.length;

  const entries = springs.flatMap(({ terms, stiffness }) => {
    // A spring is the same whichever sector it is counted in, so only the span of its terms matters.
    const first = Math.min(...terms.map((term) => term.sector ?? 0));
    const rowOf = ({ dof, sector: offset = 0 }: Term): number =>
      offset > first ? names.length + shared.indexOf(dof) : dof;
    const rows = terms.map(rowOf);
    return terms.flatMap((a, i) => terms.map((b, j) => [rows[i], rows[j], stiffness * a.weight * b.weight]));
  });
  const moved = Array.from({ length: sector.mass.size }, (_, row) => [
    { dof: row < own ? row : row + bodyInertia.length, weight: 1 },
  ]);
  const widened = (matrix: SparseMatrix, added: readonly number[][]): SparseMatrix => {
    const [row, column, value] = [0, 1, 2].map((part) => added.map((entry) => entry[part]));
    return sum(size, [
      { matrix: substitute(matrix, moved, size) },
      { matrix: fromEntries(size, row, column, value) },
    ]);
  };
  return {
    names,
    shared,
    sectors: sector.sectors,
    mass: widened(
      sector.mass,
      bodyInertia.map((inertia, i) => [own + i, own + i, inertia]),
    ),
    stiffness: widened(sector.stiffness, entries),
  };
}
