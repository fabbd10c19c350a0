import { Option } from "commander";
import { wholeNumber } from "../arguments.js";
import { warn } from "../output.js";
import type { Listener } from "./listener.js";

export interface OpcUaFlags {
  opcua?: boolean;
  opcuaPort?: number;
  opcuaHost?: string;
}

export const opcua: Listener<OpcUaFlags> = {
  addFlags(command) {
    const port = new Option("--opcua-port <port>", "its port; 0 takes any (default: 4840)");
    const host = new Option("--opcua-host <address>", "its address; 0.0.0.0 for all (default: 127.0.0.1)");
    command
      .option("--opcua", "serve the run over OPC UA; OCTORIG_OPCUA_PASSWORD allows control")
      .addOption(port.argParser(wholeNumber(0, 65535)).implies({ opcua: true }))
      .addOption(host.implies({ opcua: true }));
  },

  async start({ runFile, control }, flags) {
    if (!flags.opcua) return undefined;
    const { startOpcUaServer } = await import("../../dashboards/opcua/start.js");
    const user = process.env.OCTORIG_OPCUA_USER || "operator";
    const password = process.env.OCTORIG_OPCUA_PASSWORD;
    const server = await startOpcUaServer(runFile, control, {
      host: flags.opcuaHost,
      port: flags.opcuaPort,
      operator: password ? { user, password } : undefined,
      onFailure: (error) => warn(`the OPC UA server has stopped, and the run goes on: ${error.message}`),
    });
    const who = password ? `${user} may steer the run` : "read-only without OCTORIG_OPCUA_PASSWORD";
    console.error(`OPC UA server: ${server.url} (${who})\nIts certificate is ${server.certificateFile}`);
    return server;
  },
};
