import type { Advice, Adviser, AdviserContext } from "../campaign/steering/adviser.js";
import { openPool, type Pool } from "../pool/pool.js";
import type { SweepInfo } from "../run-file/events.js";
import { InputError } from "../../src/input/input-error.js";
import { isBare, sameConditions } from "../../src/sweep.js";
import type { Following, Rerun, RerunJob } from "./during-test-worker.js";
import { type NextSweep, nextSweep } from "./next-sweep.js";
import type { Study } from "./study.js";

export interface Steering {
  /** The 95 % half-width over the value at which to stop: for every parameter, or by name. */
  precision: number | Record<string, number>;
  mostSweeps: number;
}

export interface DuringTestOptions {
  study: Study;
  mostForceN: number;
  mostVelocity: number;
  /** Whether phase-resonance tests may be proposed. */
  backbones?: boolean;
  /** Without it the plan is run as it is, and proposals are only noted. */
  steering?: Steering;
}

/** Where calibration falls further behind the rig than this many sweeps, it skips to the latest. On a whole wheel it always does. */
const MOST_BEHIND = 8;
/** With no precision asked for, every parameter counts alike. */
const FINEST = 1e-9;

/** Calibrates on a thread of its own after each sweep, and may steer the run by what it finds. */
export class CalibrationDuringTest implements Adviser {
  private pool: Pool<RerunJob, Rerun>;
  /** The sweeps of the rerun that is under way. */
  private underWay?: SweepInfo[];
  private readonly finished: SweepInfo[];
  private work: Promise<void> = Promise.resolve();
  private latest?: { precise: boolean; next?: NextSweep };
  private solvesWheel = false;
  private rigWaits = false;
  private closed = false;

  constructor(
    private readonly context: AdviserContext,
    private readonly options: DuringTestOptions,
  ) {
    this.pool = this.startThread();
    this.finished = [...context.finished];
    if (this.finished.length > 0) this.enqueue();
  }

  sweepFinished(sweep: SweepInfo): void {
    this.finished.push(sweep);
    if (sweep.method !== "ring-down") this.enqueue();
  }

  async advise(remaining: readonly SweepInfo[]): Promise<Advice> {
    const { steering } = this.options;
    this.rigWaits = steering !== undefined || remaining.length === 0;
    if (this.rigWaits) await Promise.all([this.dropOutdated(), this.work]);
    this.rigWaits = false;
    if (!steering) return { action: "continue" };
    const { precise, next } = this.latest ?? {};
    // Sweeps under other conditions may hold what none so far could show.
    const untried = remaining.some(
      (sweep) => !this.finished.some((done) => sameConditions(done.conditions, sweep.conditions)),
    );
    if (precise && !untried) return { action: "stop", reason: "the precision asked for has been reached" };
    if (remaining.length > 0) return { action: "continue" };
    const spent = this.finished.filter(({ proposed }) => proposed).length >= steering.mostSweeps;
    if (next && !spent) return { action: "add", sweep: next.request };
    const why = spent
      ? `within ${steering.mostSweeps} added sweeps`
      : this.latest
        ? "and no sweep within the limits would help"
        : "as there is no calibration to steer by";
    this.context.warn(`the precision asked for was not reached ${why}`);
    return { action: "continue" };
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.pool.close();
    await this.work;
  }

  private startThread(): Pool<RerunJob, Rerun> {
    const { study, mostForceN } = this.options;
    const setup: Following = { study, runFile: this.context.runFile, mostForceN };
    return openPool({ module: "dist/pipelines/calibrate/during-test-worker.js", setup, workers: 1 });
  }

  private isOutdated(sweeps: readonly SweepInfo[]): boolean {
    const behind = this.finished.slice(sweeps.length).filter(({ method }) => method !== "ring-down");
    return behind.length > (this.solvesWheel ? 0 : MOST_BEHIND);
  }

  /** A whole wheel may take minutes, and the rig should not wait for an answer that the next one replaces. */
  private async dropOutdated(): Promise<void> {
    if (!this.underWay || !this.isOutdated(this.underWay)) return;
    const { pool } = this;
    this.pool = this.startThread();
    await pool.close();
  }

  private enqueue(): void {
    const sweeps = [...this.finished];
    this.work = this.work.then(() => this.rerun(sweeps));
  }

  private async rerun(sweeps: SweepInfo[]): Promise<void> {
    if (this.closed || this.isOutdated(sweeps)) return;
    const { pool } = this;
    this.underWay = sweeps;
    try {
      const found = await pool.run({ finished: sweeps, rigWaits: this.rigWaits });
      if (found && !this.closed) this.take(found, sweeps);
    } catch (error) {
      this.latest = undefined;
      const reason = error instanceof InputError ? error.message : String(error);
      if (!this.closed && pool === this.pool)
        this.context.warn(`no calibration after sweep ${sweeps.length}: ${reason}`);
    } finally {
      this.underWay = undefined;
    }
  }

  private take({ estimates, outlook, solvesWheel }: NonNullable<Rerun>, sweeps: readonly SweepInfo[]): void {
    const { steering, mostVelocity, backbones } = this.options;
    this.solvesWheel = solvesWheel;
    const asked = steering?.precision ?? FINEST;
    const names = Object.keys(estimates.parameters);
    const wanted = names.map((name) =>
      typeof asked === "number" ? asked : (asked[name.replace(/\[.*/, "")] ?? Infinity),
    );
    const highest = Math.max(
      ...sweeps.map(({ forceN, maxForceN = 0, conditions }) =>
        isBare({ conditions }) ? 0 : (forceN ?? maxForceN),
      ),
    );
    const proposals = outlook.proposals.filter(
      ({ forceN, fromForceN }) =>
        (!outlook.seeksSlip || forceN > highest) && (backbones || fromForceN === undefined),
    );
    const aims = { names, wanted, mostVelocity, assess: this.context.assess };
    const next = nextSweep({ ...outlook, proposals }, aims);
    this.latest = { precise: outlook.precision.every((share, k) => share <= wanted[k]), next };
    const notes = [
      ...(estimates.notes ?? []),
      ...(outlook.advice ? [outlook.advice] : []),
      ...(next && !this.latest.precise ? [next.note] : []),
    ];
    this.context.publish({ ...estimates, notes });
  }
}
