import { addScaled, adjoint, type Matrix, zeros } from "../../numerics/matrix.js";
import type { Energy } from "../geometry/energy.js";
import type { RigidMotions, Vector } from "../rigid-motion.js";
import type { Direction } from "../structure.js";

/** Per rad/s: a velocity along `from` adds +coefficient to the equation of `to`, and one along `to` −coefficient to that of `from`. */
type Coriolis = readonly { coefficient: number; from: Direction; to: Direction }[];

/** What turning about the axial direction adds to a piece of a sector, seen from the rotor (Kellner, eq. 2). */
export interface SpinTerms {
  /** Stiffening less softening, per (rad/s)². */
  centrifugal: Energy;
  coriolis: Coriolis;
}

export function joinTerms(pieces: readonly SpinTerms[]): SpinTerms {
  return {
    centrifugal: pieces.flatMap(({ centrifugal }) => centrifugal),
    coriolis: pieces.flatMap(({ coriolis }) => coriolis),
  };
}

/** The spin softening and the Coriolis force of a point mass. */
export function spinningMass(mass: number, radial: Direction, tangential: Direction): SpinTerms {
  return {
    centrifugal: [radial, tangential].map((direction) => ({ coefficient: -mass, direction })),
    coriolis: [{ coefficient: 2 * mass, from: radial, to: tangential }],
  };
}

/** The same of a rigid body, with the moments of Euler's equations for small tilts. */
export function spinningBody(body: { mass: number; inertia: Vector }, motions: RigidMotions): SpinTerms {
  const [radial, tangential, axial] = body.inertia;
  const { aboutRadial, aboutTangential } = motions;
  return joinTerms([
    spinningMass(body.mass, motions.radial, motions.tangential),
    {
      centrifugal: [
        { coefficient: axial - tangential, direction: aboutRadial },
        { coefficient: axial - radial, direction: aboutTangential },
      ],
      coriolis: [{ coefficient: radial + tangential - axial, from: aboutRadial, to: aboutTangential }],
    },
  ]);
}

/** The sector's own block of the wheel's skew-symmetric matrix, and the one that joins it to the next sector. */
export function coriolisBlocks(coriolis: Coriolis, size: number): { own: Matrix; toNext: Matrix } {
  const [own, ahead, behind] = [zeros(size), zeros(size), zeros(size)];
  for (const { coefficient, from, to } of coriolis) {
    for (const row of to) {
      for (const column of from) {
        const step = (column.sector ?? 0) - (row.sector ?? 0);
        const target = step === 0 ? own : step > 0 ? ahead : behind;
        target.re[row.dof * size + column.dof] += coefficient * row.weight * column.weight;
      }
    }
  }
  return { own: addScaled(own, adjoint(own), -1), toNext: addScaled(ahead, adjoint(behind), -1) };
}
