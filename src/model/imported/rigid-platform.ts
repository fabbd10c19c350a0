import { z } from "zod";
import { cross, dot, plus, type Vector } from "../../structure/rigid-motion.js";
import { ModelFault, within } from "../numeric.js";
import type { Boundaries } from "./boundaries.js";
import { nodeListSchema, type Nodes, vectorSchema } from "./nodes.js";

export const platformsSchema = z
  .record(
    z
      .string()
      .regex(
        /^(?!(next|mode)$)[A-Za-z][\w-]*$/,
        'a platform needs a name of letters and digits, other than "next" and "mode"',
      ),
    z.strictObject({
      nodes: nodeListSchema,
      centre: vectorSchema.optional().describe("Its reference point; the mean of its nodes unless given."),
      axes: z
        .enum(["wheel", "global"])
        .optional()
        .describe(
          "Radial, tangential and axial at the centre, which is the default on a wheel, or those of the mesh.",
        ),
    }),
  )
  .describe("Nodes that move as one rigid body, whose motions are called NAME.x to NAME.rz.");

type PlatformEntry = z.infer<typeof platformsSchema>[string];

const GLOBAL_AXES: Vector[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

function axesAt(centre: Vector, entry: PlatformEntry, wheel?: Boundaries): Vector[] {
  if (entry.axes === "global" || (!entry.axes && !wheel)) return GLOBAL_AXES;
  if (!wheel) throw new ModelFault(["axes"], "only a sector with `boundaries` has the axes of a wheel");
  const around = cross(wheel.axis, plus(centre, wheel.origin, -1));
  if (Math.hypot(...around) === 0) throw new ModelFault(["centre"], "lies on the rotor's axis");
  const tangential = plus([0, 0, 0], around, 1 / Math.hypot(...around));
  return [cross(tangential, wheel.axis), tangential, wheel.axis];
}

/** Nodes without rotations leave a turn about their common line undefined. */
function onOneLine(points: readonly Vector[]): boolean {
  const arms = points.map((point) => plus(point, points[0], -1));
  const longest = arms.reduce((a, b) => (dot(b, b) > dot(a, a) ? b : a));
  return arms.every((arm) => Math.hypot(...cross(arm, longest)) <= 1e-6 * dot(longest, longest));
}

/** For each row of the platform's nodes, its motion per unit of the six rigid ones, in m and rad. */
export function tiePlatform(
  entry: PlatformEntry,
  nodes: Nodes,
  { metres, wheel }: { metres: number; wheel?: Boundaries },
): { row: number; weights: number[] }[] {
  const members = within(["nodes"], () => nodes.wholeNodes(entry.nodes));
  const points = within(["nodes"], () => members.map((node) => nodes.position(node)));
  const rows = members.map((node) => nodes.rowsOf(node));
  const held = rows.findIndex((own) => own.slice(0, 3).includes(undefined));
  if (held >= 0)
    throw new ModelFault(["nodes"], `node ${members[held]} does not have x, y and z in the matrices`);
  if (points.length === 0 || (onOneLine(points) && rows.every((own) => own.includes(undefined)))) {
    throw new ModelFault(["nodes"], "a rigid platform needs three nodes that are not on one line");
  }
  const centre =
    entry.centre ?? points.reduce((mean, point) => plus(mean, point, 1 / points.length), [0, 0, 0]);
  const axes = axesAt(centre, entry, wheel);
  return rows.flatMap((own, i) => {
    const arm = plus([0, 0, 0], plus(points[i], centre, -1), metres);
    return own.flatMap((row, direction) => {
      if (row === undefined) return [];
      const along = axes.map((axis) => axis[direction % 3]);
      const weights =
        direction < 3 ? [...along, ...axes.map((axis) => cross(axis, arm)[direction])] : [0, 0, 0, ...along];
      return [{ row, weights }];
    });
  });
}
