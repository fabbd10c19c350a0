import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../src/input/input-error.js";
import { explainFileError } from "../files.js";

const MOST_FILES = 50_000;
/** Hidden files, Excel's locks, and the side files of SQLite and TDMS. */
const SIDE_FILE =
  /^(\.|~\$)|^(node_modules|__MACOSX|Thumbs\.db|desktop\.ini)$|(-wal|-shm|-journal|\.tdms_index)$/i;
const naturalOrder = new Intl.Collator("en", { numeric: true }).compare;

/** `FILE#NAME` selects within a file, unless there is a file of that very name. */
export function splitSelector(argument: string): { path: string; select?: string } {
  if (existsSync(argument)) return { path: argument };
  for (let mark = argument.indexOf("#"); mark > 0; mark = argument.indexOf("#", mark + 1)) {
    const path = argument.slice(0, mark);
    if (statSync(path, { throwIfNoEntry: false }) && mark + 1 < argument.length) {
      return { path, select: argument.slice(mark + 1) };
    }
  }
  return { path: argument.replace(/(\.\w+)#[^/\\]+$/, "$1") };
}

/** The files in a folder and below it, in natural order. Undefined if the path is not a folder. */
export function filesUnder(path: string): string[] | undefined {
  const files: string[] = [];
  const visited = new Set<string>();
  const visit = (folder: string): void => {
    if (visited.has(realpathSync(folder))) return;
    visited.add(realpathSync(folder));
    for (const name of readdirSync(folder).sort(naturalOrder)) {
      const entry = join(folder, name);
      const status = SIDE_FILE.test(name) || !existsSync(entry) ? undefined : statSync(entry);
      if (status?.isDirectory()) visit(entry);
      if (status?.isFile() && files.push(entry) > MOST_FILES) {
        throw new InputError(`holds more than the limit of ${MOST_FILES} files`, { file: path });
      }
    }
  };
  try {
    if (!statSync(path).isDirectory()) return undefined;
    visit(path);
    return files;
  } catch (error) {
    throw explainFileError(error, (error as NodeJS.ErrnoException).path ?? path);
  }
}
