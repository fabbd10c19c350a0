import { randomBytes } from "node:crypto";
import type { RunControl } from "../../pipelines/campaign/run-control.js";
import { startServerThread } from "../steering.js";
import type { Address } from "./listen.js";
import type { ThreadSetup } from "./server-thread.js";

export interface LivePageOptions extends Address {
  /** Called if the server stops by itself. The run goes on. */
  onFailure?(error: Error): void;
}

export interface LivePage {
  /** For watching. */
  url: string;
  /** With the token that pause, abort and answers need. Keep it out of logs. */
  controlUrl: string;
  /** Gives the viewers up to two seconds to take the last events. */
  close(): Promise<void>;
}

/**
 * Serves the live page of a run in this process. The server has its own thread and reads the points
 * from the run file, so no viewer, however slow or far behind, takes any time from the rig's thread.
 */
export async function startLivePage(
  runFile: string,
  control: RunControl,
  { host, port, onFailure }: LivePageOptions = {},
): Promise<LivePage> {
  const token = randomBytes(16).toString("hex");
  const setup: ThreadSetup = { runFile, address: { host, port }, token };
  const thread = {
    script: "dist/dashboards/live/server-thread.js",
    setup,
    source: "the live page",
    onFailure,
  };
  const page = await startServerThread<{ url: string }>(thread, control);
  // A browser never sends what follows the # to a server or a proxy.
  return { ...page, controlUrl: `${page.url}#token=${token}` };
}
