// A server through which an operator steers a run has a thread of its own. Both ends of that thread are here.
import { once } from "node:events";
import { type MessagePort, parentPort, Worker } from "node:worker_threads";
import type { RunControl } from "../pipelines/campaign/run-control.js";
import { packageFile } from "../pipelines/files.js";
import type { RunEvent } from "../pipelines/run-file/events.js";
import { InputError } from "../src/input/input-error.js";
import type { Command } from "./live/protocol.js";

/** Gives false where the run's state does not allow the command. */
export type Steer = (command: Command) => Promise<boolean>;

/** `close` is given the run's last events, which a full disk may have kept out of its file. */
export type Hosted<Opening> = Opening & { close(lastEvents: RunEvent[]): Promise<void> };

export interface ServerThread {
  /** Its built script, from the package's root, and that script's `workerData`. */
  script: string;
  setup: object;
  /** Named in the reason of an abort. */
  source: string;
  /** Called if the server stops by itself. The run goes on. */
  onFailure?(error: Error): void;
}

type FromThread = { opening: object } | { refusal: string } | { command: Command };
/** Commands are answered in the order they came. */
type ToThread = { obeyed: boolean } | { lastEvents: RunEvent[] };

function obey(control: RunControl, command: Command, source: string): boolean {
  if (command.action === "answer") return control.answer(command.promptId);
  return command.action === "abort" ? control.abort(`aborted from ${source}`) : control[command.action]();
}

/** Starts a script that calls `hostServer`, and gives what its server says of itself. */
export async function startServerThread<Opening>(
  { script, setup, source, onFailure }: ServerThread,
  control: RunControl,
): Promise<Opening & { close(): Promise<void> }> {
  const thread = new Worker(packageFile(script), { workerData: setup, stdout: true });
  // Whatever a library prints would spoil the document of --json.
  thread.stdout.resume();
  const exited = new Promise((resolve) => thread.once("exit", resolve));
  const post = (message: ToThread): void => thread.postMessage(message);
  thread.on("message", (message: FromThread) => {
    if ("command" in message) post({ obeyed: obey(control, message.command, source) });
  });
  const [first] = (await once(thread, "message")) as [Exclude<FromThread, { command: Command }>];
  if ("refusal" in first) {
    await exited;
    throw new InputError(first.refusal);
  }
  thread.on("error", (error) => onFailure?.(error));
  const lastEvents: RunEvent[] = [];
  const unsubscribe = control.subscribe((event) => {
    if (event.type === "ended" || (event.type === "state" && event.state === "failed"))
      lastEvents.push(event);
  });
  return {
    ...(first.opening as Opening),
    async close() {
      unsubscribe();
      post({ lastEvents });
      await exited;
    },
  };
}

/** The whole work of a server's thread. It ends the thread, whatever timers a library has left. */
export async function hostServer(serve: (steer: Steer) => Promise<Hosted<object>>): Promise<void> {
  const port = parentPort as MessagePort;
  const post = (message: FromThread): void => port.postMessage(message);
  const unanswered: ((obeyed: boolean) => void)[] = [];
  const steer: Steer = (command) => {
    post({ command });
    return new Promise((resolve) => unanswered.push(resolve));
  };
  try {
    const { close, ...opening } = await serve(steer);
    port.on("message", (message: ToThread) => {
      if ("obeyed" in message) unanswered.shift()?.(message.obeyed);
      else void close(message.lastEvents).then(() => process.exit());
    });
    post({ opening });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    post({ refusal: error.message });
    process.exit();
  }
}
