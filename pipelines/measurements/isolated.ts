import { Worker } from "node:worker_threads";
import type { Mapping } from "../../src/formats/mapping.js";
import type { MatValue } from "../../src/formats/mat/value.js";
import type { Table } from "../../src/formats/table/table.js";
import { InputError, type Place } from "../../src/input/input-error.js";
import { packageFile } from "../files.js";

export interface Request {
  format: "xlsx" | "mat-7.3";
  bytes: Uint8Array;
  decimal?: Mapping["decimal"];
}

interface Result {
  kind: "read";
  notes: string[];
  tables?: Table[];
  variables?: Map<string, MatValue>;
}

export type Reply = Result | { kind: "started" } | { kind: "refused"; reason: string; place: Place };

const HEAP_MEGABYTES = 3000;

/**
 * Runs a library's reader in a thread with a deadline and a heap of its own. HDF5 can loop for ever on a
 * corrupt file, and a few bytes of a workbook can ask for millions of cells.
 */
export function readIsolated(
  request: Request,
  deadlineSeconds: number = 10 + request.bytes.length / 1e5,
): Promise<Result> {
  const worker = new Worker(packageFile("dist/pipelines/measurements/isolated-worker.js"), {
    workerData: request,
    execArgv: [],
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MEGABYTES },
    stdout: true,
    stderr: true,
  });
  let timer: NodeJS.Timeout | undefined;
  return new Promise<Result>((resolve, reject) => {
    const giveUp = (): void =>
      reject(new InputError(`seems corrupt: it was not read within ${Math.round(deadlineSeconds)} s`));
    worker.on("message", (reply: Reply) => {
      if (reply.kind === "started") timer = setTimeout(giveUp, 1000 * deadlineSeconds);
      else if (reply.kind === "read") resolve(reply);
      else reject(new InputError(reply.reason, reply.place));
    });
    worker.on("error", (error: NodeJS.ErrnoException) => {
      const cause =
        error.code === "ERR_WORKER_OUT_OF_MEMORY"
          ? `needs more than ${HEAP_MEGABYTES} MB to read`
          : `is corrupt: ${error.message}`;
      reject(timer ? new InputError(cause) : error);
    });
  }).finally(() => {
    clearTimeout(timer);
    return worker.terminate();
  });
}
