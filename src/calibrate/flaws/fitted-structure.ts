import { InputError } from "../../input/input-error.js";
import { assemble } from "../../model/assemble.js";
import type { Model } from "../../model/model.js";
import { parameterUses } from "../../model/numeric.js";
import { addScaled } from "../../numerics/matrix.js";
import { dot } from "../../numerics/vector.js";
import { bladeStiffnessOf } from "../../structure/blade-stiffness.js";
import type { Structure } from "../../structure/structure.js";
import type { Conditions } from "../../sweep.js";

/** What a study fits of the structure itself. Its parameters then take the place of a flaw of frequency. */
export interface FittedStructure {
  /** The stiffness of a wheel's blades. */
  blades: boolean;
  /** Any other stiffness or mass. */
  rest: boolean;
}

/** The bare structure under the conditions of a fitted sweep. */
interface Swept {
  structure: Structure;
  conditions: Conditions;
}

/** The squared cosine above which two changes of stiffness count as one. */
const ALIKE = 0.999;

/** Whether a parameter changes a sector's stiffness in proportion to that of its blade. */
function isBladeStiffness(model: Model, name: string, { structure, conditions }: Swept): boolean {
  if (structure.sectors === 1) return false;
  try {
    const parameters = { [name]: 1.01 * model.parameters[name] || 0.01 };
    const changed = assemble(model, { contacts: "free", conditions, parameters }).structure;
    if (changed.size !== structure.size) return false;
    const change = addScaled(changed.matrices(0).stiffness, structure.matrices(0).stiffness, -1).re;
    const blade = bladeStiffnessOf(structure).re;
    return dot(change, blade) ** 2 > ALIKE * dot(change, change) * dot(blade, blade);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** Without a fitted sweep, the blades are not told from the rest. */
export function fittedStructure(model: Model, fitted: readonly string[], swept?: Swept): FittedStructure {
  const uses = parameterUses({ ...model.spec.structure, damping: undefined }, model.parameters);
  const ofBlades = fitted
    .filter((name) => uses.some((use) => use.name === name))
    .map((name) => swept !== undefined && isBladeStiffness(model, name, swept));
  return { blades: ofBlades.includes(true), rest: ofBlades.includes(false) };
}
