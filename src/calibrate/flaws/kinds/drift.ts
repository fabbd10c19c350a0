import { rootMeanSquare } from "../../../numerics/statistics.js";
import { percent } from "../../advice/wording.js";
import { isResponse, isSweep } from "../../data/observation.js";
import type { Effect, Flaw } from "../flaw.js";

const REACH = 0.02;

/**
 * The structure's frequency moves from sweep to sweep, as with temperature: by a steady trend, and by a step of each
 * sweep's own. The sweeps are taken to be listed in the order of time.
 */
export const drift: Flaw = {
  name: "drift",
  usualSize: () => 0.0004,
  parts({ sweeps, predicted, backbones }, size) {
    const all = [...sweeps, ...predicted, ...backbones];
    if (all.length < 2) return [];
    const middle = (sweeps.length - 1) / 2;
    const trend: Effect = (one) =>
      isSweep(one) && one.order !== undefined && one.order < sweeps.length
        ? { kind: "frequency", weight: one.order - middle }
        : undefined;
    const steps = all.map(
      ({ order }): Effect =>
        (one) =>
          isResponse(one) && one.order === order ? { kind: "frequency" } : undefined,
    );
    return [
      { name: "trend", size, reach: REACH / Math.max(middle, 1), effects: [trend] },
      // The difference of two such steps has the stated size.
      { name: "steps", size: size * Math.SQRT1_2, reach: REACH, effects: steps },
    ];
  },
  describe([trend, steps], { sweeps }) {
    const moves = sweeps.slice(1).map((_, i) => trend.values[0] + steps.values[i + 1] - steps.values[i]);
    const size = moves.length > 0 ? rootMeanSquare(moves) : Math.SQRT2 * rootMeanSquare(steps.values);
    return { size, text: `The structure's frequency moves by ${percent(size)} from sweep to sweep.` };
  },
  remedy: "Let the rig reach a steady temperature, and repeat the first sweep at the end.",
};
