import { homedir } from "node:os";
import { join } from "node:path";
import type * as OpcUa from "node-opcua";

export type Library = typeof OpcUa;

/** node-opcua takes a second to load and logs to stdout, so it is loaded only when needed, and silenced. */
export async function loadOpcUa(): Promise<Library> {
  const library = await import("node-opcua");
  const log = process.env.OCTORIG_DEBUG ? console.error : (): void => {};
  for (const setLogger of [library.setDebugLogger, library.setWarningLogger, library.setErrorLogger])
    setLogger(log);
  return library;
}

/** Where this program keeps its own certificate and key, so that the other side need trust it only once. */
export function certificateFolder(role: "client" | "server"): string {
  const settings = process.env.XDG_CONFIG_HOME || process.env.APPDATA || join(homedir(), ".config");
  return join(settings, "octorig", `opcua-${role}`);
}
