import { rootMeanSquare } from "../../../numerics/statistics.js";
import type { Model } from "../../../model/model.js";
import type { Numeric } from "../../../model/numeric.js";
import { percent } from "../../advice/wording.js";
import { type Flaw, onSweeps, perSector } from "../flaw.js";

/** The model's deviations as it gives them; undefined for a tuned one. */
export function deviationsOf({ spec: { structure } }: Model): readonly Numeric[] | undefined {
  return "mistuning" in structure ? structure.mistuning?.deviations : undefined;
}

const hasPattern = (model: Model): boolean => deviationsOf(model)?.some((value) => value !== 0) === true;

/**
 * Each blade's own frequency, beyond the pattern that the model has. Their mean is left to `blade-frequency`,
 * unless the study seeks the pattern itself.
 */
export const mistuning: Flaw = {
  name: "mistuning",
  perSector: true,
  usualSize: ({ model, seeksPattern }) => (hasPattern(model) && !seeksPattern ? 0.001 : 0.005),
  parts: (setup, size) => [
    {
      ...{ name: "frequencies", size, reach: 0.2, zeroMean: !setup.seeksPattern },
      effects: perSector(setup, (sector) => onSweeps({ kind: "blade", sector })),
    },
  ],
  describe([{ values }], { model }) {
    const size = rootMeanSquare(values);
    const from = hasPattern(model) ? "from the model's pattern" : "from the tuned model's";
    return { size, text: `The blades' frequencies differ ${from} by ${percent(size)}.` };
  },
  remedy: "Measure the bare disk at high engine orders, and set `mistuning: bare-disk` in the study.",
};
