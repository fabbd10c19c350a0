import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { RunControl } from "../../pipelines/campaign/run-control.js";
import { packageFile } from "../../pipelines/files.js";
import type { RunEvent } from "../../pipelines/run-file/events.js";
import { InputError } from "../../src/input/input-error.js";
import type { Address } from "./listen.js";
import type { Command } from "./protocol.js";
import type { FromThread, ThreadSetup, ToThread } from "./server-thread.js";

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

function obey(control: RunControl, command: Command): boolean {
  if (command.action === "answer") return control.answer(command.promptId);
  return command.action === "abort" ? control.abort("aborted from the live page") : control[command.action]();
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
  const workerData: ThreadSetup = { runFile, address: { host, port }, token };
  const thread = new Worker(packageFile("dist/dashboards/live/server-thread.js"), { workerData });
  const exited = new Promise((resolve) => thread.once("exit", resolve));
  const post = (message: ToThread): void => thread.postMessage(message);
  thread.on("message", (message: FromThread) => {
    if ("command" in message) post({ obeyed: obey(control, message.command) });
  });
  const [opening] = (await once(thread, "message")) as [Exclude<FromThread, { command: Command }>];
  if ("refusal" in opening) {
    await exited;
    throw new InputError(opening.refusal);
  }
  thread.on("error", (error) => onFailure?.(error));
  const lastEvents: RunEvent[] = [];
  const unsubscribe = control.subscribe((event) => {
    if (event.type === "ended") lastEvents.push(event);
  });
  return {
    url: opening.url,
    // A browser never sends what follows the # to a server or a proxy.
    controlUrl: `${opening.url}#token=${token}`,
    async close() {
      unsubscribe();
      post({ lastEvents });
      await exited;
    },
  };
}
