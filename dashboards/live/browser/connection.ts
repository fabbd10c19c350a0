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
  private request?: AbortController;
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
    const { signal } = (this.request = new AbortController());
    const ended = (): unknown => signal.aborted || this.lose();
    this.read(signal).then(ended, ended);
  }

  private close(): void {
    clearTimeout(this.timer);
    this.request?.abort();
  }

  private async read(signal: AbortSignal): Promise<void> {
    this.expectMore();
    const response = await fetch(`events?session=${this.hello?.session ?? ""}&after=${this.seq}`, { signal });
    const reader = response.ok ? response.body?.getReader() : undefined;
    const decoder = new TextDecoder();
    for (let rest = ""; ;) {
      const bytes = (await reader?.read())?.value;
      if (!bytes || signal.aborted) return;
      this.expectMore();
      const lines = (rest + decoder.decode(bytes, { stream: true })).split("\n");
      rest = lines.pop() ?? "";
      for (const line of lines) this.take(JSON.parse(line) as Hello | Batch);
      this.receiver.changed();
    }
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
    if (message.type === "batch") {
      this.lostAt = undefined;
      this.batch = message;
      this.seq = message.events.at(-1)?.seq ?? this.seq;
      this.receiver.receive(message.events);
    } else if (message.session !== this.hello?.session) {
      [this.hello, this.batch, this.seq] = [message, undefined, 0];
      this.receiver.restart(message);
    }
  }
}
