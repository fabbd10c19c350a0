import { join } from "node:path";
import { packageFile, readBytes, writeResult } from "../files.js";
import { checkNewFile } from "./new-file.js";

const STARTERS = {
  "virtual-rig": ["campaign.yaml", "model.yaml", "study.yaml"],
  hardware: ["campaign.yaml"],
};

/** Copies an example into a folder: all of it, or nothing if a file is in the way. */
export function writeStarterFiles(folder: string, example: keyof typeof STARTERS): string[] {
  for (const name of STARTERS[example]) checkNewFile(join(folder, name));
  return STARTERS[example].map((name) => {
    writeResult(join(folder, name), readBytes(packageFile(`examples/${example}/${name}`)));
    return join(folder, name);
  });
}
