import { bothSides, type Sides } from "../../structure/damper/shapes.js";
import { inNextSector } from "../../structure/directions.js";
import {
  type PlacedBody,
  plus,
  rigidMotions,
  type RigidMotions,
  turned,
} from "../../structure/rigid-motion.js";
import { buildDirection } from "../direction.js";
import type { PlatformedStructure } from "../kinds/bladed-disk.js";
import { ModelFault, within } from "../numeric.js";
import type { DamperEntry } from "./damper-schema.js";

/** The platforms as the damper sees them, and its own distance from the rotor's axis where that is known. */
export interface Seat {
  platforms: Sides<PlacedBody>;
  centreRadius?: number;
}

const AXES = ["x", "y", "z", "rx", "ry", "rz"];

type MotionsEntry = NonNullable<DamperEntry["platform"]>["motions"];

function buildMotions(structure: PlatformedStructure, entry: MotionsEntry): RigidMotions {
  if (typeof entry === "string") {
    return within(["motions"], () =>
      rigidMotions((_, i) => buildDirection(structure, { [`${entry}.${AXES[i]}`]: 1 })),
    );
  }
  return rigidMotions((name) =>
    within(["motions", name], () => buildDirection(structure, entry[name] ?? {})),
  );
}

function wheelPlatform(
  { platform, shape }: DamperEntry,
  structure: PlatformedStructure,
): [RigidMotions, number] {
  if (platform && structure.sectors === 1) {
    throw new ModelFault(["platform"], "needs a cyclic structure; on any other, give both `platforms`");
  }
  if (platform) {
    const motions = within(["platform"], () => buildMotions(structure, platform.motions));
    if (Object.values(motions).some((direction) => direction.some(({ sector }) => sector))) {
      throw new ModelFault(
        ["platform", "motions"],
        "must name this sector only: the next one's platform follows",
      );
    }
    return [motions, platform.radius];
  }
  const [part, place, radius] =
    shape === "shroud"
      ? ["shroud", "tip", structure.shroudRadius]
      : ["platform", "platform", structure.platformRadius];
  if (radius === undefined) {
    throw new ModelFault(
      [],
      `the structure names no ${part} to lie against: give \`platform\` or \`platforms\``,
    );
  }
  return [rigidMotions((name) => structure.locate(`${place}.${name}`)), radius];
}

export function buildSeat(entry: DamperEntry, structure: PlatformedStructure): Seat {
  const { platforms } = entry;
  if (platforms && entry.platform)
    throw new ModelFault(["platforms"], "give `platform` or `platforms`, not both");
  if (platforms) {
    const placed = bothSides((side) => ({
      motions: within(["platforms", side], () => buildMotions(structure, platforms[side].motions)),
      at: platforms[side].at,
      turn: (platforms[side].turnDeg * Math.PI) / 180,
    }));
    return { platforms: placed, centreRadius: entry.centreRadius };
  }
  const [motions, radius] = wheelPlatform(entry, structure);
  const { centreRadius = radius } = entry;
  const placed = (own: RigidMotions, turn: number): PlacedBody => ({
    motions: own,
    at: plus(turned([radius, 0, 0], turn), [-centreRadius, 0, 0]),
    turn,
  });
  const half = Math.PI / structure.sectors;
  const next = rigidMotions((name) => inNextSector(motions[name]));
  return { platforms: { left: placed(motions, -half), right: placed(next, half) }, centreRadius };
}
