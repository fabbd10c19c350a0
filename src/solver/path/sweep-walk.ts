import type { Balance } from "../balance/balance.js";
import { isJump } from "./jump.js";
import { type KnownStep, Tracker } from "./tracker.js";

export interface SweepPoints {
  /** The points, in the order that the rig takes them, which decides the branch where there are several. */
  frequencyHz: ArrayLike<number>;
  forceN: ArrayLike<number>;
  /** `states` of a prediction of the same points with nearby parameters. */
  start?: Float64Array;
  /**
   * @internal Whether `start` holds only points that were reached without a jump, and NaN at the others. A step whose
   * ends are close to two of them then keeps its branch, however long it is.
   */
  startsOnBranch?: boolean;
}

/** Solves the points of one sweep after another, each from a guess made of those before. */
export class SweepWalk {
  readonly tracker: Tracker;
  readonly states: Float64Array;
  private readonly guess: Float64Array;
  /** From the line through the last two points to the parabola through three, and whether guesses follow it. */
  private readonly bend: Float64Array;
  private bends = false;
  private inARow = 0;

  constructor(
    balance: Balance,
    private readonly points: SweepPoints,
  ) {
    this.tracker = new Tracker(balance);
    this.states = new Float64Array(points.frequencyHz.length * balance.size).fill(NaN);
    this.bend = new Float64Array(balance.size);
    this.guess = new Float64Array(balance.size);
  }

  get state(): Float64Array {
    return this.tracker.state;
  }

  /** Whether the last point was reached by a jump. */
  get jumped(): boolean {
    const { way } = this.tracker;
    return way !== undefined && isJump(way);
  }

  /** Carries an earlier prediction's solution over, or extends the line through the last two points. */
  private guessAt(point: number): Float64Array | undefined {
    const { guess, states, inARow } = this;
    const { frequencyHz, start } = this.points;
    const size = guess.length;
    const at = point * size;
    if (start?.length === states.length && Number.isFinite(start[at])) {
      const drifts = inARow > 0 && Number.isFinite(start[at - size]);
      for (let i = 0; i < size; i++) {
        guess[i] = start[at + i] + (drifts ? states[at - size + i] - start[at - size + i] : 0);
      }
      return guess;
    }
    if (inARow < 2) return undefined;
    const ratio =
      (frequencyHz[point] - frequencyHz[point - 1]) / (frequencyHz[point - 1] - frequencyHz[point - 2]);
    if (!(ratio > 0 && ratio < 4)) return undefined;
    for (let i = 0; i < size; i++) {
      guess[i] = states[at - size + i] + ratio * (states[at - size + i] - states[at - 2 * size + i]);
    }
    if (inARow > 2) this.findBend(point);
    for (let i = 0; i < size && this.bends; i++) guess[i] += this.bend[i];
    return guess;
  }

  private findBend(point: number): void {
    const { bend, states } = this;
    const { frequencyHz } = this.points;
    const size = bend.length;
    const [last, second, third] = [1, 2, 3].map((back) => frequencyHz[point] - frequencyHz[point - back]);
    const ratio = (second - last) / (third - second);
    const share = (last * second) / ((second - last) * (third - last));
    for (let i = 0, at = (point - 1) * size; i < size && ratio > 0 && ratio < 4; i++, at++)
      bend[i] =
        share * (states[at] - states[at - size] - ratio * (states[at - size] - states[at - 2 * size]));
  }

  /** Whether the bend was nearer to the solution than the line. At corners, and among wrinkles, it is not. */
  private bendHelped(): boolean {
    const { bend, guess, state } = this;
    let gain = 0;
    for (let i = 0; i < bend.length; i++)
      gain += bend[i] * (2 * (state[i] - guess[i]) + (this.bends ? bend[i] : -bend[i]));
    return gain > 0;
  }

  /** The earlier solutions at the point before and at this one, if one led to the other without a jump. */
  private knownStep(point: number): KnownStep | undefined {
    const { start, startsOnBranch } = this.points;
    if (!startsOnBranch || point === 0 || start?.length !== this.states.length) return undefined;
    const size = this.guess.length;
    const [from, to] = [point - 1, point].map((at) => start.subarray(at * size, (at + 1) * size));
    return Number.isFinite(from[0] + to[0]) ? { from, to } : undefined;
  }

  solve(point: number): boolean {
    const { frequencyHz, forceN } = this.points;
    const size = this.guess.length;
    this.bend.fill(0);
    const converged = this.tracker.moveTo(
      frequencyHz[point],
      forceN[point],
      this.guessAt(point),
      this.knownStep(point),
    );
    if (converged) this.states.set(this.tracker.state, point * size);
    this.bends = converged && this.bendHelped();
    this.inARow = converged ? this.inARow + 1 : 0;
    return converged;
  }
}
