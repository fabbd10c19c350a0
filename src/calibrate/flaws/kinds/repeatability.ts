import { describeParameters } from "../../../model/model.js";
import { quantile, rootMeanSquare } from "../../../numerics/statistics.js";
import { percent } from "../../advice/wording.js";
import { isSweep, type SweepObservation } from "../../data/observation.js";
import { type Effect, type Flaw, onSweeps } from "../flaw.js";

/** A sweep gets knots at its ends and its middle. Where that would make more than this in all, it gets one. */
const MOST_KNOTS = 60;

/**
 * Points that are taken early also make a peak lower and wider, exactly as other damping or friction would. On the
 * virtual rig that moves each kind of parameter by these shares of the flaw's size.
 */
const FLOORS = { damping: 0.75, friction: 0.25, "contact-stiffness": 0.25 };

function knotsOf({ frequencyHz }: SweepObservation, sweeps: number): number[] {
  const shares = 3 * sweeps > MOST_KNOTS ? [0.5] : [0, 0.5, 1];
  return [...new Set(shares.map((share) => quantile(frequencyHz, share)))];
}

/**
 * Small errors of gain and phase that all channels share, and that change slowly along a sweep: from points that had
 * not quite settled, from ranges, from warming coils. They are always there, and more points do not average them out.
 * Without them, an error of 0.15 % passes for another base frequency and moves k_t by 0.9 %, six standard errors.
 */
export const repeatability: Flaw = {
  name: "repeatability",
  background: true,
  usualSize: () => 0.002,
  parts({ sweeps, model, fitted }, size) {
    const effects = (part: "gain" | "phase"): Effect[] =>
      sweeps.flatMap((sweep) =>
        knotsOf(sweep, sweeps.length).map(
          (_, knot, knotsHz): Effect =>
            (one) =>
              isSweep(one) && one.order === sweep.order ? { kind: "ripple", part, knot, knotsHz } : undefined,
        ),
      );
    const parts = (["gain", "phase"] as const).map((name) => ({
      name,
      size,
      reach: 3 * size,
      effects: effects(name),
    }));
    const meanings = describeParameters(model);
    const onParameters = fitted.flatMap((name) => {
      const { role } = meanings[name];
      if (!role) return [];
      return {
        name,
        size: size * FLOORS[role],
        reach: size,
        effects: [onSweeps({ kind: "parameter", name })],
      };
    });
    return sweeps.length > 0 ? [...parts, ...onParameters] : [];
  },
  describe([{ values }]) {
    const size = rootMeanSquare(values);
    return { size, text: `The measured gain wanders by ${percent(size)}.` };
  },
  remedy: "Let each point settle longer, and keep the instruments' ranges fixed.",
};

/** The share of a knot's amount at a frequency: 1 at the knot, falling to 0 at its neighbours. */
export function rippleAt(
  { knot, knotsHz }: { knot: number; knotsHz: readonly number[] },
  hz: number,
): number {
  const beside = knotsHz[knot + (hz < knotsHz[knot] ? -1 : 1)];
  return beside === undefined ? 1 : Math.max((beside - hz) / (beside - knotsHz[knot]), 0);
}
