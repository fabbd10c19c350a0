import { inNextSector, mix } from "../directions.js";
import type { Material } from "../material.js";
import type { RigidMotions } from "../rigid-motion.js";
import type { Direction } from "../structure.js";
import type { DofCounter, Energy, Part } from "./energy.js";
import { quadrature, smoothShapes, type Span } from "./shape-functions.js";

/** An annular plate of even thickness, held at its bore. Lengths in m. */
export interface Plate {
  innerRadius: number;
  outerRadius: number;
  thickness: number;
  material: Material;
  sectors: number;
  /** Per sector, in N·m/rad and N/m. The clamp is rigid where one is left out. */
  clamp: { rotationalStiffness?: number; axialStiffness?: number };
  /** How many degrees the polynomials are raised beyond the usual. */
  refinement: number;
}

export interface PlateSector extends Part {
  /** Of the rim, where the sector begins. The plate is rigid in its own plane. */
  rim: RigidMotions;
}

/** The deflection at (r, θ), differentiated so many times by r and by θ. */
type Deflection = (r: number, theta: number, byR: number, byTheta: number) => Direction;

function deflectionOf({ clamp }: Plate, radial: Span, around: Span, dofs: DofCounter): Deflection {
  const held = [clamp.axialStiffness === undefined, clamp.rotationalStiffness === undefined];
  const amplitudes = Array.from({ length: 4 + radial.inner }, (_, i) => {
    if (held[i]) return [];
    const edge = dofs.several(2);
    return [...edge, ...edge.map(inNextSector), ...dofs.several(around.inner)];
  });
  return (r, theta, byR, byTheta) => {
    const [along, across] = [smoothShapes(radial, r, byR), smoothShapes(around, theta, byTheta)];
    return amplitudes.flatMap((row, i) =>
      row.map(([{ dof, sector }], j) => ({ dof, sector, weight: along[i] * across[j] })),
    );
  };
}

/** D·[(κr + ν·κθ)² + (1 − ν²)·κθ² + 2(1 − ν)·κrθ²] at one point. */
function bending(
  { material, thickness }: Plate,
  w: Deflection,
  r: number,
  theta: number,
  area: number,
): Energy {
  const nu = material.poissonRatio;
  const rigidity = (area * material.youngsModulus * thickness ** 3) / (12 * (1 - nu * nu));
  const hoop = mix([1 / r, w(r, theta, 1, 0)], [1 / r ** 2, w(r, theta, 0, 2)]);
  const twist = mix([1 / r, w(r, theta, 1, 1)], [-1 / r ** 2, w(r, theta, 0, 1)]);
  return [
    { coefficient: rigidity, direction: mix([1, w(r, theta, 2, 0)], [nu, hoop]) },
    { coefficient: rigidity * (1 - nu * nu), direction: hoop },
    { coefficient: rigidity * 2 * (1 - nu), direction: twist },
  ];
}

/** One sector of a Kirchhoff plate, as a single conforming element of high degree in polar coordinates. */
export function plateSector(plate: Plate, dofs: DofCounter): PlateSector {
  const { innerRadius, outerRadius, sectors, refinement, clamp } = plate;
  // A small bore and a wide sector each need a higher degree.
  const radial = {
    from: innerRadius,
    to: outerRadius,
    inner: Math.min(Math.max(Math.ceil((0.6 * outerRadius) / innerRadius), 2), 6) + refinement,
  };
  const around = {
    from: 0,
    to: (2 * Math.PI) / sectors,
    inner: Math.min(Math.floor(23 / sectors), 4) + refinement,
  };
  const w = deflectionOf(plate, radial, around, dofs);
  const angles = quadrature(around);
  const points = quadrature(radial).flatMap(({ at: r, weight }) =>
    angles.map((angle) => ({ r, theta: angle.at, area: r * weight * angle.weight })),
  );
  const springs = [clamp.axialStiffness, clamp.rotationalStiffness].flatMap((stiffness = 0, byR) =>
    angles.map(({ at, weight }) => ({
      coefficient: (stiffness * weight) / around.to,
      direction: w(innerRadius, at, byR, 0),
    })),
  );
  return {
    stiffness: [...points.flatMap(({ r, theta, area }) => bending(plate, w, r, theta, area)), ...springs],
    mass: points.map(({ r, theta, area }) => ({
      coefficient: plate.material.density * plate.thickness * area,
      direction: w(r, theta, 0, 0),
    })),
    rim: {
      radial: [],
      tangential: [],
      axial: mix([1, w(outerRadius, 0, 0, 0)]),
      aboutRadial: mix([1 / outerRadius, w(outerRadius, 0, 0, 1)]),
      aboutTangential: mix([-1, w(outerRadius, 0, 1, 0)]),
      aboutAxial: [],
    },
  };
}
