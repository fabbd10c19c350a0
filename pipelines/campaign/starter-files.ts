import { readdirSync } from "node:fs";
import { join } from "node:path";
import { packageFile, readBytes, writeResult } from "../files.js";
import { checkNewFile } from "./new-file.js";

const EXAMPLE = "examples/virtual-rig";

/** Copies the virtual rig's example into a folder: all of it, or nothing if a file is in the way. */
export function writeStarterFiles(folder: string): string[] {
  const names = readdirSync(packageFile(EXAMPLE)).filter((name) => name.endsWith(".yaml"));
  for (const name of names) checkNewFile(join(folder, name));
  return names.map((name) => {
    writeResult(join(folder, name), readBytes(packageFile(`${EXAMPLE}/${name}`)));
    return join(folder, name);
  });
}
