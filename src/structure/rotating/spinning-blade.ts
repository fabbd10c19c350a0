import type { BeamPart } from "../geometry/beam.js";
import { type Blade, bladePart, type BladePlaces, rigidMass } from "../geometry/bladed-sector.js";
import type { DofCounter, Part } from "../geometry/energy.js";
import { quadrature } from "../geometry/shape-functions.js";
import type { RigidMotions, Vector } from "../rigid-motion.js";
import { joinTerms, spinningBody, spinningMass, type SpinTerms } from "./spin-terms.js";

export interface ShroudedBlade extends Blade {
  /** A rigid body centred on the tip. */
  shroud: { mass: number; inertia: Vector };
}

export interface SpinningBlade extends Part, SpinTerms, BladePlaces {
  /** The tension at its root per (rad/s)². */
  pull: number;
}

/** A tension resists tilting of the length that carries it. */
function taut(tensionTimesLength: number, { aboutTangential, aboutAxial }: RigidMotions): SpinTerms {
  return {
    centrifugal: [aboutTangential, aboutAxial].map((direction) => ({
      coefficient: tensionTimesLength,
      direction,
    })),
    coriolis: [],
  };
}

/** The terms of a beam with `outboard` pulling at its end, and the pull at its start, both per (rad/s)². */
function spinningBeam(beam: BeamPart, rimRadius: number, outboard: number): SpinTerms & { pull: number } {
  const { section, material, stagger, from, to } = beam.geometry;
  const perMetre = material.density * section.area;
  const tension = (at: number): number =>
    outboard + (perMetre * ((rimRadius + to) ** 2 - (rimRadius + at) ** 2)) / 2;
  const gyration = (section.flapwise + section.edgewise) / section.area;
  // The propeller moment turns a section's width into the plane of rotation.
  const propeller = material.density * (section.edgewise - section.flapwise) * Math.cos(2 * stagger);
  const pieces = quadrature(beam.geometry).flatMap(({ at, weight }) => {
    const motions = beam.motionsAt(at);
    const torsion = [
      { coefficient: weight * tension(at) * gyration, direction: beam.twistRateAt(at) },
      { coefficient: weight * propeller, direction: motions.aboutRadial },
    ];
    return [
      spinningMass(weight * perMetre, motions.radial, motions.tangential),
      taut(weight * tension(at), motions),
      { centrifugal: torsion, coriolis: [] },
    ];
  });
  return { ...joinTerms(pieces), pull: tension(from) };
}

/** A blade that bends, twists and stretches, with its platform and shroud, on a rim of `radius`. */
export function spinningBlade(
  blade: ShroudedBlade,
  rim: { radius: number; motions: RigidMotions },
  dofs: DofCounter,
  refinement: number,
): SpinningBlade {
  const { length, platform, shroud } = blade;
  // Tension crowds the curvature into the root, which takes a higher degree than a blade at rest.
  const part = bladePart(blade, rim.motions, dofs, { inner: 3 + refinement, stretches: true });
  const [middle, tip] = [platform.at, 1].map(part.motionsAt);
  const airfoil = spinningBeam(part.airfoil, rim.radius, shroud.mass * (rim.radius + length));
  const platformPull = platform.mass * (rim.radius + platform.at * length);
  const neck = spinningBeam(part.neck, rim.radius, airfoil.pull + platformPull);
  return {
    ...part,
    mass: [...part.mass, ...rigidMass(shroud, tip)],
    ...joinTerms([
      neck,
      taut(platform.height * (airfoil.pull + platformPull / 2), middle),
      spinningBody(platform, middle),
      airfoil,
      spinningBody(shroud, tip),
    ]),
    pull: neck.pull,
  };
}
