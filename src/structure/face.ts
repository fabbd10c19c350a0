import { cross, plus, type Vector } from "./rigid-motion.js";

/** A point at which a face's stresses are worked out. */
export interface FacePoint {
  /** The value there of each node's shape function. */
  shapes: number[];
  /** Its share of the face's area. */
  area: number;
}

interface FaceKind {
  shapes(r: number, s: number): number[];
  /** r, s and the weight of each Gauss point: enough to integrate the product of two shape functions exactly. */
  points: number[][];
}

const overSquare = (line: number[][]): number[][] =>
  line.flatMap(([s, b]) => line.map(([r, a]) => [r, s, a * b]));

/** The three points that have two equal area coordinates `a`. */
const overTriangle = (a: number, weight: number): number[][] => [
  [a, a, weight],
  [1 - 2 * a, a, weight],
  [a, 1 - 2 * a, weight],
];

const CORNERS = [-1, 1, 1, -1].map((a, i) => [a, i < 2 ? -1 : 1]);

/** By their number of nodes: the corners go round the face, and the mid-side nodes follow in the same order. */
const FACES: Record<number, FaceKind> = {
  3: { shapes: (r, s) => [1 - r - s, r, s], points: overTriangle(1 / 6, 1 / 6) },
  4: {
    shapes: (r, s) => CORNERS.map(([a, b]) => ((1 + a * r) * (1 + b * s)) / 4),
    points: overSquare([-1, 1].map((sign) => [sign / Math.sqrt(3), 1])),
  },
  6: {
    shapes(r, s) {
      const parts = [1 - r - s, r, s];
      return [...parts.map((a) => a * (2 * a - 1)), ...parts.map((a, i) => 4 * a * parts[(i + 1) % 3])];
    },
    points: [
      ...overTriangle(0.445948490915965, 0.223381589678011 / 2),
      ...overTriangle(0.091576213509771, 0.109951743655322 / 2),
    ],
  },
  8: {
    shapes: (r, s) => [
      ...CORNERS.map(([a, b]) => ((1 + a * r) * (1 + b * s) * (a * r + b * s - 1)) / 4),
      ...[1 - s, 1 + r, 1 + s, 1 - r].map((side, i) => (side * (1 - (i % 2 ? s : r) ** 2)) / 2),
    ],
    points: overSquare([-1, 0, 1].map((sign) => [sign * Math.sqrt(0.6), sign ? 5 / 9 : 8 / 9])),
  },
};

export const FACE_NODES: readonly number[] = Object.keys(FACES).map(Number);

/** Σ weight·point. */
export const blend = (points: readonly Vector[], weights: readonly number[]): Vector =>
  points.reduce((sum, point, i) => plus(sum, point, weights[i]), [0, 0, 0]);

/**
 * The Gauss points of an isoparametric face, each with the vector area that it stands for. Without positions the
 * face is taken to be undistorted, and the areas are only in proportion.
 */
export function facePoints(nodes: number, positions?: readonly Vector[]): (FacePoint & { facing: Vector })[] {
  const { shapes, points } = FACES[nodes];
  return points.map(([r, s, weight]) => {
    // No shape function is more than quadratic in r or in s, so a central difference is exact.
    const slope = (dr: number, ds: number): Vector =>
      positions
        ? plus(blend(positions, shapes(r + dr, s + ds)), blend(positions, shapes(r - dr, s - ds)), -1)
        : [dr, ds, 0];
    const facing = plus([0, 0, 0], cross(slope(0.5, 0), slope(0, 0.5)), weight);
    return { shapes: shapes(r, s), area: Math.hypot(...facing), facing };
  });
}
