import { percent } from "../../advice/wording.js";
import { type Flaw, onSweeps } from "../flaw.js";
import { fitsStructure } from "./base-frequency.js";

/**
 * The blades' mean frequency. It shifts a wave by its share of blade motion and changes its shape, so even a sweep of
 * the bare disk cannot put it down to the base frequency.
 */
export const bladeFrequency: Flaw = {
  name: "blade-frequency",
  onBlades: true,
  solverError: 0.006,
  usualSize: () => 0.005,
  parts: (setup, size) =>
    fitsStructure(setup) || setup.seeksPattern
      ? []
      : [{ name: "frequency", size, reach: 0.2, effects: [onSweeps({ kind: "all-blades" })] }],
  describe([{ values }]) {
    const [size] = values;
    const side = size > 0 ? "higher" : "lower";
    return {
      size,
      text: `The blades are ${percent(Math.abs(size))} ${side} in frequency than in the model.`,
    };
  },
  remedy: "Fit the blade's stiffness, best with sweeps of the bare disk at a low and a high engine order.",
};
