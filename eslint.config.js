import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import { importX } from "eslint-plugin-import-x";
import globals from "globals";
import { existsSync } from "node:fs";
import { builtinModules } from "node:module";
import { dirname, resolve } from "node:path";
import tseslint from "typescript-eslint";

/** A folder imports only from itself and the folders before it. */
const layers = ["src", "drivers", "pipelines", "dashboards", "cli", "bench", "test"];
const source = layers.slice(0, -1).map((layer) => `${layer}/**/*.ts`);

/** Source files import each other as `./name.js`, the name they have once built. */
const sourceResolver = {
  interfaceVersion: 3,
  name: "source",
  resolve(specifier, importer) {
    const path = resolve(dirname(importer), specifier.replace(/\.js$/, ".ts"));
    return specifier.startsWith(".") && existsSync(path) ? { found: true, path } : { found: false };
  },
};

const impure = "src/ is pure computation: no devices, network, clock or file system.";

export default defineConfig(
  { ignores: ["dist", "**/*.generated.ts", "octorig-demo"] },
  js.configs.recommended,
  tseslint.configs.strict,
  { languageOptions: { globals: globals.node } },
  {
    files: source,
    ignores: ["src/numerics/wasm/assembly/**"],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { "import-x": importX },
    settings: {
      "import-x/resolver-next": [sourceResolver],
      "import-x/extensions": [".ts"],
      "import-x/parsers": { "@typescript-eslint/parser": [".ts"] },
    },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/no-misused-promises": "error",
      "import-x/no-cycle": "error",
      "import-x/no-restricted-paths": [
        "error",
        {
          zones: layers.slice(0, -1).map((layer, index) => ({
            target: layer,
            from: layers.slice(index + 1),
            message: `The order of the layers is ${layers.join(", ")}.`,
          })),
        },
      ],
    },
  },
  {
    files: ["src/**/*.ts"],
    rules: {
      "no-restricted-imports": [
        "error",
        {
          paths: builtinModules
            .filter((name) => !["buffer", "zlib"].includes(name))
            .flatMap((name) => [name, `node:${name}`])
            .map((name) => ({ name, message: impure })),
        },
      ],
      "no-restricted-globals": [
        "error",
        ...["process", "fetch", "performance", "setTimeout", "setInterval"].map((name) => ({
          name,
          message: impure,
        })),
      ],
      "no-restricted-properties": [
        "error",
        { object: "Date", property: "now", message: impure },
        { object: "Math", property: "random", message: "Use a seeded generator." },
      ],
    },
  },
  { files: ["test/**"], rules: { "@typescript-eslint/no-non-null-assertion": "off" } },
);
