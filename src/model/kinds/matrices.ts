import { z } from "zod";
import type { Structure } from "../../structure/structure.js";
import { dampingSchema } from "../damping-entry.js";
import { locateNumbered } from "../direction.js";
import { checkDissipative, checkMass, checkSymmetric, matrixSchema, squareMatrix } from "../matrix-entry.js";
import { type Resolved, within } from "../numeric.js";

export const matricesSchema = z
  .strictObject({
    kind: z.literal("matrices"),
    mass: matrixSchema,
    stiffness: matrixSchema,
    damping: dampingSchema.optional(),
  })
  .describe("Any linear structure, by its matrices.");

export function buildMatrices(entry: Resolved<z.infer<typeof matricesSchema>>): Structure {
  const mass = within(["mass"], () => checkMass(checkSymmetric(squareMatrix(entry.mass))));
  const size = mass.rows;
  const stiffness = within(["stiffness"], () => checkSymmetric(squareMatrix(entry.stiffness, size)));
  const { damping } = entry;
  const viscous =
    damping && "matrix" in damping
      ? within(["damping", "matrix"], () => checkDissipative(squareMatrix(damping.matrix, size)))
      : undefined;
  return {
    size,
    sectors: 1,
    matrices: () => ({ mass, stiffness, viscous }),
    locate: (name) => locateNumbered(name, size),
  };
}
