import { Worker } from "node:worker_threads";
import { packageFile } from "../../pipelines/files.js";
import type { RelaySetup } from "./relay-thread.js";

export interface Relay {
  /** Sends what is left for as long as the server takes it, and gives up on one that does not. */
  close(): Promise<void>;
}

/**
 * Keeps a server up to date with a run. It works on a thread of its own, from the run file:
 * the backlog of an outage is never in memory, and no server can take time from the rig.
 */
export function startRelay(setup: RelaySetup, warn: (message: string) => void): Relay {
  const thread = new Worker(packageFile("dist/dashboards/relay/relay-thread.js"), { workerData: setup });
  const exited = new Promise((resolve) => thread.once("exit", resolve));
  thread.on("message", warn);
  thread.on("error", (error) => warn(`nothing more is sent to ${setup.url}: ${error.message}`));
  return {
    async close() {
      thread.postMessage("close");
      await exited;
    },
  };
}
