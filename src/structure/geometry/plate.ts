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
  /** Of the rim under the blade's root. The plate is rigid in its own plane. */
  rim: RigidMotions;
  /** The radial and the hoop slope at each Gauss point, with its radius and its share of the area. */
  slopes(): { r: number; area: number; radial: Direction; hoop: Direction }[];
}

/** Among the radial shapes, those of the rim's deflection and slope; among those around, the first two inner ones. */
const [RIM, RIM_SLOPE, EVEN, ODD] = [2, 3, 4, 5];

/** The deflection at (r, θ), differentiated so many times by r and by θ. */
type Deflection = (r: number, theta: number, byR: number, byTheta: number) => Direction;

/** Of each radial shape, the amplitudes of the shapes around the sector; none where the clamp holds it. */
function amplitudesOf({ clamp }: Plate, radial: Span, around: Span, dofs: DofCounter): Direction[][] {
  const held = [clamp.axialStiffness === undefined, clamp.rotationalStiffness === undefined];
  return Array.from({ length: 4 + radial.inner }, (_, i) => {
    if (held[i]) return [];
    const edge = dofs.several(2);
    const inner = i === RIM ? Math.max(around.inner, 2) : around.inner;
    return [...edge, ...edge.map(inNextSector), ...dofs.several(inner)];
  });
}

/** Makes Σ weights·amplitudes a degree of freedom, in place of the amplitude at `index`, and returns it. */
export function promote(amplitudes: Direction[], index: number, weights: readonly number[]): Direction {
  const own = amplitudes[index];
  amplitudes[index] = mix(
    ...amplitudes.map(
      (amplitude, i) => [(i === index ? 1 : -weights[i]) / weights[index], amplitude] as const,
    ),
  );
  return own;
}

/**
 * The rigid motion that best fits the rim under a blade's root, in the middle of the sector. At a single point
 * a plate yields to a moment without limit, so a blade fixed there would soften with every refinement.
 */
function rootMotions(plate: Plate, rootWidth: number, around: Span, amplitudes: Direction[][]): RigidMotions {
  const [middle, radius] = [around.to / 2, plate.outerRadius];
  const half = Math.min(rootWidth / (2 * radius), middle);
  const points = quadrature({ from: middle - half, to: middle + half, inner: around.inner });
  const mean = (value: (angle: number) => number): number =>
    points.reduce((sum, { at, weight }) => sum + weight * value(at - middle), 0) / (2 * half);
  const weights = (factor: (angle: number) => number): number[] =>
    amplitudes[RIM].map((_, i) =>
      mean((angle) => factor(angle) * smoothShapes(around, middle + angle, 0)[i]),
    );
  const [cosine, lever] = [mean(Math.cos), radius * mean((angle) => Math.sin(angle) ** 2)];
  const deflection = promote(
    amplitudes[RIM],
    EVEN,
    weights(() => 1),
  );
  const slope = promote(
    amplitudes[RIM_SLOPE],
    EVEN,
    weights(() => 1 / cosine),
  );
  return {
    radial: [],
    tangential: [],
    axial: mix([1, deflection], [radius * (1 - cosine), slope]),
    aboutRadial: promote(
      amplitudes[RIM],
      ODD,
      weights((angle) => Math.sin(angle) / lever),
    ),
    aboutTangential: mix([-1, slope]),
    aboutAxial: [],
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
export function plateSector(plate: Plate, rootWidth: number, dofs: DofCounter): PlateSector {
  const { innerRadius, outerRadius, sectors, refinement, clamp } = plate;
  // A small bore and a wide sector each need a higher degree.
  const radial = {
    from: innerRadius,
    to: outerRadius,
    inner: Math.min(Math.max(Math.ceil(outerRadius / innerRadius), 2), 6) + refinement,
  };
  const around = {
    from: 0,
    to: (2 * Math.PI) / sectors,
    inner: Math.min(Math.ceil(16 / sectors), 4) + refinement,
  };
  const amplitudes = amplitudesOf(plate, radial, around, dofs);
  const widest = { ...around, inner: amplitudes[RIM].length - 4 };
  const rim = rootMotions(plate, rootWidth, widest, amplitudes);
  const w: Deflection = (r, theta, byR, byTheta) => {
    const [along, across] = [smoothShapes(radial, r, byR), smoothShapes(widest, theta, byTheta)];
    return mix(...amplitudes.flatMap((row, i) => row.map((one, j) => [along[i] * across[j], one] as const)));
  };
  const angles = quadrature(widest);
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
    rim,
    slopes: () =>
      points.map(({ r, theta, area }) => ({
        r,
        area,
        radial: w(r, theta, 1, 0),
        hoop: mix([1 / r, w(r, theta, 0, 1)]),
      })),
  };
}
