import { z } from "zod";
import { type Matrix, zeros } from "../../numerics/matrix.js";
import { waveMatrix } from "../../structure/cyclic.js";
import type { Structure } from "../../structure/structure.js";
import { checkMass, checkSymmetric, matrixSchema, squareMatrix } from "../matrix-entry.js";
import { buildMistuning, mistuningSchema } from "../mistuning-entry.js";
import { type Resolved, within } from "../numeric.js";
import { buildMatrices, matricesSchema } from "./matrices.js";

export const sectorsSchema = z
  .int()
  .min(2)
  .max(1000)
  .describe("How many sectors, or blades, make the wheel.");

export const cyclicSchema = matricesSchema
  .extend({
    kind: z.literal("cyclic"),
    sectors: sectorsSchema,
    coupling: z
      .strictObject({
        mass: matrixSchema.optional(),
        stiffness: matrixSchema.optional(),
        damping: matrixSchema.optional(),
      })
      .default({})
      .describe(
        "The blocks of the wheel's matrices that join this sector's rows to the next sector's columns.",
      ),
    mistuning: mistuningSchema
      .extend({ bladeStiffness: matrixSchema.describe("The blade's part of the sector's stiffness.") })
      .optional(),
  })
  .describe("A wheel of equal sectors, by one sector's blocks of its matrices.");

export function buildCyclic(entry: Resolved<z.infer<typeof cyclicSchema>>): Structure {
  const { sectors, coupling, mistuning } = entry;
  const sector = buildMatrices({ ...entry, kind: "matrices" });
  const own = sector.matrices(0);
  const [mass, stiffness, damping] = (["mass", "stiffness", "damping"] as const).map(
    (key): Matrix | undefined => {
      const rows = coupling[key];
      return rows && within(["coupling", key], () => squareMatrix(rows, sector.size));
    },
  );
  for (let wave = 0; mass && 2 * wave <= sectors; wave++) {
    within(["coupling", "mass"], () => checkMass(waveMatrix(own.mass, mass, wave, sectors)));
  }
  const viscous = own.viscous ?? (damping && zeros(sector.size));
  return {
    ...sector,
    sectors,
    matrices: (wave) => ({
      mass: waveMatrix(own.mass, mass, wave, sectors),
      stiffness: waveMatrix(own.stiffness, stiffness, wave, sectors),
      viscous: viscous && waveMatrix(viscous, damping, wave, sectors),
    }),
    mistuning:
      mistuning &&
      within(["mistuning"], () => {
        const blade = within(["bladeStiffness"], () =>
          checkSymmetric(squareMatrix(mistuning.bladeStiffness, sector.size)),
        );
        return buildMistuning(mistuning, sectors, blade);
      }),
  };
}
