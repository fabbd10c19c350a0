import { type Matrix, zeros } from "../../numerics/matrix.js";
import type { Direction } from "../structure.js";

/** Twice an energy, as a sum of coefficient·(direction·x)²: a spring, a mass, or one Gauss point of either. */
export type Energy = readonly { coefficient: number; direction: Direction }[];

/** A piece of a sector. */
export interface Part {
  stiffness: Energy;
  mass: Energy;
}

/** Hands out a sector's degrees of freedom. */
export class DofCounter {
  size = 0;

  next(): Direction {
    return [{ dof: this.size++, weight: 1 }];
  }

  several(count: number): Direction[] {
    return Array.from({ length: count }, () => this.next());
  }
}

/** The sector's own block of the wheel's matrix, and the one that joins its rows to the next sector's columns. */
export function sectorBlocks(energy: Energy, size: number): { own: Matrix; toNext: Matrix } {
  const [own, toNext] = [zeros(size), zeros(size)];
  for (const { coefficient, direction } of energy) {
    for (const row of direction) {
      for (const column of direction) {
        const ahead = (column.sector ?? 0) - (row.sector ?? 0);
        if (ahead < 0) continue;
        (ahead === 0 ? own : toNext).re[row.dof * size + column.dof] +=
          coefficient * row.weight * column.weight;
      }
    }
  }
  return { own, toNext };
}
