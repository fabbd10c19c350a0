import type { Estimates, EventOf, RunEvent, RunInfo, RunState } from "../../../pipelines/run-file/events.js";
import { SweepRecord } from "./sweep-record.js";

/** A run as it stood after the events that it has been given. */
export class RunView {
  readonly sweeps: SweepRecord[] = [];
  readonly estimates: Estimates[] = [];
  readonly warnings: EventOf<"warning">[] = [];
  state: RunState = "starting";
  reason?: string;
  prompt?: EventOf<"prompt">;
  plannedSweeps = 0;
  points = 0;
  flagged = 0;
  last?: RunEvent;
  lastPoint?: EventOf<"point">;

  constructor(readonly run: RunInfo) {}

  get ended(): boolean {
    return this.state === "finished" || this.state === "aborted" || this.state === "failed";
  }

  /** Running, and not between two sweeps. */
  get measuring(): boolean {
    return this.state === "running" && !this.sweeps.at(-1)?.result;
  }

  apply(event: RunEvent): void {
    this.last = event;
    switch (event.type) {
      case "started":
        this.plannedSweeps = event.plannedSweeps;
        return this.enter("starting");
      case "state":
        return this.enter(event.state, event.reason);
      case "ended":
        return this.enter(event.outcome, event.reason);
      case "prompt":
        this.prompt = event;
        return;
      case "sweep-started":
        return void this.sweeps.push(new SweepRecord(this.run, event.sweep));
      case "point":
        this.sweep(event.point.sweep)?.add(event);
        this.lastPoint = event;
        this.points++;
        this.flagged += Math.sign(event.point.flags.length);
        return;
      case "sweep-finished": {
        const sweep = this.sweep(event.sweep.number);
        if (sweep) sweep.result = event;
        return;
      }
      case "estimates":
        return void this.estimates.push(event.estimates);
      case "warning":
        return void this.warnings.push(event);
    }
  }

  sweep(number: number): SweepRecord | undefined {
    return this.sweeps.findLast(({ info }) => info.number === number);
  }

  private enter(state: RunState, reason?: string): void {
    [this.state, this.reason] = [state, reason];
    if (state !== "waiting") this.prompt = undefined;
  }
}
