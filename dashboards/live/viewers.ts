import type { ServerResponse } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import type { Feed } from "./feed.js";
import { type Batch, HEARTBEAT_MS, type Hello } from "./protocol.js";

interface Viewer {
  response: ServerResponse;
  /** Of the last event sent. */
  seq: number;
  sentAt: number;
  /** It has been told that no more is stored. */
  level: boolean;
}

const POLL_MS = 25;
const MOST_VIEWERS = 100;
/** A viewer that takes nothing for this long is dropped. If it lives, it connects again. */
const STALLED_MS = 60_000;
const FAREWELL_MS = 2000;

/** Streams a run as lines of JSON. A viewer gets more only when it has taken what it was sent. */
export class Viewers {
  private readonly viewers = new Set<Viewer>();
  private readonly timer = setInterval(() => this.poll(), POLL_MS);

  constructor(private readonly feed: Feed) {}

  get full(): boolean {
    return this.viewers.size >= MOST_VIEWERS;
  }

  add(response: ServerResponse, hello: Hello, seq: number): void {
    const viewer = { response, seq, sentAt: performance.now(), level: false };
    this.viewers.add(viewer);
    response.on("close", () => this.viewers.delete(viewer));
    // Through the event loop, so that one viewer catching up does not keep the others or a command waiting.
    response.on("drain", () => setImmediate(() => this.send(viewer)));
    response.writeHead(200, { "Content-Type": "application/x-ndjson" });
    response.write(`${JSON.stringify(hello)}\n`);
  }

  /** Sends what is left to the viewers that take it promptly. */
  async close(): Promise<void> {
    const deadline = performance.now() + FAREWELL_MS;
    const behind = ({ level, response }: Viewer): boolean => !level || response.writableLength > 0;
    for (const viewer of this.viewers) viewer.level = false;
    this.poll();
    while ([...this.viewers].some(behind) && performance.now() < deadline) await sleep(POLL_MS);
    clearInterval(this.timer);
    for (const { response } of this.viewers) response.end();
    this.viewers.clear();
  }

  private poll(): void {
    this.feed.refresh();
    for (const viewer of this.viewers) this.send(viewer);
  }

  private send(viewer: Viewer): void {
    const silentMs = performance.now() - viewer.sentAt;
    if (!this.viewers.has(viewer)) return;
    if (viewer.response.writableNeedDrain) {
      if (silentMs > STALLED_MS) viewer.response.destroy();
      return;
    }
    const { json, seq, more, fault } = this.feed.after(viewer.seq);
    if (seq === viewer.seq && viewer.level && silentMs < HEARTBEAT_MS) return;
    const head: Omit<Batch, "events"> = { type: "batch", more, nowMs: Date.now(), fault };
    viewer.response.write(`${JSON.stringify(head).slice(0, -1)},"events":${json}}\n`);
    Object.assign(viewer, { seq, sentAt: performance.now(), level: !more });
  }
}
