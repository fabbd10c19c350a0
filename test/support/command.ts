import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const root = fileURLToPath(new URL("../../", import.meta.url));
export const cliPath = join(root, "dist/cli/main.js");

/** Runs the built command from the project's root. */
export function octorig(...args: string[]): Promise<{ status: number; stdout: string; stderr: string }> {
  return new Promise((resolve) => {
    const options = { cwd: root, maxBuffer: 1 << 28 };
    const child = execFile(process.execPath, [cliPath, ...args], options, (_, stdout, stderr) =>
      resolve({ status: child.exitCode ?? -1, stdout, stderr }),
    );
    child.stdin?.end();
  });
}

/** Runs a command with --json, which must succeed, and returns its document. */
export async function octorigJson(...args: string[]) {
  const { status, stdout, stderr } = await octorig(...args, "--json");
  if (status !== 0) throw new Error(`octorig ${args.join(" ")} exited with ${status}: ${stderr}`);
  return JSON.parse(stdout);
}

/** An empty folder that is removed when the test ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "octorig-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
