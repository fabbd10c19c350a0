import { readFileSync } from "node:fs";
import { parseModel } from "../../src/model/model.js";
import type { Curve } from "../../src/solver/solve.js";
import { root } from "./command.js";
import { model } from "./models.js";

export const STEEL = { youngsModulus: 210e9, poissonRatio: 0.3, density: 7850 };
/** As heavy as steel, and stiff enough to count as rigid. */
export const RIGID = { ...STEEL, youngsModulus: 2.1e16 };

/** A steel wheel of 24 blades by its dimensions, with other keys in its structure and beside it. */
export function bladedDisk(structure: object, keys: object = {}) {
  return model({
    structure: {
      kind: "bladed-disk",
      sectors: 24,
      disk: { innerRadius: 0.09, outerRadius: 0.26, thickness: 0.01 },
      blade: { length: 0.12, width: 0.03, thickness: 0.003 },
      ...structure,
    },
    ...keys,
  });
}

/** The model of a shipped example, with its text edited first if need be. */
export function example(name: string, edit = (text: string) => text) {
  const file = `examples/${name}.yaml`;
  return parseModel(edit(readFileSync(root + file, "utf8")), file);
}

export const relativeError = (value: number, expected: number) => Math.abs(value / expected - 1);

/** The share of the work put in at the peak that structure and contacts do not account for. */
export const energyGap = ({ energy }: Curve) =>
  relativeError(energy!.structure + energy!.contacts, energy!.input);
