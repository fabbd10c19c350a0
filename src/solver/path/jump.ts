import { indexOfLargest } from "../../numerics/statistics.js";
import type { Balance } from "../balance/balance.js";
import { type Band, isInBand, type Solved, solvedAt } from "../curve.js";
import { climb } from "./crest.js";
import { departure, LARGEST_LEAP, type Station } from "./follower.js";
import { Newton } from "./newton.js";
import type { Path } from "./path-equations.js";

/** The path along which a drive was approached. */
export interface Way {
  path: Path;
  stations: Station[];
  arrived: boolean;
}

/** Of the response. A fold across which it changes less is a wrinkle, or a ripple that a higher harmonic makes. */
export const LEAST_JUMP = 0.1;

/** Whether the way ran backwards round an overhang, or had to be left. */
export function isJump({ stations, arrived }: Way): boolean {
  let fold = stations[0];
  for (const station of stations) {
    if (station.s >= fold.s) fold = station;
    else if (departure(station, fold) > LEAST_JUMP) return true;
  }
  return !arrived;
}

/** Where the way comes back past a fold at `s`, between two stations: the response that a sweep jumps to. */
function landing(path: Path, s: number, [before, after]: Station[]): Solved[] {
  const share = (s - before.s) / (after.s - before.s);
  const state = before.state.map((value, i) => value + share * (after.state[i] - value));
  path.moveTo(s);
  return new Newton(path.equations).solve(state, LARGEST_LEAP)
    ? [{ ...path.look(state), landing: true }]
    : [];
}

/**
 * The highest responses within the band on the way from one point of a sweep to the next: of those that a slow sweep
 * would have `reached`, and of the `whole` way with its overhangs.
 */
export function peaksOn(
  { path: followed, stations }: Way,
  balance: Balance,
  band: Band,
): Record<"reached" | "whole", Solved[]> {
  const path = { ...followed, look: (state: Float64Array) => solvedAt(balance, state) };
  const seen = stations.map(({ state, s }): Station => {
    path.moveTo(s);
    balance.contacts.evaluate(state);
    return { ...path.look(state), s };
  });
  const swept = new Set<number>();
  const landings: Solved[] = [];
  let furthest = -Infinity;
  seen.forEach(({ s }, i) => {
    if (s <= furthest) return;
    if (i > 0 && !swept.has(i - 1)) landings.push(...landing(path, furthest, seen.slice(i - 1, i + 1)));
    furthest = s;
    swept.add(i);
  });
  const highestOf = (counts: (i: number) => boolean): number =>
    indexOfLargest(seen.map((station, i) => (counts(i) && isInBand(station, band) ? station.amplitude : 0)));
  function topAt(at: number): Solved {
    const around = seen.slice(Math.max(at - 1, 0), at + 2);
    if (around.length < 3 || around.some(({ amplitude }) => amplitude > seen[at].amplitude)) return seen[at];
    const { top } = climb(path, around);
    return isInBand(top, band) ? top : seen[at];
  }
  const ofSweep = highestOf((i) => swept.has(i));
  const ofWhole = highestOf(() => true);
  return { reached: [topAt(ofSweep), ...landings], whole: ofWhole === ofSweep ? [] : [topAt(ofWhole)] };
}
