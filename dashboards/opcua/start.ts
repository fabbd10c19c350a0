import type { RunControl } from "../../pipelines/campaign/run-control.js";
import { type ServerThread, startServerThread } from "../steering.js";
import type { ServerAddress, ServerSettings } from "./server.js";

/**
 * Serves a run in this process over OPC UA. Call it before the run starts. The server has its own
 * thread and follows the run file, so neither encryption nor a slow client takes time from the rig.
 */
export function startOpcUaServer(
  runFile: string,
  control: RunControl,
  { onFailure, ...settings }: ServerSettings & Pick<ServerThread, "onFailure"> = {},
): Promise<ServerAddress & { close(): Promise<void> }> {
  const script = "dist/dashboards/opcua/server-thread.js";
  const thread = { script, setup: { runFile, ...settings }, source: "an OPC UA client", onFailure };
  return startServerThread<ServerAddress>(thread, control);
}
