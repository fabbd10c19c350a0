import type { LineContact } from "../../contact/line-contact.js";
import { plus, type Vector } from "../rigid-motion.js";

/** The left side lies against this sector's platform, the right against the next one's. */
export const SIDES = ["left", "right"] as const;
export type Side = (typeof SIDES)[number];
export type Sides<T> = Record<Side, T>;

export const bothSides = <T>(each: (side: Side) => T): Sides<T> => ({
  left: each("left"),
  right: each("right"),
});

/** Where a damper touches, from its centre of mass, with an orthonormal frame. The normal points into the platform. */
export interface ContactPoint {
  at: Vector;
  normal: Vector;
  tangent: Vector;
  tangent2: Vector;
}

export interface Face {
  points: ContactPoint[];
  /** Where the face is curved. */
  line?: LineContact;
  /** That bears the load, m², where it is known. */
  area?: number;
}

export interface Shape {
  faces: Sides<Face>;
  /** m³. */
  volume: number;
  /** Principal moments of inertia per kg, m², about axes turned by `turn` about the axial one. */
  gyration: Vector;
  turn: number;
}

/** What all shapes have: they are prisms along the axial direction. */
export interface Prism {
  /** m. */
  length: number;
  /** The length less any recesses, m. */
  contactLength: number;
  /** Between the radial direction and each platform's normal, rad. */
  angles: Sides<number>;
  /** Contact points along the length. */
  points: number;
}

const SIGN = { left: -1, right: 1 };
const CORNERS = 360;

function frameOf({ angles }: Prism, side: Side): Omit<ContactPoint, "at"> {
  const [cosine, sine] = [Math.cos(angles[side]), Math.sin(angles[side])];
  return {
    normal: [cosine, SIGN[side] * sine, 0],
    tangent: [sine, -SIGN[side] * cosine, 0],
    tangent2: [0, 0, 1],
  };
}

/** The middles of `count` equal parts of the interval from −½ to ½. */
const middles = (count: number): number[] => Array.from({ length: count }, (_, i) => (i + 0.5) / count - 0.5);

/** The area of a polygon, its centroid, and its second moments about that, per unit area. */
function sectionOf(corners: readonly Vector[]): {
  area: number;
  centre: Vector;
  xx: number;
  yy: number;
  xy: number;
} {
  const sum = (term: (a: Vector, b: Vector) => number): number =>
    corners.reduce((total, a, i) => {
      const b = corners[(i + 1) % corners.length];
      return total + (a[0] * b[1] - b[0] * a[1]) * term(a, b);
    }, 0);
  const area = sum(() => 1 / 2);
  const [x, y] = [0, 1].map((i) => sum((a, b) => (a[i] + b[i]) / 6) / area);
  const second = (i: number, j: number): number =>
    sum((a, b) => (2 * a[i] * a[j] + a[i] * b[j] + b[i] * a[j] + 2 * b[i] * b[j]) / 24) / area;
  return {
    area: Math.abs(area),
    centre: [x, y, 0],
    xx: second(0, 0) - x * x,
    yy: second(1, 1) - y * y,
    xy: second(0, 1) - x * y,
  };
}

/** Where a section touches on one side, and its radius there if it is curved. */
interface Touch {
  places: Vector[];
  radius?: number;
}

function extrude(prism: Prism, section: ReturnType<typeof sectionOf>, touches: Sides<Touch>): Shape {
  const { length } = prism;
  const { area, centre, xx, yy, xy } = section;
  const turn = Math.abs(xy) < 1e-12 * (xx + yy) ? 0 : Math.atan((2 * xy) / (xx - yy)) / 2;
  const along = xx * Math.cos(turn) ** 2 + yy * Math.sin(turn) ** 2 + xy * Math.sin(2 * turn);
  const faces = bothSides((side): Face => {
    const { places, radius } = touches[side];
    const points = places.flatMap((place) =>
      middles(prism.points).map((z) => ({
        at: plus(plus(place, centre, -1), [0, 0, z * length]),
        ...frameOf(prism, side),
      })),
    );
    return { points, line: radius === undefined ? undefined : { radius, length: prism.contactLength } };
  });
  const rod = length ** 2 / 12;
  return { faces, volume: area * length, gyration: [xx + yy - along + rod, along + rod, xx + yy], turn };
}

