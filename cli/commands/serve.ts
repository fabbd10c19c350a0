import type { Command } from "commander";
import { hostOption, portOption } from "../listeners/live.js";
import { printJson } from "../output.js";

interface Flags {
  host?: string;
  port?: number;
  json?: boolean;
}

export function register(program: Command): void {
  program
    .command("serve")
    .description("serve the live page of a run file: follow a run in progress, or replay a finished one")
    .argument("<run.sqlite>", "the run file, which is only read")
    .addOption(portOption("--port"))
    .addOption(hostOption("--host"))
    .option("--json", "print the address as JSON")
    .action(async (file: string, { host, port, json }: Flags) => {
      const { serveRun } = await import("../../dashboards/live/server.js");
      const server = await serveRun(file, { host, port });
      const stopped = new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
      if (json) printJson({ url: server.url });
      else console.log(`Live page: ${server.url}`);
      console.error("Press Ctrl-C to stop serving. That does not stop a run.");
      await stopped;
      await server.close();
    });
}
