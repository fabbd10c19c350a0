import { percent, signedPercent } from "../../advice/wording.js";
import { isSweep } from "../../data/observation.js";
import { type Effect, type Flaw, oddOneOut, rootMeanSquare, type Setup } from "../flaw.js";

const measuredOutputs = ({ sweeps }: Setup): number[] =>
  [...new Set(sweeps.flatMap(({ outputs }) => outputs))].sort((a, b) => a - b);

/** Each channel's own scale, from its sensor or from the place of its spot. */
export const channelGains: Flaw = {
  name: "channel-gains",
  usualSize: () => 0.01,
  parts(setup, size) {
    const effects = measuredOutputs(setup).map(
      (output): Effect =>
        (one) =>
          isSweep(one) && one.outputs.includes(output) ? { kind: "channel", output } : undefined,
    );
    // The reach lets a sensor be wired the wrong way round.
    return effects.length > 1 ? [{ name: "gains", size, reach: 3, apart: true, effects }] : [];
  },
  describe([{ values }], setup) {
    const [size, odd] = [rootMeanSquare(values), oddOneOut(values)];
    if (!odd) return { size, text: `The channels' scales differ by ${percent(size)}.` };
    const name = setup.outputNames[measuredOutputs(setup)[odd.index]];
    const ratio = (1 + values[odd.index]) / (1 + odd.others);
    const fault = ratio < 0 ? "has the wrong sign" : `reads ${signedPercent(ratio - 1)} against the others`;
    return { size, text: `The channel "${name}" ${fault}.` };
  },
  remedy: "Check each sensor's scale, and that each spot is at the same place on its blade.",
};
