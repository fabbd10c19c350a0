// A driver of your own: an interlock that reads a file, such as the value of a GPIO pin. In the campaign:
//   interlock: { kind: module, path: door-switch.mjs, options: { file: /sys/class/gpio/gpio17/value } }
import { readFile } from "node:fs/promises";

export function interlock({ options }) {
  return {
    identify: async () => ({ model: "door switch", settings: { file: options.file } }),
    isClosed: async () => (await readFile(options.file, "utf8")).trim() === "1",
  };
}
