import type { ContactLaw } from "./law.js";

/** A linear spring on each coordinate: a contact that never slips or opens. */
export function spring(stiffness: readonly number[], tangents: number): ContactLaw {
  return {
    stiffness,
    tangents,
    restForce: stiffness.map(() => 0),
    odd: true,
    folds: false,
    start: () => ({ run: () => 0, differentiate: () => undefined }),
  };
}
