import { DIRECTIONS } from "../../formats/matrices/dof-names.js";
import type { Direction, Term } from "../../structure/structure.js";
import { ModelFault } from "../numeric.js";
import type { Boundaries } from "./boundaries.js";
import type { Nodes } from "./nodes.js";

export interface Constraints {
  /** Rows that do not move. */
  held: ReadonlySet<number>;
  platforms: readonly { name: string; ties: readonly { row: number; weights: readonly number[] }[] }[];
  boundaries?: Boundaries;
}

/** What is left to move once the constraints hold. */
export interface Freedoms {
  /** Of the structure's degrees of freedom: the free rows, then six for each platform. */
  names: string[];
  /** The motion of each row of the matrices. */
  motions: Direction[];
}

const NEGLIGIBLE = 1e-12;

/** Each right row as a mixture of left rows. Both nodes of a pair must be free in the same directions. */
function rightRows(
  { pairs, rotation }: Boundaries,
  nodes: Nodes,
  held: ReadonlySet<number>,
): Map<number, Term[]> {
  const mixtures = new Map<number, Term[]>();
  for (const { left, right } of pairs) {
    const [from, to] = [left, right].map((node) => {
      nodes.rowsNamed(node);
      return nodes.rowsOf(node).map((row) => (row === undefined || held.has(row) ? undefined : row));
    });
    for (let a = 0; a < 6; a++) {
      const [row, first] = [to[a], a - (a % 3)];
      const terms = rotation[a % 3].flatMap((weight, i) => {
        const dof = from[first + i];
        if (Math.abs(weight) < NEGLIGIBLE || (dof === undefined && row === undefined)) return [];
        if (dof !== undefined && row !== undefined) return [{ dof, weight }];
        const names = [`${left}.${DIRECTIONS[first + i]}`, `${right}.${DIRECTIONS[a]}`];
        const [free, still] = dof === undefined ? names.reverse() : names;
        throw new ModelFault(
          ["boundaries"],
          `the boundaries do not match: ${free} is free, but its partner ${still} is held or absent`,
        );
      });
      if (row !== undefined) mixtures.set(row, terms);
    }
  }
  return mixtures;
}

function checkTies({ held, platforms, boundaries }: Constraints, nodes: Nodes): Set<number> {
  const onFaces = new Set(
    boundaries?.pairs.flatMap(({ left, right }) => [...nodes.rowsOf(left), ...nodes.rowsOf(right)]),
  );
  const tied = new Set<number>();
  for (const { name, ties } of platforms) {
    for (const { row } of ties) {
      const clash = held.has(row)
        ? "is held"
        : onFaces.has(row)
          ? "lies on a cyclic boundary"
          : tied.has(row) && "belongs to another platform";
      if (clash)
        throw new ModelFault(
          ["platforms", name, "nodes"],
          `${nodes.rows.names[row]} ${clash}, so it cannot be tied`,
        );
      tied.add(row);
    }
  }
  return tied;
}

export function applyConstraints(constraints: Constraints, nodes: Nodes): Freedoms {
  const { held, platforms, boundaries } = constraints;
  const tied = checkTies(constraints, nodes);
  const right = boundaries ? rightRows(boundaries, nodes, held) : new Map<number, Term[]>();
  const names: string[] = [];
  const motions = nodes.rows.names.map((name, row): Direction =>
    held.has(row) || tied.has(row) || right.has(row) ? [] : [{ dof: names.push(name) - 1, weight: 1 }],
  );
  for (const [row, terms] of right) {
    motions[row] = terms.map(({ dof, weight }) => ({ dof: motions[dof][0].dof, weight, sector: 1 }));
  }
  for (const { name, ties } of platforms) {
    const first = names.push(...DIRECTIONS.map((direction) => `${name}.${direction}`)) - DIRECTIONS.length;
    for (const { row, weights } of ties) {
      motions[row] = weights
        .map((weight, i) => ({ dof: first + i, weight }))
        .filter(({ weight }) => Math.abs(weight) > NEGLIGIBLE);
    }
  }
  return { names, motions };
}
