import { InputError } from "../../input/input-error.js";
import { DIRECTIONS, dofName } from "./dof-names.js";
import { Lines, narrowText } from "./lines.js";
import { MOST_DOFS } from "./stored-matrix.js";

/** The name of each row of a matrix or, where a file lists nodes alone, their numbers. */
export interface DofMapping {
  names: string[];
  nodesOnly: boolean;
}

const ROW = /^(?:(\d+)\s+(?=-?\d+\s))?(-?\d+)(?:[\s.:]+(\w+))?$/;

/**
 * ANSYS's mapping file (`equation node UX`), CalculiX's `.dof` (`node.1`), lines of `node direction`, or the
 * list of nodes that ANSYS exports as a Matrix Market vector.
 */
export function readDofMapping(bytes: Uint8Array): DofMapping {
  const text = narrowText(bytes);
  const lines = new Lines(text);
  if (/^%+MatrixMarket/i.test(String.fromCharCode(...text.subarray(0, 20)))) lines.nextData();
  const seen = new Map<string, number>();
  let nodesOnly: boolean | undefined;
  while (lines.nextData()) {
    const row = lines.text.replace(/[,;"]/g, " ").trim();
    if (seen.size === 0 && !/^-?\d/.test(row)) continue;
    const [, equation, node, direction] = ROW.exec(row) ?? [];
    nodesOnly ??= direction === undefined;
    if (!node || nodesOnly !== (direction === undefined)) {
      throw lines.fault(
        `expected ${nodesOnly && node ? "a node" : "a node and a direction"}, found "${row.slice(0, 60)}"`,
      );
    }
    if (equation && Number(equation) !== seen.size + 1)
      throw lines.fault(`expected equation ${seen.size + 1}, found ${equation}`);
    const name = nodesOnly ? `${Number(node)}` : dofName(Number(node), direction);
    if (seen.has(name)) throw lines.fault(`node ${name} is already on line ${seen.get(name)}`);
    if (seen.set(name, lines.number).size > MOST_DOFS)
      throw lines.fault(`is past the limit of ${MOST_DOFS} degrees of freedom`);
  }
  if (nodesOnly === undefined)
    throw new InputError("holds no mapping: expected a node and a direction on each line");
  return { names: [...seen.keys()], nodesOnly };
}

/** The names of `size` rows. Nodes alone have three directions each, or six. */
export function namesOfRows({ names, nodesOnly }: DofMapping, size: number): string[] | undefined {
  if (!nodesOnly) return names.length === size ? names : undefined;
  const each = size / names.length;
  if (each !== 3 && each !== 6) return undefined;
  return names.flatMap((node) => DIRECTIONS.slice(0, each).map((direction) => `${node}.${direction}`));
}
