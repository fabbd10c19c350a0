import { type Probe, refinePeak } from "../../numerics/refine-peak.js";
import type { Balance } from "../balance/balance.js";
import {
  type Band,
  crests,
  evenGrid,
  highest,
  type Jump,
  type Progress,
  solvedAt,
  type Solved,
  type SolvedCurve,
  unsolved,
} from "../curve.js";
import { peaksOn } from "./jump.js";
import { SweepWalk } from "./sweep-walk.js";

/** A sharp resonance may hide beside a low crest of a coarse grid, so several are searched. */
const MOST_CRESTS = 4;
/** Of a step. A peak nearer than this to the band's end is no higher than the end, to the digits that are printed. */
const JUST_INSIDE = 0.01;
/** A peak that the sweep misses by less than the harmonics' tolerated error is not worth a word. */
const HIGHER = 1.02;

/** An even grid, swept from `fromHz`. At a fold the response jumps, as it does on a rig. */
export function sweepGrid(balance: Balance, band: Band, count: number, onProgress?: Progress): SolvedCurve {
  const { fromHz, toHz, forceN } = band;
  const frequencyHz = evenGrid(fromHz, toHz, count);
  const walk = new SweepWalk(balance, { frequencyHz, forceN: frequencyHz.map(() => forceN) });
  const { tracker } = walk;
  const jumps: Jump[] = [];
  const passed: Solved[] = [];
  const atJumps: Solved[] = [];
  const points = frequencyHz.map((hz, i) => {
    const point = walk.solve(i) ? solvedAt(balance, tracker.state) : unsolved(balance.system.outputNames, hz);
    if (i > 0 && tracker.way && walk.jumped) {
      jumps.push({ fromHz: frequencyHz[i - 1], toHz: hz });
      const { reached, whole } = peaksOn(tracker.way, balance, band);
      atJumps.push(...reached);
      passed.push(...whole);
    }
    onProgress?.((i + 1) / count);
    return point;
  });

  const found = [...points, ...atJumps];
  const sense = Math.sign(toHz - fromHz);
  const probe = ({ frequencyHz: hz, amplitude }: Solved): Probe => ({ at: sense * hz, value: amplitude });
  const jumpsFrom = (point: Solved): boolean => jumps.some((jump) => jump.fromHz === point.frequencyHz);
  /** Each probe is approached from the nearest point before it, so that it lies on the branch of the sweep. */
  function search(left: Solved, middle: Solved, right: Solved): void {
    // A step with a jump has been walked already, and each probe in it would round the overhang again.
    const before = jumpsFrom(left) ? middle : left;
    const after = jumpsFrom(middle) ? middle : right;
    if (before === after) return;
    const known = [before, middle];
    const measure = (at: number): number => {
      const from = known.reduce((a, b) => (probe(b).at <= at && probe(b).at > probe(a).at ? b : a));
      const to = known.reduce((a, b) => (probe(b).at > at && probe(b).at < probe(a).at ? b : a), after);
      const share = (at - probe(from).at) / (probe(to).at - probe(from).at);
      const guess = from.state.map((value, i) => value + share * (to.state[i] - value));
      tracker.resume(from, forceN);
      if (!tracker.moveTo(sense * at, forceN, to.converged ? guess : undefined)) return NaN;
      known.push(solvedAt(balance, tracker.state));
      return known[known.length - 1].amplitude;
    };
    // At an end of the bracket, one probe just inside tells whether the response still rises towards it.
    const atEnd = middle === before || middle === after;
    const inside =
      probe(middle).at + JUST_INSIDE * (probe(before).at + probe(after).at - 2 * probe(middle).at);
    if (atEnd && measure(inside) < middle.amplitude) return;
    refinePeak(
      [probe(before), probe(middle), probe(after)],
      measure,
      middle.slipping,
      highest(found)?.amplitude,
    );
    found.push(...known);
  }
  for (const i of crests(points).slice(0, MOST_CRESTS)) search(points[i - 1], points[i], points[i + 1]);
  // The peak may also lie within the first or the last step.
  if (count > 1 && points[0].amplitude > points[1].amplitude) search(points[0], points[0], points[1]);
  const [beforeLast, last] = points.slice(-2);
  if (count > 1 && last.amplitude > beforeLast.amplitude) search(beforeLast, last, last);
  const top = highest(found);
  const higher = highest(passed.filter(({ amplitude }) => amplitude > HIGHER * (top?.amplitude ?? 0)));
  return { points, top, lostAtHz: [], jumps, higher };
}
