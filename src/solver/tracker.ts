import { InputError } from "../input/input-error.js";
import type { Balance } from "./balance.js";
import { Continuation } from "./continuation.js";
import { type Drive, drivePath } from "./drive-path.js";
import { Newton } from "./newton.js";

const MOST_PATH_STEPS = 2000;
/** A change of frequency by this share is as long a way as a change of the response by all of itself. */
const FREQUENCY_SCALE = 0.05;
/** A solution further than this share from the last may lie on another branch, and is reached by continuation. */
const LARGEST_LEAP = 0.3;

/** Follows the steady response as a rig does: from one drive to the next, along the branch it is on. */
export class Tracker {
  /** The unknowns at the last drive reached. */
  readonly state: Float64Array;
  /** Whether there the contacts were plain springs. */
  linear = true;
  private reached = false;
  private readonly drive: Drive = { frequencyHz: 0, forceN: 0 };
  private readonly newton: Newton;
  private readonly trial: Float64Array;
  /** The static equilibrium, less that of the stuck contacts. */
  private readonly settling: Float64Array;
  private readonly folds: boolean;

  constructor(readonly balance: Balance) {
    this.state = new Float64Array(balance.size);
    this.trial = new Float64Array(balance.size);
    this.settling = new Float64Array(balance.size);
    this.newton = new Newton(balance);
    this.folds = balance.system.contacts.some(({ law }) => law.folds);
  }

  /** Takes up a solution found earlier. */
  resume(drive: Drive, state: Float64Array, stuck: boolean): void {
    Object.assign(this.drive, drive);
    this.state.set(state);
    this.reached = true;
    this.linear = stuck;
  }

  /** Solves at the next drive, where the contact forces were then last evaluated. False if no solution is found. */
  moveTo(frequencyHz: number, forceN: number, guess?: Float64Array): boolean {
    if (!this.reached) this.settle(frequencyHz);
    this.setDrive(frequencyHz, forceN);
    const found =
      (this.linear && this.sticks()) ||
      (guess !== undefined && this.converges(guess, true)) ||
      (this.reached && this.converges(this.state, true)) ||
      this.search({ frequencyHz, forceN });
    if (!found) return false;
    this.state.set(this.trial);
    this.drive.frequencyHz = frequencyHz;
    this.drive.forceN = forceN;
    this.reached = true;
    this.linear = this.balance.contacts.loaded.count === 0;
    return true;
  }

  private setDrive(frequencyHz: number, forceN: number): void {
    this.balance.structure.frequencyHz = frequencyHz;
    this.balance.structure.forceN = forceN;
  }

  /** Finds the static equilibrium, and refuses a load that the contacts cannot hold. */
  private settle(frequencyHz: number): void {
    const { balance, trial, settling } = this;
    if (balance.basis.harmonics[0] !== 0) return;
    this.setDrive(frequencyHz, 0);
    balance.structure.respond(settling);
    const found = this.converges(settling, false);
    if (balance.contacts.tether > 0 && !(found && heldByContacts(balance))) {
      throw new InputError(
        "the static load cannot be held in equilibrium: the contacts open or slide, or leave a loaded body free to move",
      );
    }
    for (let i = 0; i < trial.length; i++) settling[i] = found ? trial[i] - settling[i] : 0;
  }

  private sticks(): boolean {
    this.balance.structure.respond(this.trial);
    this.balance.contacts.evaluate(this.trial);
    return this.balance.contacts.loaded.count === 0;
  }

  private converges(guess: Float64Array, nearby: boolean): boolean {
    const { trial, state } = this;
    trial.set(guess);
    if (!this.newton.solve(trial)) return false;
    if (!nearby || !this.folds || !this.reached) return true;
    const { weights } = this.balance;
    let leap = 0;
    for (let i = 0; i < trial.length; i++) leap += weights[i] * (trial[i] - state[i]) ** 2;
    return leap < LARGEST_LEAP ** 2;
  }

  /** Continues from the last drive; failing that, raises the force from a level at which Newton converges. */
  private search(to: Drive): boolean {
    if (this.reached && this.follow(this.drive, this.state, to)) return true;
    const guess = new Float64Array(this.trial.length);
    // Where there are several branches, the one that grows from rest is wanted.
    for (let share = this.folds ? 1e-2 : 1; share > 1e-7; share /= 10) {
      const from = { frequencyHz: to.frequencyHz, forceN: share * to.forceN };
      this.setDrive(from.frequencyHz, from.forceN);
      this.balance.structure.respond(guess);
      this.settling.forEach((shift, i) => (guess[i] += shift));
      if (this.converges(guess, false)) return share === 1 || this.follow(from, this.trial, to);
    }
    return false;
  }

  /** Traces the path until it first passes `to`. Beyond a fold, that is where the response jumps to. */
  private follow(from: Drive, state: Float64Array, to: Drive): boolean {
    const end = Math.min(Math.abs(to.frequencyHz / from.frequencyHz - 1) / FREQUENCY_SCALE, 1) || 1;
    const walk = new Continuation(drivePath(this.balance, from, to, end), { x: state, s: 0 }, 0.3);
    for (let count = 0; count < MOST_PATH_STEPS; count++) {
      if (!walk.advance(Math.abs(end - walk.point.s) + end / 10)) return false;
      const { point, previous } = walk;
      if (this.balance.structure.frequencyHz <= 0) return false;
      if (point.s < end || previous.s >= end) continue;
      const share = (end - previous.s) / (point.s - previous.s);
      const between = previous.x.map((value, i) => value + share * (point.x[i] - value));
      this.setDrive(to.frequencyHz, to.forceN);
      if (this.converges(between, false)) return true;
    }
    return false;
  }
}

/** Whether the contacts' own forces balance the static load on every rigid-body mode. */
function heldByContacts({ structure, contacts, system, basis }: Balance): boolean {
  const { eigenvalues, contact, load } = structure.block(0);
  const forces = new Float64Array(system.unknowns);
  for (const { contact: element, motion, excess, active } of contacts.elements) {
    element.mixtures.forEach((mixture, i) => {
      const force =
        element.law.stiffness[i] * motion[i * basis.terms] + (active ? excess[i * basis.terms] : 0);
      for (const { unknown, weight } of mixture) forces[unknown] += weight * force;
    });
  }
  let [unbalanced, applied] = [0, 0];
  eigenvalues.forEach((eigenvalue, mode) => {
    if (eigenvalue > 0) return;
    const held = (part: Float64Array): number =>
      forces.reduce((sum, f, i) => sum + f * part[i * contact.columns + mode], 0);
    unbalanced += (load.re[mode] - held(contact.re)) ** 2 + (load.im[mode] + held(contact.im)) ** 2;
    applied += load.re[mode] ** 2 + load.im[mode] ** 2;
  });
  const preloads = system.contacts.reduce((sum, { law }) => sum + Math.max(...law.restForce) ** 2, 0);
  return unbalanced <= 1e-4 * applied + 1e-12 * preloads;
}
