import type { RunEvent, RunInfo } from "../../pipelines/run-file/events.js";

/** The first message of a stream. */
export interface Hello {
  type: "hello";
  /** Differs each time a server starts. A page that meets a new one starts again from the first event. */
  session: string;
  run: RunInfo;
  /** False where the server only reads the run file. */
  controllable: boolean;
}

/** The events that follow those already sent. Without any, it shows that the server is still there. */
export interface Batch {
  type: "batch";
  events: RunEvent[];
  /** More events are stored already. */
  more: boolean;
  /** The server's wall clock, since a viewer's own may be wrong. */
  nowMs: number;
  /** Why the run file cannot be read any further. */
  fault?: string;
}

export type Command = { action: "pause" | "resume" | "abort" } | { action: "answer"; promptId: number };

/** The longest that a server stays silent. */
export const HEARTBEAT_MS = 1000;
