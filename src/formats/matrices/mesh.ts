import { InputError } from "../../input/input-error.js";
import { cardsNamed, numberAt } from "./bulk-data.js";
import { Lines, narrowText } from "./lines.js";
import { MOST_DOFS } from "./stored-matrix.js";

/** The nodes of a finite-element model. */
export interface Mesh {
  nodes: Int32Array;
  /** x, y and z of each node in turn. */
  positions: Float64Array;
  /** Names are in upper case. */
  sets: { name: string; nodes: Int32Array }[];
}

const MOST_MEMBERS = 20 * MOST_DOFS;

/** Gathers nodes and sets while a file is read. */
class Gathered {
  readonly lineOf = new Map<number, number>();
  readonly positions: number[] = [];
  readonly sets = new Map<string, number[]>();
  private members = 0;

  add([node, x = 0, y = 0, z = 0]: Iterable<number>, line: number): void {
    const fault = (reason: string): InputError => new InputError(`node ${node} ${reason}`, { line });
    if (node !== (node | 0) || !Number.isFinite(x + y + z))
      throw fault("needs a whole number and finite coordinates");
    if (this.lineOf.has(node))
      throw fault(`is already on line ${this.lineOf.get(node)}; each node needs a number of its own`);
    if (this.lineOf.set(node, line).size > MOST_DOFS) throw fault(`is past the limit of ${MOST_DOFS} nodes`);
    this.positions.push(x, y, z);
  }

  set(name: string): number[] {
    const key = name.replaceAll('"', "").trim().toUpperCase();
    if (!this.sets.has(key)) this.sets.set(key, []);
    return this.sets.get(key) ?? [];
  }

  addRange(set: number[], [first, last = first, step = 1]: Iterable<number>, lines: Lines): void {
    const count = Math.floor((last - first) / step) + 1;
    if (!(step > 0 && count > 0) || (this.members += count) > MOST_MEMBERS) {
      throw lines.fault(
        `${first} to ${last} is no range of nodes, or the sets pass the limit of ${MOST_MEMBERS} members`,
      );
    }
    for (let i = 0; i < count; i++) set.push(first + i * step);
  }
}

function leadingNumbers(lines: Lines, most: number): Float64Array {
  const count = lines.numbers();
  return lines.values.slice(0, Math.min(count, most));
}

/** `*NODE` and `*NSET` of Abaqus and CalculiX. */
function readKeywords(lines: Lines, mesh: Gathered): void {
  let [keyword, generate, set] = ["", false, [] as number[]];
  while (lines.nextData()) {
    const text = lines.text.trim();
    if (text.startsWith("*")) {
      [keyword, generate] = [text.split(",")[0].trim().toUpperCase(), /,\s*GENERATE/i.test(text)];
      const name = /,\s*NSET\s*=([^,]+)/i.exec(text)?.[1];
      set = name && ["*NODE", "*NSET"].includes(keyword) ? mesh.set(name) : [];
    } else if (keyword === "*NODE") {
      mesh.add(leadingNumbers(lines, 4), lines.number);
      set.push(lines.values[0]);
    } else if (keyword === "*NSET" && generate) mesh.addRange(set, leadingNumbers(lines, 3), lines);
    else if (keyword === "*NSET") {
      for (const item of text
        .toUpperCase()
        .split(",")
        .map((field) => field.trim())
        .filter(Boolean)) {
        const members = /^\d+$/.test(item) ? [Number(item)] : mesh.sets.get(item)?.slice();
        if (!members) throw lines.fault(`"${item}" is neither a node nor a set defined above`);
        for (const node of members) mesh.addRange(set, [node], lines);
      }
    }
  }
}

/** The format that follows a block's first line, such as `(3i9,6e21.13e3)`. */
function blockFormat(lines: Lines): { integers: number; integerWidth: number; realWidth: number } {
  const parts = lines.next() && /\((\d+)i([1-9]\d*)(?:,\d+[eg](\d+))?/i.exec(lines.text);
  if (!parts) throw lines.fault("expected the Fortran format of the block");
  return { integers: Number(parts[1]), integerWidth: Number(parts[2]), realWidth: Number(parts[3]) };
}

/** NBLOCK and the node components of an ANSYS archive. In a CMBLOCK, a negative number ends a range. */
function readArchive(lines: Lines, mesh: Gathered): void {
  while (lines.next()) {
    const [command, name = "", type = "", count] = lines.text.split("!")[0].toUpperCase().split(",");
    if (command === "NBLOCK") {
      const { integers, integerWidth, realWidth } = blockFormat(lines);
      while (lines.next() && /^\s*\d/.test(lines.text)) {
        const [{ text }, from] = [lines, integers * integerWidth];
        const position = [0, 1, 2].map((i) =>
          Number(text.slice(from + i * realWidth, from + (i + 1) * realWidth)),
        );
        mesh.add([Number(text.slice(0, integerWidth)), ...position], lines.number);
      }
    } else if (command === "CMBLOCK" && type.trim() === "NODE") {
      const [set, { integerWidth }] = [mesh.set(name), blockFormat(lines)];
      for (let left = Number(count); left > 0 && lines.next();) {
        const found = lines.fields(integerWidth);
        for (const item of lines.values.slice(0, found)) {
          mesh.addRange(set, item > 0 ? [item] : [(set.at(-1) ?? NaN) + 1, -item], lines);
        }
        left -= found;
      }
    }
  }
}

function readGrids(lines: Lines, mesh: Gathered): void {
  for (const card of cardsNamed(lines, "GRID")) {
    const [node, system, ...position] = [0, 1, 2, 3, 4].map((field) => numberAt(card, field));
    if (system !== 0) {
      throw new InputError(
        `node ${node} is placed in coordinate system ${system}; only the basic one can be read`,
        {
          line: card.lines[0],
        },
      );
    }
    mesh.add([node, ...position], card.lines[0]);
  }
}

/** Lines of `node x y z`. Headings may recur, as they do on each page of ANSYS's NLIST. */
function readTable(lines: Lines, mesh: Gathered): void {
  while (lines.nextData()) {
    if (/^[\s"]*[xyz]\b/i.test(lines.text))
      throw lines.fault("the columns must be node, x, y and z, in that order");
    if (!/^[\s"]*\d/.test(lines.text)) continue;
    const count = lines.numbers();
    if (count !== 4 && count !== 7)
      throw lines.fault(`expected a node and its x, y and z, found ${count} numbers`);
    mesh.add(lines.values.slice(0, 4), lines.number);
  }
}

/** Node positions and sets from an Abaqus or CalculiX deck, an ANSYS archive, Nastran bulk data or a table. */
export function readMesh(bytes: Uint8Array): Mesh {
  const text = narrowText(bytes);
  let read = readTable;
  for (const lines = new Lines(text); read === readTable && lines.next();) {
    const start = lines.text.trimStart();
    if (/^\*(NODE|NSET|INCLUDE)\b/i.test(start)) read = readKeywords;
    else if (/^NBLOCK,/i.test(start)) read = readArchive;
    else if (/^GRID[\s*,]+\d/i.test(start)) read = readGrids;
  }
  const mesh = new Gathered();
  read(new Lines(text), mesh);
  if (mesh.lineOf.size === 0) {
    throw new InputError(
      "holds no nodes: expected *NODE, NBLOCK, GRID or lines of `node x y z`. Included files are not followed",
    );
  }
  return {
    nodes: Int32Array.from(mesh.lineOf.keys()),
    positions: Float64Array.from(mesh.positions),
    sets: [...mesh.sets].map(([name, nodes]) => ({ name, nodes: Int32Array.from(new Set(nodes)) })),
  };
}
