import { mix } from "./directions.js";
import type { Direction } from "./structure.js";

/** Radial (outwards), tangential (towards the next blade) and axial components. The axes are right-handed. */
export type Vector = readonly [number, number, number];

export const MOTIONS = [
  "radial",
  "tangential",
  "axial",
  "aboutRadial",
  "aboutTangential",
  "aboutAxial",
] as const;

/** The translations of a rigid body's reference point, and its small rotations. */
export type RigidMotions = Record<(typeof MOTIONS)[number], Direction>;

export function rigidMotions(each: (name: keyof RigidMotions, index: number) => Direction): RigidMotions {
  return Object.fromEntries(MOTIONS.map((name, i) => [name, each(name, i)])) as RigidMotions;
}

/** A rigid body among others: its motions are along its own axes. */
export interface PlacedBody {
  motions: RigidMotions;
  /** Its reference point, m. */
  at: Vector;
  /** The angle by which its axes are turned about the axial one, rad. */
  turn: number;
}

export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** a + factor·b. */
export function plus(a: Vector, b: Vector, factor: number = 1): Vector {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

/** Turned about the axial direction. */
export function turned([x, y, z]: Vector, angle: number): Vector {
  const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
  return [cosine * x - sine * y, sine * x + cosine * y, z];
}

/** How far the body's material at `point` moves along the unit vector `along` (Grossi, eq. 13.3.4). */
export function motionAt({ motions, at, turn }: PlacedBody, point: Vector, along: Vector): Direction {
  const weights = [...turned(along, -turn), ...turned(cross(plus(point, at, -1), along), -turn)];
  // What rounding leaves of a zero lever arm would count as one more way for the contacts to move.
  return mix(
    ...MOTIONS.map((name, i) => [Math.abs(weights[i]) < 1e-14 ? 0 : weights[i], motions[name]] as const),
  );
}
