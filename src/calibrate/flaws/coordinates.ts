import type { Observation } from "../data/observation.js";
import type { Prior } from "../search/priors.js";
import type { Unknown } from "../unknowns.js";
import type { Allowance, Change, FoundPart, Part } from "./flaw.js";

/** A part of a flaw with its places in the search's vector, which follow those of the unknowns. */
export interface PlacedPart extends Part {
  allowance: Allowance;
  indices: number[];
}

interface Layout {
  unknowns: readonly Unknown[];
  flaws: readonly Allowance[];
}

export function placedParts({ unknowns, flaws }: Layout): PlacedPart[] {
  let next = unknowns.length;
  return flaws.flatMap((allowance) =>
    allowance.parts.map((part) => ({ ...part, allowance, indices: part.effects.map(() => next++) })),
  );
}

/** The places of some flaws' coordinates. */
export const indicesOf = (layout: Layout, flaws: readonly Allowance[]): number[] =>
  placedParts(layout).flatMap(({ allowance, indices }) => (flaws.includes(allowance) ? indices : []));

/** The limits of every coordinate. */
export function limitsOf(layout: Layout): { lower: number; upper: number }[] {
  const flawed = placedParts(layout).flatMap(({ indices, reach }) =>
    indices.map(() => ({ lower: -reach, upper: reach })),
  );
  return [...layout.unknowns, ...flawed];
}

/** `x` of one layout in another. A flaw that the first lacks starts at 0. */
export function carried(x: Float64Array, from: Layout, to: Layout): Float64Array {
  const result = new Float64Array(limitsOf(to).length);
  result.set(x.subarray(0, to.unknowns.length));
  for (const flaw of to.flaws) {
    const old = indicesOf(from, [flaw]);
    if (old.length > 0) indicesOf(to, [flaw]).forEach((k, i) => (result[k] = x[old[i]]));
  }
  return result;
}

export const foundParts = (layout: Layout, flaw: Allowance, x: Float64Array): FoundPart[] =>
  placedParts(layout)
    .filter(({ allowance }) => allowance === flaw)
    .map(({ name, indices }) => ({ name, values: indices.map((k) => x[k]) }));

/** A change to one solve, with the coordinate that makes it: the amount is the coordinate times the weight. */
export interface PlacedChange {
  change: Change & { amount: number };
  index: number;
  weight: number;
}

export function changesOf(layout: Layout, observation: Observation, x: Float64Array): PlacedChange[] {
  // Higher harmonics share the flaws of their sweep. Their derivatives are differences, too dear to take per sector.
  if (observation.kind === "overtones")
    return changesOf(layout, observation.sweep, x).filter(
      ({ change }) => !("sector" in change) && change.kind !== "ripple" && change.kind !== "channel",
    );
  return placedParts(layout).flatMap(({ effects, indices }) =>
    effects.flatMap((effect, i) => {
      const found = effect(observation);
      if (!found) return [];
      const { weight = 1, ...change } = found;
      return { change: { ...change, amount: weight * x[indices[i]] }, index: indices[i], weight };
    }),
  );
}

/** The priors are Student's t with this many degrees of freedom, so a flaw of many times its usual size is not cut short. */
const PRIOR_FREEDOM = 4;
/** A mean that is left to another unknown is held to this share of the part's size. */
const MEAN_HELD_TO = 1e-3;

/** The flaws' priors as normal ones, each as wide as its part's values at `x` call for, and never below its size. */
export function flawPriors(layout: Layout, x: Float64Array): Prior[] {
  return placedParts(layout).flatMap(({ indices, size, zeroMean, apart, allowance }) => {
    function sigmaOf(peers: readonly number[]): number {
      const squares = peers.reduce((sum, k) => sum + x[k] ** 2, 0);
      const grown = Math.sqrt((PRIOR_FREEDOM * size ** 2 + squares) / (PRIOR_FREEDOM + peers.length));
      return allowance.flaw.background ? size : Math.max(size, grown);
    }
    const shared = sigmaOf(indices);
    const each = indices.map((k) => ({ indices: [k], centre: 0, sigma: apart ? sigmaOf([k]) : shared }));
    return zeroMean ? [...each, { indices, centre: 0, sigma: MEAN_HELD_TO * size * indices.length }] : each;
  });
}
