import { InputError } from "../../input/input-error.js";
import { isMotion } from "../units.js";
import type { Cursor } from "./cursor.js";
import { headerLine, textField } from "./function-header.js";
import { nextNumber, numbersOf } from "./numbers.js";
import { measureOfType, type UnitSystem } from "./unit-system.js";

export interface GeometryNode {
  id: number;
  /** In metres, in the frame `coordinateSystem`; 0 is the global one. */
  xyz: number[];
  coordinateSystem: number;
}

export interface TraceLine {
  id: number;
  name: string;
  /** A 0 lifts the pen. */
  nodes: number[];
}

/** Values at nodes, most often a mode shape or an operating shape. */
export interface NodalData {
  name: string;
  /** 2 is a normal mode, 3 and 7 are complex modes, 5 is a frequency response. */
  analysisType: number;
  mode?: number;
  frequencyHz?: number;
  zeta?: number;
  /** Translations are in SI. */
  nodes: { id: number; re: number[]; im?: number[] }[];
}

/** Datasets 15 and 2411, which differ only in their columns. */
export function readNodes(cursor: Cursor, system: UnitSystem | undefined, nodes: GeometryNode[]): void {
  for (let id; (id = nextNumber(cursor)) !== undefined;) {
    const [coordinateSystem, , , ...xyz] = numbersOf(cursor, 6, `node ${id}`);
    nodes.push({ id, xyz: xyz.map((value) => value / (system?.perMetre ?? 1)), coordinateSystem });
  }
}

function checkCount(count: number, most: number, what: string): number {
  if (Number.isInteger(count) && count >= 0 && count <= most) return count;
  throw new InputError(`truncated or corrupt: it cannot hold ${count} ${what}`);
}

/** Dataset 82. */
export function readTraceLine(cursor: Cursor): TraceLine {
  const [id, count] = numbersOf(cursor, 2, "its header");
  headerLine(cursor);
  const name = textField(headerLine(cursor));
  return {
    id,
    name,
    nodes: numbersOf(cursor, checkCount(count, Math.min(cursor.left / 2, 1e6), "nodes"), "its nodes"),
  };
}

function modalValues(analysisType: number, whole: number[], real: number[]): Partial<NodalData> {
  if (analysisType === 2) return { mode: whole[1], frequencyHz: real[0], zeta: real[2] };
  if (analysisType === 5) return { frequencyHz: real[0] };
  if (Math.abs(analysisType) !== 3 && analysisType !== 7) return {};
  const omega = Math.hypot(real[0], real[1]);
  return { mode: whole[1], frequencyHz: omega / (2 * Math.PI), zeta: -real[0] / omega };
}

/** Dataset 55. */
export function readNodalData(cursor: Cursor, system: UnitSystem | undefined): NodalData {
  const [name] = Array.from({ length: 5 }, () => textField(headerLine(cursor)));
  const [, analysisType, , dataType, numberType, perNode] = numbersOf(cursor, 6, "its header");
  const [wholeCount, realCount] = numbersOf(cursor, 2, "its header");
  const whole = numbersOf(cursor, checkCount(wholeCount, 10, "whole numbers"), "its header");
  headerLine(cursor);
  const real = numbersOf(cursor, checkCount(realCount, 12, "real numbers"), "its header");
  headerLine(cursor);
  const width = numberType === 5 || numberType === 6 ? 2 : 1;
  const perUnit = isMotion(measureOfType(dataType)) ? (system?.perMetre ?? 1) : 1;
  const nodes: NodalData["nodes"] = [];
  for (let id; (id = nextNumber(cursor)) !== undefined;) {
    const values = numbersOf(cursor, width * checkCount(perNode, 9, "values per node"), `node ${id}`);
    headerLine(cursor);
    const part = (offset: number): number[] =>
      values.filter((_, i) => i % width === offset).map((value, i) => (i < 3 ? value / perUnit : value));
    nodes.push({ id, re: part(0), im: width === 2 ? part(1) : undefined });
  }
  return { name, analysisType, ...modalValues(analysisType, whole, real), nodes };
}
