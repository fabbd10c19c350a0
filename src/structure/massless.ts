import { adjoint, block, product } from "../numerics/matrix.js";
import { waveModes } from "./modal-basis.js";
import type { Structure } from "./structure.js";

/**
 * How many of a wave's highest modes belong to directions without mass. They carry static flexibility, but their
 * frequencies are only rounding.
 */
export function masslessCount(structure: Structure, wave: number): number {
  const { mass } = structure.matrices(wave);
  const { shapes } = waveModes(structure, wave);
  const { rows, columns } = shapes;
  for (let mode = columns - 1; mode >= 0; mode--) {
    const shape = block(shapes, 0, mode, rows, 1);
    const modalMass = product(adjoint(shape), product(mass, shape)).re[0];
    const gross = shape.re.reduce(
      (total, re, i) => total + mass.re[i * (rows + 1)] * (re ** 2 + shape.im[i] ** 2),
      0,
    );
    if (Math.abs(modalMass - 1) < 0.1 && gross < 1e12) return columns - 1 - mode;
  }
  return columns;
}
