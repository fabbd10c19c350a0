import { InputError } from "../../input/input-error.js";
import { MOST_DOFS, type StoredMatrix } from "./stored-matrix.js";

/** Directions 1 to 6 of a node. */
export const DIRECTIONS: readonly string[] = ["x", "y", "z", "rx", "ry", "rz"];

const SPELLINGS = new Map(
  DIRECTIONS.flatMap((direction, i) => {
    const [axis, number] = [direction.at(-1), (i % 3) + 1];
    const others =
      i < 3 ? [`u${axis}`, `u${number}`, `t${number}`] : [`rot${axis}`, `ur${number}`, `r${number}`];
    return [`${i + 1}`, ...others].map((spelling): [string, string] => [spelling, direction]);
  }),
);

/** `12.x`, from any program's word for the direction: 1, UX, U1, T1. */
export function dofName(node: string | number, direction: string | number): string {
  const word = String(direction).toLowerCase();
  return `${node}.${SPELLINGS.get(word) ?? word}`;
}

/** The usual spelling of a name that a user typed. */
export function usualName(name: string): string {
  const parts = /^(-?\d+)[.:]\s*(\w+)$/.exec(name.trim());
  return parts ? dofName(Number(parts[1]), parts[2]) : name;
}

/** The node of `12.x`, and the direction's place in DIRECTIONS or -1. */
export function splitName(name: string): { node: string; direction: number } {
  const point = name.lastIndexOf(".");
  if (point < 0) return { node: name, direction: -1 };
  return { node: name.slice(0, point), direction: DIRECTIONS.indexOf(name.slice(point + 1)) };
}

const PER_NODE = 32;

/** Numbers the rows of a matrix whose entries come by node and direction. */
export class DofNumbering {
  private readonly numbers = new Map<number, number>();

  /** Counted from 1. */
  of(node: number, direction: number, line: number): number {
    if (!Number.isInteger(node) || !Number.isInteger(direction) || direction < 0 || direction >= PER_NODE) {
      throw new InputError(`node ${node}, direction ${direction} is no degree of freedom`, { line });
    }
    const key = node * PER_NODE + direction;
    const known = this.numbers.get(key);
    if (known) return known;
    if (this.numbers.size === MOST_DOFS) {
      throw new InputError(`node ${node} is past the limit of ${MOST_DOFS} degrees of freedom`, { line });
    }
    return this.numbers.set(key, this.numbers.size + 1).size;
  }

  /** The matrix with its rows named, and put in order of node and direction. */
  name(matrix: StoredMatrix): StoredMatrix {
    const keys = Float64Array.from(this.numbers.keys()).sort();
    const place = new Int32Array(keys.length);
    const dofs = Array.from(keys, (key, sorted) => {
      place[(this.numbers.get(key) ?? 0) - 1] = sorted;
      const node = Math.floor(key / PER_NODE);
      return dofName(node, key - node * PER_NODE);
    });
    const [row, column] = [matrix.row, matrix.column].map((indices) => indices.map((index) => place[index]));
    return { ...matrix, rows: dofs.length, columns: dofs.length, sized: false, row, column, dofs };
  }
}
