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

const SLICES_KEPT = 20;

/** Reads a run file for any number of viewers, each at its own place. They share what was read last. */
export class Feed {
  readonly run: RunInfo;
  private readonly reader: RunReader;
  private readonly inode: number;
  private readonly sliceLength: number;
  /** Events as JSON, by the `seq` of the one before, in the order they were read. */
  private readonly recent = new Map<number, { seq: number; text: string }>();
  /** Where the file was seen to end since the last `refresh`. */
  private end?: number;
  private unstored: { seq: number; text: string }[] = [];

  constructor(private readonly file: string) {
    this.reader = openRunFile(file);
    this.run = this.reader.run;
    this.inode = statSync(file).ino;
    this.sliceLength = Math.ceil(VALUES_PER_SLICE / (this.run.blades + 8));
  }

  after(seq: number): Slice {
    const texts: string[] = [];
    let fault: string | undefined;
    try {
      while (texts.length < this.sliceLength && seq !== this.end) {
        if (!this.recent.has(seq)) this.read(seq);
        const next = this.recent.get(seq);
        if (!next) break;
        texts.push(next.text);
        seq = next.seq;
      }
    } catch (error) {
      fault = (error as Error).message;
    }
    return { json: `[${texts.join()}]`, seq, more: texts.length === this.sliceLength, fault };
  }

  /** Makes the next `after` look for new events. */
  refresh(): void {
    this.end = undefined;
  }

  /** The last events of a run, which a full disk may have kept out of its file. */
  endWith(events: RunEvent[]): void {
    this.unstored = events.map((event) => ({ seq: event.seq, text: JSON.stringify(event) }));
  }

  close(): void {
    this.reader.close();
  }

  private read(seq: number): void {
    const stored = this.reader.linesAfter(seq, this.sliceLength);
    const events = stored.length > 0 ? stored : this.unstored.filter((event) => event.seq > seq);
    if (events.length === 0 && statSync(this.file, { throwIfNoEntry: false })?.ino !== this.inode) {
      throw new Error("the run file has been moved, removed or replaced");
    }
    events.forEach((event, i) => this.recent.set(events[i - 1]?.seq ?? seq, event));
    for (const oldest of this.recent.keys()) {
      if (this.recent.size <= SLICES_KEPT * this.sliceLength) break;
      this.recent.delete(oldest);
    }
    if (events.length === 0) this.end = seq;
  }
}
