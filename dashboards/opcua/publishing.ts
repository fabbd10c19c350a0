import { setImmediate as yieldTurn, setTimeout as sleep } from "node:timers/promises";
import type { OPCUAServer, Subscription } from "node-opcua";
import type { RunEvent } from "../../pipelines/run-file/events.js";
import type { RunReader } from "../../pipelines/run-file/reader.js";
import type { RunNodes } from "./run-nodes.js";

const POLL_MS = 20;
/** Few enough that a call of Abort never waits long for its turn. */
const EVENTS_PER_TURN = 20;
/** A virtual rig can outrun any client, so it waits for subscribers that are this many events behind. */
const MOST_UNDELIVERED = 500;
const PATIENCE_MS = 10_000;

/** Passes every event of a run file to the variables, no faster than the subscribers take them. */
export class Publishing {
  private readonly following: Promise<void>;
  /** Those that once took too long. They hold nobody up again. */
  private readonly laggards = new WeakSet<Subscription>();
  private over = false;

  /** It begins after the event `seq`. */
  constructor(
    private readonly server: OPCUAServer,
    private readonly nodes: RunNodes,
    private readonly reader: RunReader,
    private seq: number,
  ) {
    this.following = this.follow();
  }

  /** Resolves when the subscribers have the rest of the file, and those of `lastEvents` that it lacks. */
  async finish(lastEvents: RunEvent[]): Promise<void> {
    this.over = true;
    await this.following;
    for (const event of lastEvents) if (event.seq > this.seq) this.nodes.show(event);
    await this.delivery();
  }

  private async follow(): Promise<void> {
    for (let undelivered = 0; ;) {
      if (undelivered >= MOST_UNDELIVERED) await this.delivery();
      if (this.owed().length === 0) undelivered = 0;
      const events = this.reader.eventsAfter(this.seq, EVENTS_PER_TURN);
      if (events.length === 0 && this.over) return;
      for (const event of events) this.nodes.show(event);
      this.seq = events.at(-1)?.seq ?? this.seq;
      undelivered += events.length;
      await (events.length === EVENTS_PER_TURN ? yieldTurn() : sleep(POLL_MS));
    }
  }

  private owed(): Subscription[] {
    return this.server.engine
      .getSessions()
      .flatMap((session) => session.publishEngine.subscriptions)
      .filter((one) => one.publishingEnabled && !this.laggards.has(one))
      .filter((one) => one.hasPendingNotifications || one.hasUncollectedMonitoredItemNotifications);
  }

  private async delivery(): Promise<void> {
    const deadline = performance.now() + PATIENCE_MS;
    do await sleep(POLL_MS);
    while (this.owed().length > 0 && performance.now() < deadline);
    for (const one of this.owed()) this.laggards.add(one);
  }
}
