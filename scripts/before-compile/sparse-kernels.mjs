// Compiles the kernels of the sparse algebra, which work in a memory of their own.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";

const text = readFileSync("src/numerics/wasm/assembly/sparse-kernels.ts", "utf8");
const built = "src/numerics/sparse/binary.generated.ts";
const stamp = `// Built from assembly/sparse-kernels.ts, ${createHash("sha256").update(text).digest("hex")}\n`;

if (!(existsSync(built) && readFileSync(built, "utf8").startsWith(stamp))) {
  const asc = await import("assemblyscript/asc");
  const result = await asc.compileString(text, {
    optimizeLevel: 3,
    enable: ["simd"],
    runtime: "stub",
    noAssert: true,
  });
  if (result.error) throw new Error(result.stderr.toString());
  writeFileSync(
    built,
    `${stamp}export const binary: string = "${Buffer.from(result.binary).toString("base64")}";\n`,
  );
}
