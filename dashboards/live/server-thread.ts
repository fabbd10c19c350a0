// The live page's server, on a thread of its own: see live-page.ts.
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import type { RunEvent } from "../../pipelines/run-file/events.js";
import { InputError } from "../../src/input/input-error.js";
import type { Address } from "./listen.js";
import type { Command } from "./protocol.js";
import { serveRun } from "./server.js";

export interface ThreadSetup {
  runFile: string;
  address: Address;
  token: string;
}

export type FromThread = { url: string } | { refusal: string } | { command: Command };
/** Commands are answered in the order they came. */
export type ToThread = { obeyed: boolean } | { lastEvents: RunEvent[] };

const { runFile, address, token } = workerData as ThreadSetup;
const port = parentPort as MessagePort;
const post = (message: FromThread): void => port.postMessage(message);
const unanswered: ((obeyed: boolean) => void)[] = [];

function obey(command: Command): Promise<boolean> {
  post({ command });
  return new Promise((resolve) => unanswered.push(resolve));
}

try {
  const server = await serveRun(runFile, address, { token, obey });
  port.on("message", (message: ToThread) => {
    if ("obeyed" in message) unanswered.shift()?.(message.obeyed);
    else void server.close(message.lastEvents).then(() => port.close());
  });
  post({ url: server.url });
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  post({ refusal: error.message });
}
