import { isBare } from "../../../sweep.js";
import { signedPercent } from "../../advice/wording.js";
import { isSweep } from "../../data/observation.js";
import type { Effect, Flaw } from "../flaw.js";

const onLoaded: Effect = (one) => (isSweep(one) && !isBare(one) ? { kind: "higher-modes" } : undefined);

/**
 * Slip makes higher harmonics, and where one meets a mode it ripples the curve. Those modes are never just where the
 * model has them. Without this flaw, the ripples would seem to fix the base frequency, and with it k_t, far better than
 * they can, and in the wrong place wherever one ripple is matched to another.
 */
export const higherModes: Flaw = {
  name: "higher-modes",
  solverError: 0.03,
  usualSize: () => 0.01,
  parts: ({ sweeps }, size) =>
    sweeps.every(isBare)
      ? []
      : [{ name: "frequency", size, reach: Math.min(5 * size, 0.2), effects: [onLoaded] }],
  describe([{ values }]) {
    const [size] = values;
    return {
      size,
      text: `The modes that the higher harmonics meet are off by ${signedPercent(size)} in frequency.`,
    };
  },
  remedy: "Fit the structure to the natural frequencies of its higher modes too.",
};
