import { InputError } from "../../input/input-error.js";
import { detectFormat } from "../detect.js";
import { readMat5 } from "./v5.js";
import type { MatValue } from "./value.js";

/** The variables of a MAT file, v5 or v7.3, by name. */
export async function readMat(bytes: Uint8Array): Promise<Map<string, MatValue>> {
  const format = detectFormat(bytes);
  if (format === "mat-7.3") return (await import("./v73.js")).readMat73(bytes);
  if (format === "mat") return readMat5(bytes);
  throw new InputError("is not a MAT file of version 5 or 7.3. In MATLAB, save it with -v7");
}
