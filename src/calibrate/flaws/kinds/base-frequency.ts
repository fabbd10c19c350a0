import { parameterUses } from "../../../model/numeric.js";
import { percent } from "../../advice/wording.js";
import type { Flaw, Setup } from "../flaw.js";

/** Where the study fits the structure itself, its parameters take up a difference in frequency. */
export function fitsStructure({ model, fitted }: Setup): boolean {
  const uses = parameterUses({ ...model.spec.structure, damping: undefined }, model.parameters);
  return uses.some(({ name }) => fitted.includes(name));
}

/** A factor on every natural frequency of the structure without its contacts. */
export const baseFrequency: Flaw = {
  name: "base-frequency",
  usualSize: () => 0.01,
  parts: (setup, size) =>
    fitsStructure(setup)
      ? []
      : [{ name: "frequency", size, reach: 0.2, effects: [() => ({ kind: "frequency" })] }],
  describe([{ values }], { sectors }) {
    const [size] = values;
    const subject = sectors > 1 ? "The disk" : "The bare structure";
    const side = size > 0 ? "higher" : "lower";
    return { size, text: `${subject} is ${percent(Math.abs(size))} ${side} in frequency than its model.` };
  },
  remedy: "Fit the structure's stiffness or mass, best with a sweep that has the dampers out.",
};
