import { refinePeak } from "../numerics/refine-peak.js";
import type { Balance } from "./balance.js";
import { Continuation, parameterOf, pathPoint } from "./continuation.js";
import { type Band, crests, highest, observe, type Solved, type Trace } from "./curve.js";
import { drivePath } from "./drive-path.js";
import type { Path } from "./path-equations.js";
import { Tracker } from "./tracker.js";

const LONGEST_STEP = 0.06;
/** Of the band. */
const WIDEST_STEP = 1 / 150;
/** Of the outputs, from one point to the next. */
const LARGEST_CHANGE = 0.08;
/** Of the response, between the branch and the straight line through two points. It crowds them at folds. */
const LARGEST_SAG = 5e-4;
const MOST_POINTS = 20_000;
const MOST_LOSSES = 20;

function change(a: Solved, b: Solved): number {
  const largest = a.re.reduce(
    (most, re, i) => Math.max(most, Math.hypot(re - b.re[i], a.im[i] - b.im[i])),
    0,
  );
  return largest / Math.max(a.amplitude, b.amplitude, Number.MIN_VALUE);
}

/** Follows one branch by arc length, through its folds, from the start of the band to its end. */
class Branch {
  readonly points: Solved[] = [];
  readonly lostAtHz: number[] = [];
  private readonly tracker: Tracker;
  private readonly path: Path;

  constructor(
    private readonly balance: Balance,
    private readonly band: Band,
  ) {
    const { fromHz, toHz, forceN } = band;
    this.tracker = new Tracker(balance);
    this.path = drivePath(balance, { frequencyHz: fromHz, forceN }, { frequencyHz: toHz, forceN });
  }

  private onPath({ state, frequencyHz }: Solved): Float64Array {
    return pathPoint(state, (frequencyHz - this.band.fromHz) / (this.band.toHz - this.band.fromHz));
  }

  /** Adds the point at a given frequency, reached from the last. */
  private land(frequencyHz: number): boolean {
    const { tracker, band, points } = this;
    const last = points.at(-1);
    if (last)
      tracker.resume({ frequencyHz: last.frequencyHz, forceN: band.forceN }, last.state, !last.slipping);
    if (!tracker.moveTo(frequencyHz, band.forceN)) return false;
    points.push(observe(this.balance, tracker.state));
    return true;
  }

  /** Walks on from the last point. True once it has passed the end of the band. */
  private walk(): boolean {
    const { points, balance } = this;
    const walk = new Continuation(this.path, this.onPath(points[points.length - 1]), LONGEST_STEP);
    const gentle = (sag: number): boolean =>
      sag < LARGEST_SAG && change(points[points.length - 1], observe(balance, walk.point)) < LARGEST_CHANGE;
    while (points.length < MOST_POINTS && walk.advance(WIDEST_STEP, gentle)) {
      if (parameterOf(walk.point) >= 1) return true;
      // An overhang may leave the band at its start, and come back.
      if (parameterOf(walk.point) < -1 || balance.structure.frequencyHz <= 0) return false;
      points.push(observe(balance, walk.point));
    }
    return false;
  }

  trace(): void {
    const { fromHz, toHz } = this.band;
    for (let s = 0; this.lostAtHz.length < MOST_LOSSES; s += WIDEST_STEP) {
      const frequencyHz = s >= 1 ? toHz : fromHz + s * (toHz - fromHz);
      const landed = this.land(frequencyHz);
      if (landed && (s >= 1 || (this.walk() && this.land(toHz)))) return;
      this.lostAtHz.push(landed ? this.points[this.points.length - 1].frequencyHz : frequencyHz);
      if (s >= 1) return;
      s = this.points.reduce((most, point) => Math.max(most, parameterOf(this.onPath(point))), s);
    }
  }

  /** The highest point between the neighbours of point `index`, and whether it comes before that point. */
  climb(index: number): { top: Solved; before: boolean } {
    const [left, middle, right] = this.points.slice(index - 1, index + 2);
    const centre = this.onPath(middle);
    const walk = new Continuation(this.path, centre, LONGEST_STEP);
    let top = middle;
    const measure = (at: number): number => {
      const side = this.onPath(at < 0 ? left : right);
      const chord = side.map((value, i) => value - centre[i]);
      const point = centre.map((value, i) => value + Math.abs(at) * chord[i]);
      if (!walk.correct(point, chord, LONGEST_STEP)) return NaN;
      const solved = observe(this.balance, point);
      if (solved.amplitude > top.amplitude) top = solved;
      return solved.amplitude;
    };
    const [a, b, c] = [left, middle, right].map(({ amplitude }, i) => ({ at: i - 1, value: amplitude }));
    const { at } = refinePeak([a, b, c], measure);
    return { top, before: at < 0 };
  }
}

/** The whole branch in the order it is traced, with its peak as one of the points. */
export function traceBranch(balance: Balance, band: Band): Trace {
  const branch = new Branch(balance, band);
  branch.trace();
  const { points, lostAtHz } = branch;
  const inBand = ({ frequencyHz }: Solved): boolean =>
    (frequencyHz - band.fromHz) * (frequencyHz - band.toHz) <= 0;
  const sampled = highest(points.filter(inBand))?.amplitude ?? 0;
  const candidates = crests(points).filter((i) => inBand(points[i]) && points[i].amplitude > 0.98 * sampled);
  for (const index of candidates.slice(0, 3).sort((a, b) => b - a)) {
    const { top, before } = branch.climb(index);
    if (top !== points[index]) points.splice(before ? index : index + 1, 0, top);
  }
  return { points, lostAtHz, top: highest(points.filter(inBand)) };
}
