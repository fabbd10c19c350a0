import { mix } from "../directions.js";
import type { Material } from "../material.js";
import type { RigidMotions } from "../rigid-motion.js";
import type { Direction } from "../structure.js";
import type { DofCounter, Part } from "./energy.js";
import { continuousShapes, quadrature, smoothShapes, type Span } from "./shape-functions.js";

/** In m² and m⁴. Flapwise bending is normal to the blade's face, edgewise bending along its width. */
export interface Section {
  area: number;
  flapwise: number;
  edgewise: number;
  torsionConstant: number;
  /** From the neutral axis of flapwise bending to the face, m. */
  face: number;
}

/** The torsion constant is Roark's fit to Saint-Venant's series, good to 0.5 %. */
export function rectangle({ width, thickness }: { width: number; thickness: number }): Section {
  const [long, short] = [Math.max(width, thickness), Math.min(width, thickness)];
  const ratio = short / long;
  return {
    area: width * thickness,
    face: thickness / 2,
    flapwise: (width * thickness ** 3) / 12,
    edgewise: (thickness * width ** 3) / 12,
    torsionConstant: long * short ** 3 * (1 / 3 - 0.21 * ratio * (1 - ratio ** 4 / 12)),
  };
}

/** A straight radial beam of even section. `from` and `to` are distances along the blade, m. */
export interface Beam extends Span {
  section: Section;
  material: Material;
  /** The angle from the tangential direction to the width, turning towards the axial one, rad. */
  stagger: number;
  /** Whether it is elastic along its length too. */
  stretches?: boolean;
}

export interface BeamPart extends Part {
  /** The motions of the section at a distance along the blade. */
  motionsAt(distance: number): RigidMotions;
  /** The stress of flapwise bending on the face, Pa. */
  stressAt(distance: number): Direction;
  /** The twist per metre. */
  twistRateAt(distance: number): Direction;
  geometry: Beam;
}

const weighted = (shapes: readonly number[], amplitudes: readonly Direction[]): Direction =>
  mix(...shapes.map((shape, i) => [shape, amplitudes[i]] as const));

/** An Euler-Bernoulli beam in two bendings and torsion, built on from the motions of `root`. */
export function beam(geometry: Beam, root: RigidMotions, dofs: DofCounter): BeamPart {
  const { section, material, inner } = geometry;
  const [cosine, sine] = [Math.cos(geometry.stagger), Math.sin(geometry.stagger)];

  /** Bending along the unit vector with these tangential and axial components. */
  function bending(y: number, z: number): (at: number, derivative: number) => Direction {
    const amplitudes = [
      mix([y, root.tangential], [z, root.axial]),
      mix([y, root.aboutAxial], [-z, root.aboutTangential]),
      ...dofs.several(2 + inner),
    ];
    return (at, derivative) => weighted(smoothShapes(geometry, at, derivative), amplitudes);
  }
  const [flap, edge] = [bending(-sine, cosine), bending(cosine, sine)];
  const twists = [root.aboutRadial, ...dofs.several(1 + inner)];
  const twist = (at: number, derivative: number): Direction =>
    weighted(continuousShapes(geometry, at, derivative), twists);
  const stretches = geometry.stretches && [root.radial, ...dofs.several(1 + inner)];
  const stretch = (at: number, derivative: number): Direction => {
    if (stretches) return weighted(continuousShapes(geometry, at, derivative), stretches);
    return derivative === 0 ? root.radial : [];
  };

  const { youngsModulus, poissonRatio, density } = material;
  const shearModulus = youngsModulus / (2 * (1 + poissonRatio));
  const points = quadrature(geometry);
  return {
    stiffness: points.flatMap(({ at, weight }) => [
      { coefficient: weight * youngsModulus * section.flapwise, direction: flap(at, 2) },
      { coefficient: weight * youngsModulus * section.edgewise, direction: edge(at, 2) },
      { coefficient: weight * shearModulus * section.torsionConstant, direction: twist(at, 1) },
      { coefficient: weight * youngsModulus * section.area, direction: stretch(at, 1) },
    ]),
    mass: points.flatMap(({ at, weight }) => [
      ...[flap(at, 0), edge(at, 0), stretch(at, 0)].map((direction) => ({
        coefficient: weight * density * section.area,
        direction,
      })),
      { coefficient: weight * density * (section.flapwise + section.edgewise), direction: twist(at, 0) },
    ]),
    geometry,
    twistRateAt: (at) => twist(at, 1),
    stressAt: (at) => mix([youngsModulus * section.face, flap(at, 2)]),
    motionsAt: (at) => ({
      radial: stretch(at, 0),
      tangential: mix([cosine, edge(at, 0)], [-sine, flap(at, 0)]),
      axial: mix([sine, edge(at, 0)], [cosine, flap(at, 0)]),
      aboutRadial: twist(at, 0),
      aboutTangential: mix([-sine, edge(at, 1)], [-cosine, flap(at, 1)]),
      aboutAxial: mix([cosine, edge(at, 1)], [-sine, flap(at, 1)]),
    }),
  };
}
