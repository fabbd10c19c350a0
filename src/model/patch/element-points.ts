import { formatNumber } from "../../format-number.js";
import { blend, FACE_NODES, type FacePoint, facePoints } from "../../structure/face.js";
import { dot, plus, type Vector } from "../../structure/rigid-motion.js";
import type { Structure } from "../../structure/structure.js";
import { ModelFault } from "../numeric.js";
import type { ElementEntry } from "./patch-schema.js";

/** A node may lie this far to the side of its partner, as a share of the element's width. */
const MOST_OFFSET = 0.5;
/** The cosine of the largest angle between a face's own normal and the one given: 30°. */
const LEAST_ALIGNMENT = Math.sqrt(3) / 2;

export const listOf = <T>(value: T | T[] | undefined): T[] =>
  value === undefined ? [] : Array.isArray(value) ? value : [value];

function positionsOf(structure: Structure, nodes: readonly (string | number)[]): Vector[] | undefined {
  const positions = nodes.map((node) => structure.positionOf?.(`${node}`));
  return nodes.length > 0 && positions.every((position) => position !== undefined) ? positions : undefined;
}

function checkCounts({ nodes, against }: ElementEntry): void {
  const [own, other] = [listOf(nodes), listOf(against)];
  if (own.length > 1 && !FACE_NODES.includes(own.length)) {
    throw new ModelFault(["nodes"], `an element has 1, ${FACE_NODES.join(", ")} nodes, not ${own.length}`);
  }
  if (other.length > 0 && other.length !== own.length) {
    throw new ModelFault(
      ["against"],
      `needs one node for each of the ${own.length}, and has ${other.length}`,
    );
  }
  const twice = [...own, ...other].map(String).find((node, i, all) => all.indexOf(node) < i);
  if (twice) throw new ModelFault([], `node ${twice} is named twice: the two sides need nodes of their own`);
}

function checkOpposite(entry: ElementEntry, structure: Structure, normal: Vector, area: number): void {
  const [own, other] = [listOf(entry.nodes), listOf(entry.against)];
  const [here, there] = [positionsOf(structure, own), positionsOf(structure, other)];
  if (!here || !there) return;
  here.forEach((position, i) => {
    const apart = plus(there[i], position, -1);
    const offset = Math.hypot(...plus(apart, normal, -dot(apart, normal)));
    if (offset <= (MOST_OFFSET * Math.sqrt(area)) / (own.length > 4 ? 2 : 1)) return;
    throw new ModelFault(
      ["against"],
      `node ${other[i]} is not opposite node ${own[i]}: it lies ${formatNumber(offset, 3)} m to the side`,
    );
  });
}

function pointsOfFace(count: number, positions: Vector[] | undefined, normal: Vector): FacePoint[] {
  const points = facePoints(count, positions);
  if (!positions) return points;
  if (!points.every(({ facing }) => dot(facing, points[0].facing) > 0)) {
    throw new ModelFault(["nodes"], "the face is flat or crossed: list its corners in order, going round");
  }
  const alignment = Math.min(...points.map(({ facing, area }) => Math.abs(dot(facing, normal)) / area));
  if (alignment >= LEAST_ALIGNMENT) return points;
  throw new ModelFault(
    ["nodes"],
    `the normal stands ${Math.round((180 * Math.acos(alignment)) / Math.PI)}° off that of this face`,
  );
}

/** Where an element's law is applied: at its one node, or at the Gauss points of its face. Areas are in m². */
export function elementPoints(
  entry: ElementEntry,
  structure: Structure,
  normal: Vector,
): (FacePoint & { position?: Vector })[] {
  checkCounts(entry);
  const nodes = listOf(entry.nodes);
  const positions = positionsOf(structure, nodes);
  if (entry.area === undefined && (nodes.length === 1 || !positions)) {
    const reason = nodes.length === 1 ? "it has one node" : "the structure's `nodes` do not place its face";
    throw new ModelFault([], `needs an \`area\`, since ${reason}`);
  }
  const points =
    nodes.length === 1 ? [{ shapes: [1], area: 1 }] : pointsOfFace(nodes.length, positions, normal);
  const total = points.reduce((sum, { area }) => sum + area, 0);
  const size = entry.area ?? total;
  checkOpposite(entry, structure, normal, size);
  return points.map(({ shapes, area }) => ({
    shapes,
    area: (area * size) / total,
    position: positions && blend(positions, shapes),
  }));
}
