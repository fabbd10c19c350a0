// Bundles the live page, so that it needs no internet and its libraries are not needed at run time.
import { build } from "esbuild";
import { readFileSync } from "node:fs";

/** Their licences ask to travel with their code. The D3 modules under Plot share the licence of d3. */
const notices = ["uplot", "@observablehq/plot", "d3"]
  .map((name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}`)
  .join("\n");

await build({
  entryPoints: ["index.html", "page.css", "page.ts", "figure-files.ts"].map(
    (name) => `dashboards/live/browser/${name}`,
  ),
  outdir: "dist/dashboards/live/page",
  loader: { ".html": "copy" },
  // The page loads it only when a figure is saved.
  external: ["./figure-files.js"],
  footer: { js: `/*\n${notices}*/` },
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  logLevel: "warning",
});
