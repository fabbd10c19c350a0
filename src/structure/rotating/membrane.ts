import { inNextSector, mix } from "../directions.js";
import type { DofCounter, Part } from "../geometry/energy.js";
import { type Plate, promote } from "../geometry/plate.js";
import { continuousShapes, quadrature, type Span } from "../geometry/shape-functions.js";
import type { RigidMotions } from "../rigid-motion.js";
import type { Direction } from "../structure.js";

/** The in-plane motion at a Gauss point, with its gradient in polar components. */
export interface MembranePoint {
  r: number;
  area: number;
  radial: Direction;
  tangential: Direction;
  /** Of the radial, then of the tangential motion. */
  alongRadius: [Direction, Direction];
  alongHoop: [Direction, Direction];
}

export interface Membrane extends Part {
  rim: Pick<RigidMotions, "radial" | "tangential" | "aboutAxial">;
  points: MembranePoint[];
}

/** One component of the motion: per ring and radial shape, the amplitudes of the shapes around the sector. */
type Field = Direction[][][];

/** Among the radial shapes, that of the outer edge; among those around, the first two inner ones. */
const [EDGE, EVEN, ODD] = [1, 2, 3];

/** A ring of the disk, with the number of inner shapes around the sector. */
type Ring = Span & { around: number };

function fieldOn(rings: readonly Ring[], dofs: DofCounter): Field {
  let inside: Direction[] = [];
  return rings.map(({ inner, around }) => {
    const own = Array.from({ length: 1 + inner }, () => {
      const edge = dofs.next();
      return [edge, inNextSector(edge), ...dofs.several(around)];
    });
    const shapes = [inside, ...own];
    [inside] = own;
    return shapes;
  });
}

/** The rigid motion that best fits the rim under a blade's root, in the middle of the sector. */
function rootMotions(
  radius: number,
  rootWidth: number,
  around: Span,
  [radial, tangential]: Direction[][],
): Membrane["rim"] {
  const half = Math.min(rootWidth / radius, around.to) / 2;
  const [points, middle] = [quadrature({ ...around, from: -half, to: half }), around.to / 2];
  const fit = (shape: (angle: number) => number): number[] => {
    const norm = points.reduce((sum, { at, weight }) => sum + weight * shape(at) ** 2, 0);
    return radial.map((_, i) =>
      points.reduce(
        (sum, { at, weight }) =>
          sum + (weight * shape(at) * continuousShapes(around, middle + at, 0)[i]) / norm,
        0,
      ),
    );
  };
  const [mean, cosine] = [fit(() => 1), Math.sin(half) / half];
  const outwards = promote(radial, EVEN, fit(Math.cos));
  const sideways = promote(radial, ODD, fit(Math.sin));
  const along = promote(tangential, EVEN, mean);
  return {
    radial: outwards,
    tangential: mix([1, along], [1 - cosine, sideways]),
    aboutAxial: mix([1 / radius, along], [-cosine / radius, sideways]),
  };
}

/** One sector of a disk in plane stress, held at its bore. */
export function membraneSector(plate: Plate, rootWidth: number, dofs: DofCounter): Membrane {
  const { innerRadius, outerRadius, sectors, refinement, thickness, material } = plate;
  const angle = (2 * Math.PI) / sectors;
  // What a blade's root does to the rim dies away within a pitch, so that ring has its own, finer shapes.
  const joint = outerRadius - Math.min((angle * outerRadius) / 2, (outerRadius - innerRadius) / 3);
  const few = Math.min(Math.ceil(16 / sectors), 4) + refinement;
  const inner = Math.min(Math.max(Math.ceil(joint / innerRadius), 2), 6) + refinement;
  const rings = [
    { from: innerRadius, to: joint, inner, around: few },
    { from: joint, to: outerRadius, inner: 2 + refinement, around: few + 2 },
  ];
  const around = { from: 0, to: angle, inner: few + 2 };
  const [u, v] = [fieldOn(rings, dofs), fieldOn(rings, dofs)];
  const rim = rootMotions(outerRadius, rootWidth, around, [u[1][EDGE], v[1][EDGE]]);

  const points = rings.flatMap((ring, index) =>
    quadrature(ring).flatMap(({ at: r, weight }) =>
      quadrature(around).map(({ at: theta, weight: arc }): MembranePoint => {
        const at = (field: Field, byR: number, byTheta: number): Direction => {
          const [along, across] = [continuousShapes(ring, r, byR), continuousShapes(around, theta, byTheta)];
          return mix(
            ...field[index].flatMap((row, i) => row.map((one, j) => [along[i] * across[j], one] as const)),
          );
        };
        const [radial, tangential] = [at(u, 0, 0), at(v, 0, 0)];
        return {
          ...{ r, area: r * weight * arc, radial, tangential },
          alongRadius: [at(u, 1, 0), at(v, 1, 0)],
          alongHoop: [
            mix([1 / r, at(u, 0, 1)], [-1 / r, tangential]),
            mix([1 / r, at(v, 0, 1)], [1 / r, radial]),
          ],
        };
      }),
    ),
  );
  const nu = material.poissonRatio;
  const rigidity = (material.youngsModulus * thickness) / (1 - nu * nu);
  return {
    stiffness: points.flatMap(({ area, alongRadius, alongHoop }) => [
      { coefficient: area * rigidity, direction: mix([1, alongRadius[0]], [nu, alongHoop[1]]) },
      { coefficient: area * rigidity * (1 - nu * nu), direction: alongHoop[1] },
      {
        coefficient: (area * rigidity * (1 - nu)) / 2,
        direction: mix([1, alongRadius[1]], [1, alongHoop[0]]),
      },
    ]),
    mass: points.flatMap(({ area, radial, tangential }) =>
      [radial, tangential].map((direction) => ({
        coefficient: material.density * thickness * area,
        direction,
      })),
    ),
    rim,
    points,
  };
}
