import type { Matrix } from "../../numerics/matrix.js";
import { waveMatrix } from "../cyclic.js";
import type { Material } from "../material.js";
import { motionAt, MOTIONS, type RigidMotions, type Vector } from "../rigid-motion.js";
import type { Direction, Structure } from "../structure.js";
import { beam, type Section } from "./beam.js";
import { DofCounter, sectorBlocks } from "./energy.js";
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

export interface BladedSector extends Pick<Structure, "size" | "sectors" | "matrices"> {
  bladeStiffness: Matrix;
  /** The motions of the blade's section at a share of its length. */
  motionsAt(share: number): RigidMotions;
  /** The stress of flapwise bending there, Pa. On the platform, that at the foot of the airfoil. */
  stressAt(share: number): Direction;
}

/** A sector of a plate with one blade on its rim. */
export function bladedSector(plate: Plate, blade: Blade): BladedSector {
  const { length, material, stagger, platform } = blade;
  const { sectors } = plate;
  const dofs = new DofCounter();
  const { area, edgewise, flapwise } = blade.neck;
  const alongRim = edgewise * Math.cos(stagger) ** 2 + flapwise * Math.sin(stagger) ** 2;
  const disk = plateSector(plate, Math.sqrt((12 * alongRim) / area), dofs);
  const common = { material, stagger, inner: 1 + plate.refinement };
  const joint = platform.at * length;
  const [below, above] = [joint - platform.height / 2, joint + platform.height / 2];
  const neck = beam({ ...common, section: blade.neck, from: 0, to: below }, disk.rim, dofs);
  const onPlatform = (distance: number): RigidMotions => {
    const foot = { motions: neck.motionsAt(below), at: [below, 0, 0] as const, turn: 0 };
    const [tangential, axial] = [1, 2].map((axis) =>
      motionAt(foot, [distance, 0, 0], [0, 2 - axis, axis - 1]),
    );
    return { ...foot.motions, tangential, axial };
  };
  const middle = onPlatform(joint);
  const airfoil = beam(
    { ...common, section: blade.airfoil, from: above, to: length },
    onPlatform(above),
    dofs,
  );
  const rigid = MOTIONS.map((name, i) => ({
    coefficient: i < 3 ? platform.mass : platform.inertia[i - 3],
    direction: middle[name],
  }));

  const { size } = dofs;
  const bladeEnergy = [...neck.stiffness, ...airfoil.stiffness];
  const stiffness = sectorBlocks([...disk.stiffness, ...bladeEnergy], size);
  const mass = sectorBlocks([...disk.mass, ...neck.mass, ...airfoil.mass, ...rigid], size);
  return {
    size,
    sectors,
    matrices: (wave) => ({
      mass: waveMatrix(mass.own, mass.toNext, wave, sectors),
      stiffness: waveMatrix(stiffness.own, stiffness.toNext, wave, sectors),
    }),
    bladeStiffness: sectorBlocks(bladeEnergy, size).own,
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
