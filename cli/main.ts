#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { readdirSync, readFileSync } from "node:fs";
import { InputError } from "../src/input/input-error.js";

const manifest = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8")) as {
  version: string;
  description: string;
};

const program = new Command("octorig")
  .description(manifest.description)
  .version(manifest.version)
  .exitOverride();

for (const name of readdirSync(new URL("commands/", import.meta.url)).filter((n) => n.endsWith(".js"))) {
  const { register } = (await import(`./commands/${name}`)) as { register(program: Command): void };
  register(program);
}

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    const detail = error instanceof Error ? (process.env.OCTORIG_DEBUG ? error.stack : error.message) : error;
    console.error(`error: ${String(detail)}`);
    process.exitCode = error instanceof InputError ? 2 : 1;
  }
}
