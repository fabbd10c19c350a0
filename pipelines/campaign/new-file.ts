import { accessSync, constants, lstatSync, mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { InputError } from "../../src/input/input-error.js";
import { explainFileError } from "../files.js";

/** Makes sure, before the work that fills it, that a file can be made and that none would be lost to it. */
export function checkNewFile(file: string): void {
  try {
    if (lstatSync(file, { throwIfNoEntry: false })) {
      throw new InputError("exists already, and is not overwritten. Choose another name, or move it away", {
        file,
      });
    }
    mkdirSync(dirname(file), { recursive: true });
    accessSync(dirname(file), constants.W_OK);
  } catch (error) {
    throw explainFileError(error, file);
  }
}
