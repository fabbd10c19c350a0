import { percent } from "../../advice/wording.js";
import { type Flaw, onSweeps } from "../flaw.js";
import { baseFrequency } from "./base-frequency.js";

const OWN_SIZE = 0.005;

/**
 * The blades' mean frequency. It shifts a wave by its share of blade motion and changes its shape, so the base frequency
 * cannot stand in for it. Bare sweeps tell the two apart only if they have different engine orders.
 */
export const bladeFrequency: Flaw = {
  name: "blade-frequency",
  onBlades: true,
  solverError: 0.006,
  resembles: "base-frequency",
  // A fitted stiffness of the disk replaces the base frequency, but does not move the blades with it.
  usualSize: (setup) => Math.hypot(OWN_SIZE, setup.fitsStructure.rest ? baseFrequency.usualSize(setup) : 0),
  parts: (setup, size) =>
    setup.fitsStructure.blades || setup.seeksPattern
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
