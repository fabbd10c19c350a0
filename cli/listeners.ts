import type { Command } from "commander";
import type { ListenedRun, Listener, Listening } from "./listeners/listener.js";
import { live, type LiveFlags } from "./listeners/live.js";
import { opcua, type OpcUaFlags } from "./listeners/opcua.js";
import { grafana, influx } from "./listeners/relays.js";
import { warn } from "./output.js";

/** The options that `addListenerFlags` gives to a command's action. */
export type ListenerFlags = LiveFlags & OpcUaFlags;

const LISTENERS: Listener<ListenerFlags>[] = [live, opcua, influx, grafana];

export function addListenerFlags(command: Command): Command {
  for (const listener of LISTENERS) listener.addFlags?.(command);
  return command;
}

/** Starts what the flags and the campaign ask for: all of it, or none. */
export async function attachListeners(run: ListenedRun, flags: ListenerFlags): Promise<Listening> {
  const started: (Listening | undefined)[] = [];
  // The run is over and stored by then, so a listener that fails to close does not fail it.
  const close = async (): Promise<void> => {
    await Promise.all(started.map((one) => one?.close().catch((error: Error) => warn(error.message))));
  };
  try {
    for (const listener of LISTENERS) started.push(await listener.start(run, flags));
  } catch (error) {
    await close();
    throw error;
  }
  return { close };
}
