import type { RunEvent } from "../../../pipelines/run-file/events.js";
import { type Batch, HEARTBEAT_MS, type Hello } from "../protocol.js";

export interface Receiver {
  /** What came before is void: the events start again from the first. */
  restart(hello: Hello): void;
  receive(events: RunEvent[]): void;
  /** Called whenever the connection's own state may have changed. */
  changed(): void;
}

const SILENT_MS = 4 * HEARTBEAT_MS;
const RETRY_MS = 500;

/** The stream of events. After any break it goes on from the last event it got. */
export class Connection {
  hello?: Hello;
  /** The latest from the server. */
  batch?: Omit<Batch, "events">;
  /** By `performance.now()`. */
  lostAt?: number;
  private seq = 0;
  private source?: EventSource;
  private timer?: number;
  private readonly tabs = new BroadcastChannel("tabs");

  constructor(private readonly receiver: Receiver) {
    // A browser opens only six connections to a server, and Abort needs one: hidden tabs give way to newer ones.
    this.tabs.onmessage = () => document.hidden && this.close();
    document.addEventListener("visibilitychange", () => document.hidden || this.claim());
    addEventListener("offline", () => this.lose());
    this.claim();
  }

  private claim(): void {
    this.tabs.postMessage(null);
    this.open();
  }

  private open(): void {
    this.close();
    this.source = new EventSource(`events?session=${this.hello?.session ?? ""}&after=${this.seq}`);
    this.source.onerror = () => this.lose();
    this.source.onmessage = ({ data }: MessageEvent<string>) => this.take(JSON.parse(data) as Hello | Batch);
    this.expectMore();
  }

  private close(): void {
    clearTimeout(this.timer);
    this.source?.close();
  }

  /** A pulled cable or a frozen server gives no error, only silence. */
  private expectMore(): void {
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => this.lose(), SILENT_MS);
  }

  private lose(): void {
    this.close();
    this.lostAt ??= performance.now();
    this.timer = window.setTimeout(() => this.open(), RETRY_MS);
    this.receiver.changed();
  }

  private take(message: Hello | Batch): void {
    this.expectMore();
    if (message.type === "batch") {
      this.lostAt = undefined;
      this.batch = message;
      this.seq = message.events.at(-1)?.seq ?? this.seq;
      this.receiver.receive(message.events);
    } else if (message.session !== this.hello?.session) {
      [this.hello, this.batch, this.seq] = [message, undefined, 0];
      this.receiver.restart(message);
    }
    this.receiver.changed();
  }
}
