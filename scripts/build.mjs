// Builds dist/. With --quick it leaves out the type declarations, which take most of the time.
import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/** Runs every script in a folder of scripts/. */
async function runSteps(folder) {
  if (!existsSync(`scripts/${folder}`)) return;
  for (const name of readdirSync(`scripts/${folder}`).sort()) await import(`./${folder}/${name}`);
}

rmSync("dist", { recursive: true, force: true });
await runSteps("before-compile");

await build({
  entryPoints: ["src", "drivers", "pipelines", "dashboards", "cli", "bench"]
    .filter(existsSync)
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`))
    .filter((path) => /(?<!\.d)\.ts$/.test(path) && !/[\\/](assembly|browser)[\\/]/.test(path)),
  outdir: "dist",
  outbase: ".",
  format: "esm",
  target: "node20",
  logLevel: "warning",
});
chmodSync("dist/cli/main.js", 0o755);
await runSteps("after-compile");

if (!process.argv.includes("--quick")) {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  execFileSync(process.execPath, [tsc, "--declaration", "--emitDeclarationOnly", "--noCheck"], {
    stdio: ["ignore", 2, 2],
  });
  writeFileSync("dist/.built", "");
}
