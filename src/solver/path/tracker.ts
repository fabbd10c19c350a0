import { Balance } from "../balance/balance.js";
import { settling } from "../balance/static-equilibrium.js";
import { anySlips, isLinear, type Solved, solvedPoint } from "../curve.js";
import { spreadRoundWheel } from "../wheel/tuned-states.js";
import { drivePath, type OperatingPoint } from "./drive-path.js";
import { Follower, LARGEST_LEAP, striding } from "./follower.js";
import { LEAST_JUMP, type Way } from "./jump.js";
import { Newton } from "./newton.js";

/** A change of frequency by this share is as long a way as a change of the response by all of itself. */
const FREQUENCY_SCALE = 0.05;

/** The share of the force from which a response with several branches is raised. */
const FROM_REST = 1e-2;
/** A vibration that differs less than this from the stuck one differs by rounding and the contacts' mean forces only. */
const LINEAR = 1e-4;

/** The solutions of a nearby model at both ends of a step that it took without a jump. */
export interface KnownStep {
  from: Float64Array;
  to: Float64Array;
}

/** Follows the steady response as a rig does: from one drive to the next, along the branch it is on. */
export class Tracker {
  /** The unknowns at the last drive reached. */
  readonly state: Float64Array;
  /** From the drive before to the last one, where no single step would do. */
  way: Way | undefined;
  private drive: OperatingPoint = { frequencyHz: 0, forceN: 0 };
  private reached = false;
  /** Whether there the contacts were plain springs. */
  private linear = true;
  private readonly newton: Newton;
  private readonly trial: Float64Array;
  /** The static equilibrium, less that of the stuck contacts. */
  private settling: Float64Array | undefined;
  private readonly folds: boolean;

  constructor(readonly balance: Balance) {
    this.state = new Float64Array(balance.size);
    this.trial = new Float64Array(balance.size);
    this.newton = new Newton(balance);
    this.folds = balance.system.contacts.some(({ law }) => law.folds);
  }

  /** Takes up a solution found earlier. */
  resume({ frequencyHz, state, slipping }: Solved, forceN: number): void {
    this.keep({ frequencyHz, forceN }, state, !slipping);
  }

  private keep(drive: OperatingPoint, state: Float64Array, linear: boolean): void {
    this.drive = drive;
    this.state.set(state);
    this.reached = true;
    this.linear = linear;
  }

  /** Solves at the next drive, where the contact forces were then last evaluated. False if no solution is found. */
  moveTo(frequencyHz: number, forceN: number, guess?: Float64Array, known?: KnownStep): boolean {
    this.settling ??= settling(this.balance, frequencyHz);
    this.setDrive(frequencyHz, forceN);
    this.way = undefined;
    if ((this.linear && this.sticks()) || (guess && this.converges(guess) && this.keepsBranch(known)))
      return this.arrive();
    const to = { frequencyHz, forceN };
    return (this.reached && this.travel(to)) || this.startAfresh(to);
  }

  private setDrive(frequencyHz: number, forceN: number): void {
    this.balance.structure.frequencyHz = frequencyHz;
    this.balance.structure.forceN = forceN;
  }

  private arrive(): boolean {
    const { frequencyHz, forceN } = this.balance.structure;
    this.keep({ frequencyHz, forceN }, this.trial, isLinear(this.balance));
    return true;
  }

  private sticks(): boolean {
    this.balance.structure.respond(this.trial);
    this.balance.contacts.evaluate(this.trial);
    return this.balance.contacts.loaded.count === 0;
  }

  private converges(guess: Float64Array): boolean {
    this.trial.set(guess);
    return this.newton.solve(this.trial);
  }

  /** Whether the solution just found is sure to lie on the present branch. */
  private keepsBranch(known?: KnownStep): boolean {
    const { balance, trial } = this;
    if (!this.reached || !this.folds || (this.linear && isLinear(balance))) return true;
    if (balance.vibrationChange(this.state, trial) < LARGEST_LEAP) return true;
    if (!known) return false;
    return (
      Math.max(balance.vibrationChange(known.from, this.state), balance.vibrationChange(known.to, trial)) <
      LEAST_JUMP
    );
  }

