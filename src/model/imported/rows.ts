import { z } from "zod";
import { type DofMapping, namesOfRows } from "../../formats/matrices/dof-mapping.js";
import { usualName } from "../../formats/matrices/dof-names.js";
import { checkSize } from "../../formats/matrices/stored-matrix.js";
import type { KeyPath } from "../../input/schema-issue.js";
import { loadedOf, mappingFileSchema } from "../file-entry.js";
import { type MatrixEntry, type MatrixSource, sourceOf } from "../matrix-entry.js";
import { ModelFault, within } from "../numeric.js";

export const dofsSchema = z
  .union([z.array(z.string().min(1)).min(1), mappingFileSchema])
  .describe('The name of each row, such as "12.x", or the {file} that maps rows to nodes.');

type DofsEntry = z.infer<typeof dofsSchema>;

/** The rows that all matrices of a structure share. */
export interface Rows {
  /** Their numbers, unless `named`. */
  names: readonly string[];
  named: boolean;
}

/** A matrix, the keys of its entry, and where each of its own rows stands among the shared ones. */
export interface PlacedMatrix extends MatrixSource {
  keys: KeyPath;
  places?: Int32Array;
}

/** A bare list of entries shows no trace of a last node's massless rotations. */
const UNSEEN_ROWS = 3;

/** The size of the matrices that do not name their rows. The first two are the mass and the stiffness. */
function commonSize(matrices: readonly PlacedMatrix[], all: readonly PlacedMatrix[]): number {
  const [first] = matrices
    .filter(({ stored }) => stored.sized)
    .concat(matrices.toSorted((a, b) => b.stored.rows - a.stored.rows));
  const size = first.stored.rows;
  for (const matrix of matrices) {
    const { rows, sized } = matrix.stored;
    const rank = all.indexOf(matrix);
    const missing = sized || rank === 1 ? 0 : rank > 1 ? size : size > 4 * UNSEEN_ROWS ? UNSEEN_ROWS : 0;
    if (rows > size || rows < size - missing) {
      const other = first.file ?? `the ${String(first.keys.at(-1))} matrix`;
      throw new ModelFault(
        matrix.keys,
        `${matrix.file ? `${matrix.file} ` : ""}has ${rows} rows, but ${other} has ${size}: their sizes must agree`,
      );
    }
  }
  return size;
}

function fitMapping(
  { path, content }: { path?: string; content: DofMapping },
  size: number,
  keys: KeyPath,
): string[] {
  const names = namesOfRows(content, size);
  if (names) return names;
  const count = content.names.length;
  const listed = content.nodesOnly
    ? `lists ${count} nodes, which make ${3 * count} or ${6 * count} degrees of freedom`
    : `names ${count} degrees of freedom`;
  const culprit = content.nodesOnly
    ? ""
    : count > size
      ? `; ${content.names[size]} is the first too many`
      : `; row ${count + 1} has no name`;
  throw new ModelFault(
    keys,
    `the mapping does not fit: ${path ?? "it"} ${listed}, but the matrices have ${size} rows${culprit}`,
  );
}

function givenNames(dofs: DofsEntry, size: number): string[] {
  if (!Array.isArray(dofs)) return fitMapping(loadedOf(dofs), size, []);
  const names = dofs.map(usualName);
  const seen = new Set<string>();
  const again = names.findIndex((name) => seen.size === seen.add(name).size);
  if (again >= 0) throw new ModelFault([again], `"${names[again]}" is named twice`);
  return fitMapping({ content: { names, nodesOnly: false } }, size, []);
}

/** Each matrix's own names, if any has them. */
function ownNames(
  matrices: readonly PlacedMatrix[],
  dofs: DofsEntry | undefined,
): (readonly string[])[] | number {
  const bare = matrices.filter(({ stored }) => !stored.dofs);
  const named = matrices.find(({ stored }) => stored.dofs);
  if (named && dofs) throw new ModelFault(["dofs"], `is not needed: ${named.file} names its own rows`);
  const size = bare.length > 0 ? commonSize(bare, matrices) : 0;
  const own = matrices.map(
    ({ stored, mapping, keys }) => stored.dofs ?? (mapping && fitMapping(mapping, size, keys)),
  );
  const shared = dofs ? within(["dofs"], () => givenNames(dofs, size)) : (own[1] ?? own.find(Boolean));
  if (!shared) return size;
  const path = named?.file;
  return own.map(
    (names, i) =>
      names ??
      fitMapping({ path, content: { names: [...shared], nodesOnly: false } }, size, matrices[i].keys),
  );
}

/**
 * Lines up a structure's matrices, of which the first two are its mass and its stiffness. Where they name their
 * rows they are matched by name, so one may leave out rows or list them in another order.
 */
export function lineUp(
  entries: readonly { keys: KeyPath; entry: MatrixEntry }[],
  dofs: DofsEntry | undefined,
): { rows: Rows; matrices: PlacedMatrix[] } {
  const matrices: PlacedMatrix[] = entries.map(({ keys, entry }) => ({
    keys,
    ...within(keys, () => sourceOf(entry)),
  }));
  const own = ownNames(matrices, dofs);
  if (typeof own === "number") {
    return { rows: { names: Array.from({ length: own }, (_, i) => `${i + 1}`), named: false }, matrices };
  }
  const names = [...new Set([own[1], ...own].flat())];
  checkSize(names.length, names.length, 0);
  const place = new Map(names.map((name, i) => [name, i]));
  return {
    rows: { names, named: true },
    matrices: matrices.map((matrix, i) => ({
      ...matrix,
      places: Int32Array.from(own[i], (name) => place.get(name) ?? 0),
    })),
  };
}
