import type { Direction, Term } from "./structure.js";

/** Σ factor·direction, with each degree of freedom listed once and none with a weight of 0. */
export function mix(...parts: readonly (readonly [factor: number, direction: Direction])[]): Direction {
  const terms = new Map<string, Term>();
  for (const [factor, direction] of parts) {
    for (const { dof, weight, sector = 0 } of direction) {
      const key = `${dof} ${sector}`;
      terms.set(key, { dof, sector, weight: (terms.get(key)?.weight ?? 0) + factor * weight });
    }
  }
  return [...terms.values()].filter(({ weight }) => weight !== 0);
}

/** The same direction, one sector further on. */
export function inNextSector(direction: Direction): Direction {
  return direction.map((term) => ({ ...term, sector: (term.sector ?? 0) + 1 }));
}
