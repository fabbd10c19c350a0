import type { Matrix } from "../../numerics/matrix.js";
import { waveMatrix } from "../cyclic.js";
import type { Material } from "../material.js";
import { motionAt, MOTIONS, type RigidMotions, type Vector } from "../rigid-motion.js";
import type { Direction, Structure } from "../structure.js";
import { type Beam, beam, type BeamPart, type Section } from "./beam.js";
import { DofCounter, type Energy, type Part, sectorBlocks } from "./energy.js";
import { type Plate, plateSector } from "./plate.js";

export interface Blade {
  /** From the rim to the tip, m. */
  length: number;
  /** Below and above the platform. */
  neck: Section;
  airfoil: Section;
  material: Material;
  /** rad. */
  stagger: number;
  /** A rigid body whose centre is at the share `at` of the length, `height` m high, with moments of inertia about its centre. */
  platform: { at: number; height: number; mass: number; inertia: Vector };
}

/** Places on a blade, by their share of its length. */
export interface BladePlaces {
  /** The motions of the blade's section. */
  motionsAt(share: number): RigidMotions;
  /** The stress of flapwise bending, Pa. On the platform, that at the foot of the airfoil. */
  stressAt(share: number): Direction;
}

export interface BladedSector extends Pick<Structure, "size" | "sectors" | "matrices">, BladePlaces {
  bladeStiffness: Matrix;
}

/** How much of the rim the blade's root covers, m. */
export function rootWidth({ neck: { area, edgewise, flapwise }, stagger }: Blade): number {
  return Math.sqrt((12 * (edgewise * Math.cos(stagger) ** 2 + flapwise * Math.sin(stagger) ** 2)) / area);
}

export function rigidMass(body: { mass: number; inertia: Vector }, motions: RigidMotions): Energy {
  return MOTIONS.map((name, i) => ({
    coefficient: i < 3 ? body.mass : body.inertia[i - 3],
    direction: motions[name],
  }));
}

/** The neck, the platform and the airfoil, built on from the motions of `root`. */
export function bladePart(
  blade: Blade,
  root: RigidMotions,
  dofs: DofCounter,
  resolution: Pick<Beam, "inner" | "stretches">,
): Part & BladePlaces & { neck: BeamPart; airfoil: BeamPart } {
  const { length, material, stagger, platform } = blade;
  const common = { material, stagger, ...resolution };
  const joint = platform.at * length;
  const [below, above] = [joint - platform.height / 2, joint + platform.height / 2];
  const neck = beam({ ...common, section: blade.neck, from: 0, to: below }, root, dofs);
  const onPlatform = (distance: number): RigidMotions => {
    const foot = { motions: neck.motionsAt(below), at: [below, 0, 0] as const, turn: 0 };
    const [tangential, axial] = [1, 2].map((axis) =>
      motionAt(foot, [distance, 0, 0], [0, 2 - axis, axis - 1]),
    );
    return { ...foot.motions, tangential, axial };
  };
  const airfoil = beam(
    { ...common, section: blade.airfoil, from: above, to: length },
    onPlatform(above),
    dofs,
  );
  return {
    neck,
    airfoil,
    stiffness: [...neck.stiffness, ...airfoil.stiffness],
    mass: [...neck.mass, ...airfoil.mass, ...rigidMass(platform, onPlatform(joint))],
    motionsAt(share) {
      const at = share * length;
      return at < below ? neck.motionsAt(at) : at > above ? airfoil.motionsAt(at) : onPlatform(at);
    },
    stressAt: (share) =>
      share * length < below
        ? neck.stressAt(share * length)
        : airfoil.stressAt(Math.max(share * length, above)),
  };
}

/** A sector of a plate with one blade on its rim. */
export function bladedSector(plate: Plate, blade: Blade): BladedSector {
  const { sectors } = plate;
  const dofs = new DofCounter();
  const disk = plateSector(plate, rootWidth(blade), dofs);
  const part = bladePart(blade, disk.rim, dofs, { inner: 1 + plate.refinement });
  const { size } = dofs;
  const stiffness = sectorBlocks([...disk.stiffness, ...part.stiffness], size);
  const mass = sectorBlocks([...disk.mass, ...part.mass], size);
  return {
    size,
    sectors,
    matrices: (wave) => ({
      mass: waveMatrix(mass.own, mass.toNext, wave, sectors),
      stiffness: waveMatrix(stiffness.own, stiffness.toNext, wave, sectors),
    }),
    bladeStiffness: sectorBlocks(part.stiffness, size).own,
    motionsAt: part.motionsAt,
    stressAt: part.stressAt,
  };
}
