import { percent } from "../../advice/wording.js";
import type { Flaw } from "../flaw.js";

const DISK_OR_BLADES =
  "The blades alone may differ instead. Sweeps with the dampers out, at a low and a high engine order, tell which to correct in the model.";

/** A factor on every natural frequency of the structure without its contacts. */
export const baseFrequency: Flaw = {
  name: "base-frequency",
  usualSize: () => 0.01,
  parts: ({ fitsStructure }, size) =>
    fitsStructure.rest
      ? []
      : [{ name: "frequency", size, reach: 0.2, effects: [() => ({ kind: "frequency" })] }],
  describe([{ values }], { sectors }) {
    const [size] = values;
    const subject = sectors > 1 ? "The disk" : "The bare structure";
    const side = size > 0 ? "higher" : "lower";
    const text = `${subject} is ${percent(Math.abs(size))} ${side} in frequency than its model.`;
    return { size, text, remedy: sectors > 1 ? DISK_OR_BLADES : undefined };
  },
  remedy: "Fit the structure's stiffness or mass, best with a sweep that has the dampers out.",
};
