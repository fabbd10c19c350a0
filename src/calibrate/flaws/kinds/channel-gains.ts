import { rootMeanSquare } from "../../../numerics/statistics.js";
import { listed, percent, signedPercent } from "../../advice/wording.js";
import { isSweep } from "../../data/observation.js";
import type { Effect, Flaw, Setup } from "../flaw.js";
import { oddOnes } from "../odd-ones.js";

const measuredOutputs = ({ sweeps }: Setup): number[] =>
  [...new Set(sweeps.flatMap(({ outputs }) => outputs))].sort((a, b) => a - b);

const USUAL_SIZE = 0.01;

/** Each channel's own scale, from its sensor or from the place of its spot. */
export const channelGains: Flaw = {
  name: "channel-gains",
  usualSize: () => USUAL_SIZE,
  parts(setup, size) {
    const effects = measuredOutputs(setup).map(
      (output): Effect =>
        (one) =>
          isSweep(one) && one.outputs.includes(output) ? { kind: "channel", output } : undefined,
    );
    // The reach lets a sensor be wired the wrong way round, or be in the wrong range.
    return effects.length > 1 ? [{ name: "gains", size, reach: 12, apart: true, effects }] : [];
  },
  describe([{ values }], setup) {
    const size = rootMeanSquare(values);
    const named = (i: number): string => `"${setup.outputNames[measuredOutputs(setup)[i]]}"`;
    const reversed = [...values.keys()].filter((i) => values[i] < -1).map(named);
    const gains = values.map((value) => Math.abs(1 + value));
    const { odd, others } = oddOnes(gains);
    const faults = odd
      .filter((i) => Math.abs(gains[i] / others - 1) > 3 * USUAL_SIZE)
      .map(
        (i) => `The channel ${named(i)} reads ${signedPercent(gains[i] / others - 1)} against the others.`,
      );
    if (reversed.length === 0)
      return { size, text: faults.join(" ") || `The channels' scales differ by ${percent(size)}.` };
    const [subject, has] = reversed.length > 1 ? ["The channels", "have"] : ["The channel", "has"];
    const text = [`${subject} ${listed(reversed)} ${has} the wrong sign.`, ...faults].join(" ");
    return { size, text, remedy: "Check each sensor's wiring, its scale, and from which side it looks." };
  },
  remedy: "Check each sensor's scale, and that each spot is at the same place on its blade.",
};
