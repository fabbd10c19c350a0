import { Option } from "commander";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { LivePage } from "../../dashboards/live/live-page.js";
import { wholeNumber } from "../arguments.js";
import { warn } from "../output.js";
import type { Listener } from "./listener.js";

export interface LiveFlags {
  live?: boolean;
  livePort?: number;
  liveHost?: string;
}

export function portOption(flag: string): Option {
  const help = "the live page's port; 0 takes any (default: 8424, or any if that is taken)";
  return new Option(`${flag} <port>`, help).argParser(wholeNumber(0, 65535));
}

export function hostOption(flag: string): Option {
  const help = "the address to serve it on; 0.0.0.0 lets the network watch (default: 127.0.0.1)";
  return new Option(`${flag} <address>`, help);
}

/** Anything but a terminal may be a log, so there the token goes to a private file. Returns its removal. */
function announce({ url, controlUrl }: LivePage): () => void {
  if (process.stderr.isTTY) {
    console.error(`Live page: ${controlUrl}`);
    return () => undefined;
  }
  const folder = mkdtempSync(join(tmpdir(), "octorig-live-"));
  const file = join(folder, "address.txt");
  writeFileSync(file, `${controlUrl}\n`, { mode: 0o600 });
  console.error(`Live page: ${url}\nIts address with the token for pause and abort is in ${file}`);
  return () => rmSync(folder, { recursive: true, force: true });
}

export const live: Listener<LiveFlags> = {
  addFlags(command) {
    command
      .option("--live", "serve the live page while the run lasts")
      .addOption(portOption("--live-port").implies({ live: true }))
      .addOption(hostOption("--live-host").implies({ live: true }));
  },

  async start({ runFile, control }, flags) {
    if (!flags.live) return undefined;
    const { startLivePage } = await import("../../dashboards/live/live-page.js");
    const page = await startLivePage(runFile, control, {
      host: flags.liveHost,
      port: flags.livePort,
      onFailure: (error) => warn(`the live page has stopped, and the run goes on: ${error.message}`),
    });
    try {
      const forget = announce(page);
      return { close: () => page.close().finally(forget) };
    } catch (error) {
      await page.close();
      throw error;
    }
  },
};
