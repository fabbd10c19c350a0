import { z } from "zod";
import { MOST_DENSE_DOFS, waveOfSector } from "../../structure/reduction/sparse-sector.js";
import {
  buildImported,
  type ImportedEntry,
  importedSchema,
  type ImportedStructure,
} from "../imported/imported-structure.js";
import { checkDissipative, checkMass } from "../matrix-entry.js";
import { within } from "../numeric.js";

export const matricesSchema = z
  .strictObject({ kind: z.literal("matrices"), ...importedSchema.shape })
  .describe("Any linear structure, by its matrices.");

/** A mass that is typed in must be positive definite. An exported one may have massless directions. */
export function buildMatrices(entry: ImportedEntry): ImportedStructure {
  const structure = buildImported(entry);
  const { sparse, size, sectors } = structure;
  const { mass, viscous, names } = sparse;
  if (Array.isArray(entry.mass)) {
    const coupled = entry.coupling?.mass !== undefined;
    for (let wave = 0; wave <= (coupled ? sectors / 2 : 0); wave++) {
      within(wave > 0 ? ["coupling", "mass"] : ["mass"], () =>
        checkMass(waveOfSector(sparse, mass, wave), names),
      );
    }
  }
  if (viscous && size <= MOST_DENSE_DOFS) {
    within(["damping", "matrix"], () => checkDissipative(waveOfSector(sparse, viscous, 0), names));
  }
  return structure;
}
