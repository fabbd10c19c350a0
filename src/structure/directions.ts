import type { Direction, Term } from "./structure.js";

/** Σ factor·direction, with each degree of freedom listed once and none with a weight of 0. */
export function mix(...parts: readonly (readonly [factor: number, direction: Direction])[]): Direction {
  const terms: Required<Term>[] = [];
  /** Per sector, the term of each degree of freedom. */
  const known: Map<number, Term>[] = [];
  for (const [factor, direction] of parts) {
    for (const { dof, weight, sector = 0 } of factor === 0 ? [] : direction) {
      const term = (known[sector] ??= new Map()).get(dof);
      if (term) term.weight += factor * weight;
      else known[sector].set(dof, terms[terms.push({ dof, sector, weight: factor * weight }) - 1]);
    }
  }
  return terms.filter(({ weight }) => weight !== 0);
}

/** The same direction, one sector further on. */
export function inNextSector(direction: Direction): Direction {
  return direction.map((term) => ({ ...term, sector: (term.sector ?? 0) + 1 }));
}
