import { InputError } from "../../input/input-error.js";
import { decodeName } from "../binary.js";
import { cleanName, quoted } from "../names.js";
import type { Cursor } from "./cursor.js";
import { numbersOf } from "./numbers.js";

/** A place and direction on the structure. Directions 1 to 3 are X to Z, 4 to 6 rotations, and 0 none. */
export interface Dof {
  entity: string;
  node: number;
  direction: number;
}

/** Records 8 to 11 of dataset 58. */
export interface AxisDescription {
  dataType: number;
  lengthExponent: number;
  forceExponent: number;
  label: string;
  unit: string;
}

/** Records 1 to 11 of dataset 58. */
export interface FunctionHeader {
  ids: string[];
  functionType: number;
  version: number;
  loadCase: number;
  response: Dof;
  reference: Dof;
  complex: boolean;
  double: boolean;
  count: number;
  /** Absent where every point carries its own abscissa. */
  even?: { start: number; step: number };
  zValue: number;
  abscissa: AxisDescription;
  ordinate: AxisDescription;
  denominator: AxisDescription;
  z: AxisDescription;
}

export function headerLine(cursor: Cursor): string {
  const line = cursor.nextLine();
  if (line === undefined) throw new InputError("truncated: the file ends inside its header");
  return line;
}

/** A field of text. NONE, which the format writes for no text, becomes empty. */
export function textField(field: string): string {
  const text = cleanName(decodeName(Buffer.from(field, "latin1")));
  return /^none$/i.test(text) ? "" : text;
}

const DOF_COLUMNS = /^(.{5}).{10}(.{5})(.{10}).(.{10})(.{10})(.{4}).(.{10})(.{10})(.{4})/s;
const DOF_WORDS = /^\s*(\d+) +-?\d+ +(-?\d+) +(-?\d+) (.*?) (-?\d+) +(-?\d) (.*?) (-?\d+) +(-?\d)\s*$/s;

function readDofs(
  line: string,
): Pick<FunctionHeader, "functionType" | "version" | "loadCase" | "response" | "reference"> {
  const inPlace = DOF_COLUMNS.exec(line.padEnd(80));
  const aligned = inPlace && [1, 2, 3, 5, 6, 8, 9].every((i) => /^ *(-?\d+)?$/.test(inPlace[i]));
  // Writers that pad by characters shift the columns when a name is not ASCII.
  const fields = aligned ? inPlace : DOF_WORDS.exec(line.slice(0, 160));
  if (!fields) throw new InputError(`expected the function type and the nodes, found ${quoted(line)}`);
  const dof = (i: number): Dof => ({
    entity: textField(fields[i]),
    node: Number(fields[i + 1]),
    direction: Number(fields[i + 2]),
  });
  const [functionType, version, loadCase] = fields.slice(1, 4).map(Number);
  return { functionType, version, loadCase, response: dof(4), reference: dof(7) };
}

function readAxis(line: string): AxisDescription {
  const [numbers, ...codes] = /^\s*(\d+) +(-?\d+) +(-?\d+) +-?\d+/.exec(line) ?? [];
  if (!numbers) throw new InputError(`expected the description of an axis, found ${quoted(line)}`);
  const [dataType, lengthExponent, forceExponent] = codes.map(Number);
  const rest = line.slice(numbers.length);
  const words = rest.trim().split(/\s{2,}/);
  const [label, unit = ""] = words.length === 2 ? words : [rest.slice(0, 21), rest.slice(21)];
  return { dataType, lengthExponent, forceExponent, label: textField(label), unit: textField(unit) };
}

export function readFunctionHeader(cursor: Cursor): FunctionHeader {
  const ids = Array.from({ length: 5 }, () => textField(headerLine(cursor)));
  const dofs = readDofs(headerLine(cursor));
  const [first] = numbersOf(cursor, 1, "its data form");
  // A count of ten digits fills its field, and touches the type before it.
  const [type, count] =
    first >= 1e10
      ? [Math.floor(first / 1e10), first % 1e10]
      : [first, ...numbersOf(cursor, 1, "its data form")];
  const [spacing, start, step] = numbersOf(cursor, 3, "its data form");
  const zValue = Number(headerLine(cursor).replace(/d/i, "e")) || 0;
  if (![2, 4, 5, 6].includes(type)) throw new InputError(`the data type must be 2, 4, 5 or 6, not ${type}`);
  if (spacing !== 0 && spacing !== 1) throw new InputError(`the spacing must be 0 or 1, not ${spacing}`);
  if (!Number.isInteger(count) || count < 0) throw new InputError(`the number of points cannot be ${count}`);
  if (spacing === 1 && step === 0 && count > 1)
    throw new InputError("the spacing is even, but the step is 0");
  const [abscissa, ordinate, denominator, z] = Array.from({ length: 4 }, () => readAxis(headerLine(cursor)));
  const form = { complex: type >= 5, double: type % 2 === 0 && type > 2, count, zValue };
  return {
    ids,
    ...dofs,
    ...form,
    even: spacing ? { start, step } : undefined,
    abscissa,
    ordinate,
    denominator,
    z,
  };
}