  /** Follows the path until it first passes `to`. Beyond a fold, that is where the response jumps to. */
  private travel(to: OperatingPoint): boolean {
    const { balance, drive } = this;
    const end = Math.min(Math.abs(to.frequencyHz / drive.frequencyHz - 1) / FREQUENCY_SCALE, 1) || 1;
    const look = (z: Float64Array): Solved => this.vibrationOf(z);
    const path = { ...drivePath(balance, drive, to, end), look };
    const follower = new Follower(path, striding(end, this.folds));
    const arrived = follower.followFrom(look(this.state), 0);
    if (this.folds && drive.frequencyHz !== to.frequencyHz)
      this.way ??= { path, stations: follower.stations, arrived };
    if (arrived) this.trial.set(follower.last.state);
    this.setDrive(to.frequencyHz, to.forceN);
    return (arrived || this.converges(follower.last.state)) && this.arrive();
  }

  /** The contacts' own vibration, which tells branches apart whatever the model's outputs are. */
  private vibrationOf(z: Float64Array): Solved {
    const { basis, structure, size } = this.balance;
    const state = z.slice(0, size);
    const pairs = basis.harmonics[0] === 0 ? state.filter((_, i) => i % basis.terms > 0) : state;
    return solvedPoint(structure.frequencyHz, pairs, anySlips(this.balance), state);
  }

  /** Raises the force from a level at which Newton converges; failing that, sweeps in from either side. */
  private startAfresh(to: OperatingPoint): boolean {
    if (this.startsAsTuned(to)) return true;
    const starts = this.reached ? [1] : [1, 0.9, 1.1];
    return starts.some((share) => {
      const start = { frequencyHz: share * to.frequencyHz, forceN: to.forceN };
      return this.raiseForce(start) && (share === 1 || this.travel(to));
    });
  }

  /** A mistuned wheel often moves much as the tuned one, whose single sector is far quicker to raise from rest. */
  private startsAsTuned({ frequencyHz, forceN }: OperatingPoint): boolean {
    const { balance, trial } = this;
    if (balance.system.copies === 1) return false;
    const sector = new Tracker(new Balance(balance.system.tuned(), balance.basis));
    if (!sector.moveTo(frequencyHz, forceN)) return false;
    const guess = spreadRoundWheel(sector.state, balance);
    this.setDrive(frequencyHz, forceN);
    if (!this.converges(guess)) return false;
    return (!this.folds || balance.vibrationChange(guess, trial) < LARGEST_LEAP) && this.arrive();
  }

  /** The motion of the stuck structure under a share of the force, about the static equilibrium. */
  private stuckGuess({ frequencyHz, forceN }: OperatingPoint, share: number): Float64Array {
    const guess = new Float64Array(this.trial.length);
    this.setDrive(frequencyHz, share * forceN);
    this.balance.structure.respond(guess);
    this.settling?.forEach((shift, i) => (guess[i] += shift));
    return guess;
  }

  /** The largest share of the force, by halves, under which the vibration is still linear. It has grown from rest. */
  private linearShare(to: OperatingPoint): number | undefined {
    const { balance, trial } = this;
    for (let share = 1; share > FROM_REST; share /= 2) {
      const guess = this.stuckGuess(to, share);
      balance.contacts.evaluate(guess);
      if (anySlips(balance)) continue;
      const linear = this.converges(guess) && balance.vibrationChange(guess, trial) < LINEAR;
      return linear ? share : undefined;
    }
    return undefined;
  }

  private raiseForce(to: OperatingPoint): boolean {
    const rise = (share: number): boolean => this.arrive() && (share === 1 || this.travel(to));
    // Where there are several branches, the one that grows from rest is wanted.
    const linear = this.folds ? this.linearShare(to) : undefined;
    if (linear) return rise(linear);
    for (let share = this.folds ? FROM_REST : 1; share > 1e-7; share /= 10) {
      if (this.converges(this.stuckGuess(to, share))) return rise(share);
    }
    return false;
  }
}
