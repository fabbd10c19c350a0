import { cholesky, solveTriangular } from "../../numerics/cholesky.js";
import { diagonal, fromRows } from "../../numerics/matrix.js";
import { cross, plus, type Vector } from "../rigid-motion.js";
import { bothSides, type ContactPoint, type Face, SIDES, type Side, type Sides } from "./shapes.js";

/** A spring that can only push: along a contact's normal, or along an edge of its friction cone. */
interface Strut {
  side: Side;
  point: number;
  stiffness: number;
  /** Its force, and its moment about the centre of mass. */
  wrench: number[];
}

const CONE_EDGES = 32;
/** Of the cone's edges, so that friction carries no more than it must. */
const EDGE_STIFFNESS = 1e-3 / CONE_EDGES;
/** A spring to the ground in every direction. What it has to carry, the contacts cannot. */
const GROUND = 1e-11;
/** The least share of the load that the normal forces must bear. */
const LEAST_BORNE = 0.01;
const LOAD = [1, 0, 0, 0, 0, 0];

const inner = (a: ArrayLike<number>, b: readonly number[]): number =>
  b.reduce((sum, v, i) => sum + v * a[i], 0);
const squeeze = ({ wrench }: Strut, motion: readonly number[]): number => Math.max(inner(wrench, motion), 0);

function potential(struts: readonly Strut[], motion: readonly number[]): number {
  const stored = struts.reduce((sum, strut) => sum + strut.stiffness * squeeze(strut, motion) ** 2, 0);
  return (stored + GROUND * inner(motion, motion)) / 2 - inner(LOAD, motion);
}

/** Where the body would rest if the struts that touch at `motion` could also pull. */
function linearRest(struts: readonly Strut[], motion: readonly number[]): number[] {
  const stiffness = diagonal(LOAD.map(() => GROUND));
  for (const { wrench, stiffness: k } of struts.filter((strut) => inner(strut.wrench, motion) >= 0)) {
    for (let i = 0; i < 6; i++)
      for (let j = 0; j < 6; j++) stiffness.re[6 * i + j] += k * wrench[i] * wrench[j];
  }
  const lower = cholesky(stiffness);
  if (typeof lower === "number") throw new Error("a grounded stiffness must be positive definite");
  return [...solveTriangular(lower, solveTriangular(lower, fromRows(LOAD.map((f) => [f]))), true).re];
}

/** The body's rest under a unit load, by Newton's method on a convex energy; undefined if it falls through. */
function settle(struts: readonly Strut[]): number[] | undefined {
  let motion = LOAD.map(() => 0);
  for (let iteration = 0; iteration < 200; iteration++) {
    const [start, target, before] = [motion, linearRest(struts, motion), potential(struts, motion)];
    const arrived =
      Math.hypot(...start.map((value, i) => target[i] - value)) <= 1e-12 * Math.hypot(...target);
    for (let step = 1; step > 1e-15 && motion === start && !arrived; step /= 2) {
      const trial = start.map((value, i) => value + step * (target[i] - value));
      if (potential(struts, trial) < before - 1e-14 * Math.abs(before)) motion = trial;
    }
    if (motion === start) break;
  }
  return GROUND * Math.hypot(...motion) < 1e-5 ? motion : undefined;
}

function coneEdges({ normal, tangent, tangent2 }: ContactPoint, mu: number): Vector[] {
  return Array.from({ length: CONE_EDGES }, (_, i) => {
    const angle = (2 * Math.PI * i) / CONE_EDGES;
    return plus(plus(normal, tangent, mu * Math.cos(angle)), tangent2, mu * Math.sin(angle));
  });
}

/**
 * The normal force at each point per newton of radial load, for a rigid damper between rigid platforms: without
 * friction, as in Grossi's eq. 12.1.4, or else with the little that it needs. Undefined where no forces within the
 * friction cones balance the load.
 */
export function seat(faces: Sides<Face>, mu: Sides<number>): Sides<number[]> | undefined {
  const arms = SIDES.flatMap((side) => faces[side].points.map(({ at }) => Math.hypot(...at)));
  const size = Math.max(...arms) || 1;
  const strutsAlong = (
    stiffness: number,
    directions: (point: ContactPoint, side: Side) => Vector[],
  ): Strut[] =>
    SIDES.flatMap((side) =>
      faces[side].points.flatMap((contact, point, { length }) =>
        directions(contact, side).map((along) => ({
          side,
          point,
          stiffness: stiffness / length,
          wrench: [...along, ...cross(contact.at, along).map((moment) => moment / size)],
        })),
      ),
    );
  const forcesOf = (struts: readonly Strut[]): Sides<number[]> | undefined => {
    const motion = settle(struts);
    if (!motion) return undefined;
    const forces = bothSides((side) => faces[side].points.map(() => 0));
    for (const strut of struts) forces[strut.side][strut.point] += strut.stiffness * squeeze(strut, motion);
    return forces;
  };
  const normals = strutsAlong(1, ({ normal }) => [normal]);
  const forces =
    forcesOf(normals) ??
    forcesOf([...normals, ...strutsAlong(EDGE_STIFFNESS, (point, side) => coneEdges(point, mu[side]))]);
  if (!forces) return undefined;
  // Friction could hold a body jammed between parallel or opening faces, but the load would never jam it there.
  const borne = SIDES.flatMap((side) =>
    faces[side].points.map(({ normal }, i) => normal[0] * forces[side][i]),
  );
  return borne.reduce((sum, share) => sum + share) > LEAST_BORNE ? forces : undefined;
}
