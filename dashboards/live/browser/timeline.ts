import type { RunEvent, RunInfo } from "../../../pipelines/run-file/events.js";
import { RunView } from "./run-view.js";

/** A replay takes this long, unless that would be slower than so many events a second. */
const REPLAY = { seconds: 30, leastPerSecond: 20 };

/** Every event of a run, and the place among them that the page shows. */
export class Timeline {
  /** After the last event. */
  readonly present: RunView;
  playing = false;
  private movedAt = 0;
  private readonly events: RunEvent[] = [];
  private past?: { view: RunView; position: number };

  constructor(run: RunInfo) {
    this.present = new RunView(run);
  }

  get view(): RunView {
    return this.past?.view ?? this.present;
  }

  get length(): number {
    return this.events.length;
  }

  /** How many of the events are shown. */
  get position(): number {
    return this.past?.position ?? this.length;
  }

  /** News ends a replay: a rig that runs again matters more. */
  add(events: readonly RunEvent[]): void {
    for (const event of events) {
      this.events.push(event);
      this.present.apply(event);
    }
    if (events.length > 0) this.seek(this.length);
  }

  seek(position: number): void {
    if (position >= this.length) {
      [this.past, this.playing] = [undefined, false];
      return;
    }
    if (!this.past || position < this.past.position) {
      this.past = { view: new RunView(this.present.run), position: 0 };
    }
    for (const event of this.events.slice(this.past.position, position)) this.past.view.apply(event);
    this.past.position = position;
  }

  togglePlay(): void {
    if (!this.past) this.seek(1);
    [this.playing, this.movedAt] = [!this.playing, performance.now()];
  }

  /** Moves a replay on by the time since it last moved. */
  advance(): void {
    const seconds = Math.min(0.5, (performance.now() - this.movedAt) / 1000);
    this.movedAt = performance.now();
    this.seek(this.position + seconds * Math.max(REPLAY.leastPerSecond, this.length / REPLAY.seconds));
  }
}
