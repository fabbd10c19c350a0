import { InputError } from "../input/input-error.js";
import { addScaled } from "../numerics/matrix.js";
import { bladeStiffnessOf } from "./blade-stiffness.js";
import { DEFAULT_FAMILIES } from "./mistuned-wheel.js";
import type { Structure } from "./structure.js";

/** The wheels last made of each structure, so that their modes are found once for all sweeps. */
const made = new WeakMap<Structure, Map<string, Structure>>();
const MOST_KEPT = 3;

function remembered(structure: Structure, key: string, wheel: Structure): Structure {
  const wheels = made.get(structure) ?? new Map<string, Structure>();
  made.set(structure, wheels);
  const known = wheels.get(key) ?? wheel;
  wheels.set(key, known);
  const [oldest] = wheels.keys();
  if (wheels.size > MOST_KEPT) wheels.delete(oldest);
  return known;
}

/** A mistuned wheel whose blades are stiffer than those of `structure` by `shares` of the tuned blade's stiffness. */
export function withStifferBlades(structure: Structure, shares: ArrayLike<number>): Structure {
  const deviations = Array.from(shares, (share, sector) => {
    const stiffness = (1 + (structure.mistuning?.deviations[sector] ?? 0)) ** 2 + share;
    if (!(stiffness > 0)) throw new InputError(`blade ${sector + 1} would have no stiffness left`);
    return Math.sqrt(stiffness) - 1;
  });
  const families = structure.mistuning?.families ?? DEFAULT_FAMILIES;
  const mistuning = { deviations, families, bladeStiffness: bladeStiffnessOf(structure) };
  return remembered(structure, deviations.join(), { ...structure, mistuning });
}

/** The same with one `share` for every blade. A tuned wheel stays tuned. */
export function withAllBladesStiffer(structure: Structure, share: number): Structure {
  if (share === 0) return structure;
  const bladeStiffness = bladeStiffnessOf(structure);
  return remembered(structure, `all ${share}`, {
    ...structure,
    bladeStiffness,
    // A wheel's modes are remembered by its mistuning.
    mistuning: structure.mistuning && { ...structure.mistuning },
    matrices(wave) {
      const own = structure.matrices(wave);
      return { ...own, stiffness: addScaled(own.stiffness, bladeStiffness, share) };
    },
  });
}
