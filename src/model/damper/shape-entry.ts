import { formatNumber } from "../../format-number.js";
import {
  asymmetric,
  bothSides,
  type ContactPoint,
  cylinder,
  type Face,
  type Shape,
  type Sides,
  trapezoid,
  wedge,
} from "../../structure/damper/shapes.js";
import { cross, dot, plus, type Vector } from "../../structure/rigid-motion.js";
import { ModelFault, within } from "../numeric.js";
import { type DamperEntry, onSide } from "./damper-schema.js";

export interface DamperBody {
  faces: Sides<Face>;
  mass: number;
  /** Principal moments, about axes turned by `turn` about the axial one. */
  inertia: Vector;
  turn: number;
}

type PointsEntry = Extract<DamperEntry, { shape: "points" }>;
type ShroudEntry = Extract<DamperEntry, { shape: "shroud" }>;
type PrismEntry = Exclude<DamperEntry, PointsEntry | ShroudEntry>;

/** Direction cosines typed to three digits pass. */
const FRAME_TOLERANCE = 2e-3;
const LARGEST_METRES = 1;

const unit = (vector: Vector): Vector => plus([0, 0, 0], vector, 1 / Math.hypot(...vector));

function checkFrame({ at, ...frame }: PointsEntry["left"][number]): ContactPoint {
  const axes = Object.entries<Vector>(frame);
  axes.forEach(([name, axis], i) => {
    const length = Math.hypot(...axis);
    if (Math.abs(length - 1) > FRAME_TOLERANCE) {
      throw new ModelFault(
        [name],
        `the frame is not orthonormal: ${name} has length ${formatNumber(length)}, not 1`,
      );
    }
    for (const [earlier, other] of axes.slice(0, i)) {
      const cosine = dot(unit(axis), unit(other));
      if (Math.abs(cosine) <= FRAME_TOLERANCE) continue;
      const angle = formatNumber((Math.acos(Math.max(-1, Math.min(cosine, 1))) * 180) / Math.PI);
      throw new ModelFault(
        [name],
        `the frame is not orthonormal: ${name} is at ${angle}° to ${earlier}, not 90°`,
      );
    }
  });
  const normal = unit(frame.normal);
  const tangent = unit(plus(frame.tangent, normal, -dot(frame.tangent, normal)));
  const third = cross(normal, tangent);
  return {
    at,
    normal,
    tangent,
    tangent2: dot(third, frame.tangent2 ?? third) < 0 ? cross(tangent, normal) : third,
  };
}

function checkSize(...lengths: number[]): void {
  const size = Math.max(...lengths);
  if (size > LARGEST_METRES)
    throw new ModelFault([], `the damper measures ${size} m: lengths are in metres, not mm`);
}

function shroudShape(entry: ShroudEntry): Shape {
  const { width, height, length, bearing } = entry;
  checkSize(width, height, length);
  if (Math.max(...bearing) > 1) throw new ModelFault(["bearing"], "holds shares of a face, so at most 1");
  const slopes = bothSides((side) => (onSide(entry.slopeDeg, side) * Math.PI) / 180);
  const { left, right } = slopes;
  if (left + right <= 0 || Math.max(left, right, -left, -right) >= Math.PI / 2) {
    throw new ModelFault(
      ["slopeDeg"],
      "each slope must lie within ±90°, and their sum above 0: an element that does not narrow outwards flies out",
    );
  }
  const least = (height * (Math.tan(left) + Math.tan(right))) / 2;
  if (width < least)
    throw new ModelFault(["width"], `must be at least ${formatNumber(least)} m, or the faces cross`);
  return trapezoid({ length, angles: bothSides((side) => Math.PI / 2 - slopes[side]) }, entry);
}

function shapeOf(entry: PrismEntry): Shape {
  checkSize(entry.length, entry.shape === "wedge" ? entry.width : entry.radius);
  const degrees = bothSides((side) => onSide(entry.angleDeg, side));
  const angles = bothSides((side) => (degrees[side] * Math.PI) / 180);
  const { length, contactLength = length } = entry;
  if (contactLength > length)
    throw new ModelFault(["contactLength"], `cannot exceed the length, ${length} m`);
  // In a plane, points along the length would all do the same.
  const prism = { length, contactLength, angles, points: entry.planar ? 1 : entry.points };
  switch (entry.shape) {
    case "cylinder":
      return cylinder(prism, entry.radius);
    case "wedge":
      if (Object.values(degrees).every((angle) => angle > 0 && angle < 90)) return wedge(prism, entry);
      throw new ModelFault(
        ["angleDeg"],
        "must lie between 0 and 90°: no load holds any other wedge in equilibrium",
      );
    case "asymmetric": {
      const widest = 2 * entry.radius * Math.sin(Math.min(Math.abs(angles.left + angles.right), Math.PI / 2));
      if (entry.flatWidth < widest) return asymmetric(prism, entry);
      throw new ModelFault(
        ["flatWidth"],
        `must be below ${formatNumber(widest)} m, or it cuts the other contact away`,
      );
    }
  }
}

export function buildBody(entry: DamperEntry): DamperBody {
  if (entry.shape === "points") {
    const faces = bothSides((side) => ({
      points: entry[side].map((point, i) => within([side, i], () => checkFrame(point))),
      line: entry.line,
    }));
    return { faces, mass: entry.mass, inertia: entry.inertia, turn: 0 };
  }
  const { faces, volume, gyration, turn } = entry.shape === "shroud" ? shroudShape(entry) : shapeOf(entry);
  const mass = entry.mass ?? entry.material.density * volume;
  if (entry.inertia) return { faces, mass, inertia: entry.inertia, turn: 0 };
  return { faces, mass, inertia: plus([0, 0, 0], gyration, mass), turn };
}
