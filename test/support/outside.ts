import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { TestContext } from "vitest";

/** Skips the test, saying why, when something outside the project is absent. Under CI it fails instead. */
export function need(context: TestContext, present: boolean, what: string): void {
  if (present) return;
  if (process.env.CI === "true") throw new Error(`${what} is absent, and CI must have it`);
  context.skip(`${what} is absent`);
}

/** The path of a reference file kept beside the project, in ../shared. */
export function sharedFile(context: TestContext, path: string): string {
  const file = fileURLToPath(new URL(`../../../shared/${path}`, import.meta.url));
  need(context, existsSync(file), `../shared/${path}`);
  return file;
}

/** The full path of a program on PATH. */
export function program(context: TestContext, name: string): string {
  const found = (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);
  need(context, found !== undefined, `the program ${name}`);
  return found!;
}
