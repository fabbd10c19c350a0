import type { Plate, PlateSector } from "../geometry/plate.js";
import type { Direction } from "../structure.js";
import type { Membrane } from "./membrane.js";
import { joinTerms, spinningMass, type SpinTerms } from "./spin-terms.js";

/**
 * The radial and hoop forces per metre and (rad/s)² in a disk that is held at its bore, with each blade's `pull`
 * spread over its pitch. They are Lamé's: E·u/(1 − ν²) = a·r + b/r − ρ·r³/8.
 */
function steadyForces(plate: Plate, pull: number): (r: number) => [radial: number, hoop: number] {
  const { innerRadius: bore, outerRadius: rim, thickness, sectors } = plate;
  const { poissonRatio: nu, density } = plate.material;
  const eighth = (density * thickness) / 8;
  const atRim = (pull * sectors) / (2 * Math.PI * rim) + (3 + nu) * eighth * rim ** 2;
  const b = ((1 + nu) * eighth * bore ** 2 - atRim) / ((1 + nu) / bore ** 2 + (1 - nu) / rim ** 2);
  const a = eighth * bore ** 2 - b / bore ** 2;
  return (r) => [
    (1 + nu) * a - ((1 - nu) * b) / r ** 2 - (3 + nu) * eighth * r ** 2,
    (1 + nu) * a + ((1 - nu) * b) / r ** 2 - (1 + 3 * nu) * eighth * r ** 2,
  ];
}

/** The disk's softening and Coriolis forces (Kellner, eq. 19), and the stiffening by its steady stresses. */
export function spinningDisk(
  plate: Plate,
  bending: PlateSector,
  membrane: Membrane,
  pull: number,
): SpinTerms {
  const forcesAt = steadyForces(plate, pull);
  const stressed = (r: number, area: number, gradients: Direction[][]): SpinTerms => ({
    centrifugal: forcesAt(r).flatMap((force, i) =>
      gradients[i].map((direction) => ({ coefficient: area * force, direction })),
    ),
    coriolis: [],
  });
  return joinTerms([
    ...bending.slopes().map(({ r, area, radial, hoop }) => stressed(r, area, [[radial], [hoop]])),
    ...membrane.points.flatMap(({ r, area, radial, tangential, alongRadius, alongHoop }) => [
      stressed(r, area, [alongRadius, alongHoop]),
      spinningMass(plate.material.density * plate.thickness * area, radial, tangential),
    ]),
  ]);
}
