import { parentPort, workerData } from "node:worker_threads";
import { asBuffer } from "../../src/formats/binary.js";
import { InputError } from "../../src/input/input-error.js";
import type { Reply, Request } from "./isolated.js";

const request = workerData as Request;
const reply = (message: Reply): void => parentPort?.postMessage(message);

try {
  if (request.format === "xlsx") {
    const { readWorkbook } = await import("../../src/formats/table/xlsx.js");
    reply({ kind: "started" });
    const notes: string[] = [];
    reply({
      kind: "read",
      notes,
      tables: await readWorkbook(asBuffer(request.bytes), request.decimal, notes),
    });
  } else {
    const { readMat73 } = await import("../../src/formats/mat/v73.js");
    reply({ kind: "started" });
    reply({ kind: "read", notes: [], variables: await readMat73(request.bytes) });
  }
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  reply({ kind: "refused", reason: error.reason, place: error.place });
}
