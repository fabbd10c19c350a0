// The live page's server, on a thread of its own: see live-page.ts.
import { workerData } from "node:worker_threads";
import { hostServer } from "../steering.js";
import type { Address } from "./listen.js";
import { serveRun } from "./server.js";

export interface ThreadSetup {
  runFile: string;
  address: Address;
  token: string;
}

const { runFile, address, token } = workerData as ThreadSetup;
await hostServer((obey) => serveRun(runFile, address, { token, obey }));
