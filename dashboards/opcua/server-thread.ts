// The OPC UA server, on a thread of its own: see start.ts.
import { workerData } from "node:worker_threads";
import { openRunFile } from "../../pipelines/run-file/reader.js";
import { hostServer } from "../steering.js";
import { serveOpcUa, type ServerSettings } from "./server.js";

const { runFile, ...settings } = workerData as ServerSettings & { runFile: string };
await hostServer((steer) => serveOpcUa(openRunFile(runFile), settings, steer));
