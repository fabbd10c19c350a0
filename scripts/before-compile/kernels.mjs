// Compiles the SIMD kernels and embeds them in a module, so that src/ needs no file system.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";

const source = readFileSync("src/numerics/wasm/assembly/kernels.ts", "utf8");
const target = "src/numerics/wasm/binary.generated.ts";
const header = `// Built from assembly/kernels.ts, ${createHash("sha256").update(source).digest("hex")}\n`;

if (!existsSync(target) || !readFileSync(target, "utf8").startsWith(header)) {
  const { compileString } = await import("assemblyscript/asc");
  const options = { optimizeLevel: 3, enable: ["simd"], runtime: "stub", noAssert: true, use: ["abort="] };
  const { error, stderr, binary } = await compileString(source, options);
  if (error) throw new Error(`${error.message}\n${stderr.toString()}`);
  writeFileSync(
    target,
    `${header}export const binary: string = "${Buffer.from(binary).toString("base64")}";\n`,
  );
}
