import { statSync } from "node:fs";
import type { RunEvent, RunInfo } from "../../pipelines/run-file/events.js";
import { openRunFile, type RunReader } from "../../pipelines/run-file/reader.js";

/** Consecutive events of a run, ready to send. */
export interface Slice {
  /** A JSON list. */
  json: string;
  /** Of the last event; where there is none, the one asked after. */
  seq: number;
  more: boolean;
  fault?: string;
}

/** Bounds a slice to about 250 kB, whatever the number of blades. */
const VALUES_PER_SLICE = 5000;

/** Reads a run file for any number of viewers, each at its own place. It keeps nothing of the run in memory. */
export class Feed {
  readonly run: RunInfo;
  private readonly reader: RunReader;
  private readonly inode: number;
  private readonly slices = new Map<number, Slice>();
  private unstored: RunEvent[] = [];

  constructor(private readonly file: string) {
    this.reader = openRunFile(file);
    this.run = this.reader.run;
    this.inode = statSync(file).ino;
  }

  /** Viewers at the same place share one reading, until `refresh`. */
  after(seq: number): Slice {
    const slice = this.slices.get(seq) ?? this.read(seq);
    if (!slice.more) this.slices.set(seq, slice);
    return slice;
  }

  refresh(): void {
    this.slices.clear();
  }

  /** The last events of a run, which a full disk may have kept out of its file. */
  endWith(events: RunEvent[]): void {
    this.unstored = events;
  }

  close(): void {
    this.reader.close();
  }

  private read(seq: number): Slice {
    const most = Math.ceil(VALUES_PER_SLICE / (this.run.blades + 8));
    try {
      const stored = this.reader.eventsAfter(seq, most);
      const events = stored.length > 0 ? stored : this.unstored.filter((event) => event.seq > seq);
      if (events.length === 0 && statSync(this.file, { throwIfNoEntry: false })?.ino !== this.inode) {
        throw new Error("the run file has been moved, removed or replaced");
      }
      return { json: JSON.stringify(events), seq: events.at(-1)?.seq ?? seq, more: events.length === most };
    } catch (error) {
      return { json: "[]", seq, more: false, fault: (error as Error).message };
    }
  }
}