function curved(prism: Prism, side: Side, radius: number): Touch {
  return { places: [plus([0, 0, 0], frameOf(prism, side).normal, radius)], radius };
}

function flat(from: Vector, to: Vector, rows: number): Touch {
  return { places: middles(rows).map((share) => plus(from, plus(to, from, -1), share + 0.5)) };
}

export function cylinder(prism: Prism, radius: number): Shape {
  const quarter = radius ** 2 / 4;
  const section = {
    area: Math.PI * radius ** 2,
    centre: [0, 0, 0] as const,
    xx: quarter,
    yy: quarter,
    xy: 0,
  };
  return extrude(
    prism,
    section,
    bothSides((side) => curved(prism, side, radius)),
  );
}

/** A triangle with its apex outwards and a base of `width`. Each face has `rows` rows of points. */
export function wedge(prism: Prism, { width, rows }: { width: number; rows: number }): Shape {
  const run = bothSides((side) => 1 / Math.tan(prism.angles[side]));
  const height = width / (run.left + run.right);
  const apex: Vector = [height, 0, 0];
  const feet = bothSides((side): Vector => [0, SIGN[side] * height * run[side], 0]);
  const touches = bothSides((side) => flat(feet[side], apex, rows));
  return extrude(prism, sectionOf([feet.left, apex, feet.right]), touches);
}

/** Two middles, spread by this, are Gauss points: they give a face's exact stiffness against tilting. */
const TO_GAUSS = 2 / Math.sqrt(3);

/**
 * A trapezoid that narrows outwards, with a mean `width` (Kellner, fig. 5). Each face bears on the shares `bearing`
 * of its height and of its length, through four points.
 */
export function trapezoid(
  { length, angles }: Pick<Prism, "length" | "angles">,
  { width, height, bearing }: { width: number; height: number; bearing: readonly [number, number] },
): Shape {
  const onFace = (side: Side, share: number): Vector => {
    const x = (share * height) / 2;
    return [x, SIGN[side] * (width / 2 - x / Math.tan(angles[side])), 0];
  };
  const corners = [onFace("left", -1), onFace("left", 1), onFace("right", 1), onFace("right", -1)];
  const [across, along] = bearing.map((share) => share * TO_GAUSS);
  const touches = bothSides((side) => flat(onFace(side, -across), onFace(side, across), 2));
  const shape = extrude({ length, contactLength: length, angles, points: 2 }, sectionOf(corners), touches);
  const faces = bothSides((side): Face => ({
    points: shape.faces[side].points.map(({ at: [x, y, z], ...frame }) => ({
      at: [x, y, z * along],
      ...frame,
    })),
    area: (bearing[0] * bearing[1] * height * length) / Math.sin(angles[side]),
  }));
  return { ...shape, faces };
}

/** A cylinder with a flat cut on one side: that side cannot roll, and the other always finds its platform. */
export function asymmetric(
  prism: Prism,
  { radius, flatWidth, flatSide, rows }: { radius: number; flatWidth: number; flatSide: Side; rows: number },
): Shape {
  const half = Math.asin(flatWidth / (2 * radius));
  const start = SIGN[flatSide] * prism.angles[flatSide] + half;
  const corners = Array.from({ length: CORNERS + 1 }, (_, i): Vector => {
    const angle = start + (2 * (Math.PI - half) * i) / CORNERS;
    return [radius * Math.cos(angle), radius * Math.sin(angle), 0];
  });
  const touches = bothSides((side) =>
    side === flatSide ? flat(corners[0], corners[CORNERS], rows) : curved(prism, side, radius),
  );
  return extrude(prism, sectionOf(corners), touches);
}
