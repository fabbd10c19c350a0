// Meshes one sector of an invented 64-blade disk with dovetail roots, and writes its matrices and models.
// Usage: node build.mjs [FOLDER]. The mesh is in mm: x is radial, y tangential and z axial.
import { mkdirSync, realpathSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { assemble, CORNERS } from "./brick.mjs";

const SECTORS = 64;
const [DEPTH, LAYERS] = [18, 6];
const range = (count) => Array.from({ length: count }, (_, i) => i);

/** Radius and half-width, row by row, of the dovetail's two flanks, which lie at 45°. */
const FLANK = [244, 245.5, 247].map((radius) => [radius, 250.5 - radius]);
const AIRFOIL = range(20).map((i) => [256 + 3 * i, 3 - 0.075 * i]);
const BLADE = [[241, 6.5], ...FLANK, [250, 3.5], [253, 3.5], ...AIRFOIL];
/** The same of the slot, whose floor is the last row of the solid disk below it. */
const SOLID = [210, 220, 229, 235, 240].map((radius) => [radius, 7]);
const DISK = [...SOLID, ...FLANK, [250, 4]];
const FLANK_AREA = 3 * Math.SQRT2 * DEPTH;

/** A node's number tells its part, then its row, column and layer. */
const bladeNode = (row, column, layer) => 100_000 + 1000 * row + 10 * column + layer;
const diskNode = (row, column, layer) => 200_000 + 1000 * row + 10 * column + layer;

function positionOf(node) {
  const [row, column, layer] = [Math.floor(node / 1000) % 100, Math.floor(node / 10) % 100, node % 10];
  const [radius, half] = (node < diskNode(0, 0, 0) ? BLADE : DISK)[row];
  const z = (DEPTH * layer) / LAYERS;
  if (node < diskNode(0, 0, 0)) return [radius, half * (column / 2 - 1), z];
  const [steps, post] = [Math.abs(column - 5), radius * Math.tan(Math.PI / SECTORS) - half];
  return [
    radius,
    Math.sign(column - 5) * (steps <= 2 ? (half * steps) / 2 : half + (post * (steps - 2)) / 3),
    z,
  ];
}

function bricksOf(nodeAt, rows, columns, solid = () => true) {
  const cells = range(rows).flatMap((i) => range(columns).map((j) => [i, j]));
  return cells
    .filter(([i, j]) => solid(i, j))
    .flatMap(([i, j]) => range(LAYERS).map((k) => CORNERS.map(([a, b, c]) => nodeAt(i + a, j + b, k + c))));
}

/** The blade's node and the disk's at a place on the flank whose `side` is -1 or 1. */
const matingNodes = (side, row, layer) => [
  bladeNode(1 + row, 2 + 2 * side, layer),
  diskNode(SOLID.length + row, 5 + 2 * side, layer),
];

/** The assumed static stress, Pa: highest by the neck and at mid-depth. */
function stressAt(row, layer) {
  const stress = 150e6 * (0.6 + 0.4 * row) * (1.2 - 0.6 * (2 * (layer / LAYERS) - 1) ** 2);
  return `load * ${stress.toExponential(3)}`;
}

/** The rows and the layers that carry an element, by the number of elements on a flank. */
const GRIDS = {
  3: { rows: [1], layers: [1, 3, 5] },
  9: { rows: [0, 1, 2], layers: [1, 3, 5] },
  15: { rows: [0, 1, 2], layers: [0, 2, 3, 4, 6] },
  21: { rows: [0, 1, 2], layers: range(LAYERS + 1) },
};

/** The share of the way from 0 to `end` that is nearer to `chosen[i]` than to the others. */
function nearestShare(chosen, i, end) {
  const edge = (k) => (k === 0 ? 0 : k === chosen.length ? end : (chosen[k - 1] + chosen[k]) / 2);
  return (edge(i + 1) - edge(i)) / end;
}

function oneNodeElements(side, { rows, layers }) {
  return rows.flatMap((row, i) =>
    layers.map((layer, k) => {
      const [node, opposite] = matingNodes(side, row, layer);
      const area = 1e-6 * FLANK_AREA * nearestShare(rows, i, 2) * nearestShare(layers, k, LAYERS);
      return `nodes: ${node}, against: ${opposite}, area: ${area.toExponential(5)}, stress: ${stressAt(row, layer)}`;
    }),
  );
}

function faceElements(side) {
  return range(2 * LAYERS).map((face) => {
    const corners = [0, 1, 3, 2].map((i) => [(face % 2) + CORNERS[i][0], (face >> 1) + CORNERS[i][1]]);
    const [nodes, against] = [0, 1].map((part) => corners.map((at) => matingNodes(side, ...at)[part]));
    const stress = corners.map((at) => stressAt(...at));
    return Object.entries({ nodes, against, stress })
      .map(([key, list]) => `${key}: [${list.join(", ")}]`)
      .join(", ");
  });
}

const patch = (side, elements) => `
  - name: ${side < 0 ? "left" : "right"} flank
    normal: [1, ${side}, 0] # the blade presses outwards
    tangent: [1, ${-side}, 0]
    kt: kt
    kn: kn
    mu: mu
    elements:
${elements.map((element) => `      - { ${element} }`).join("\n")}`;

/** A corner of the tip, so that both bending and torsion are driven and seen. */
const TIP = bladeNode(BLADE.length - 1, 2, 0);

const model = (
  matrices,
  rest = "",
) => `# Written by build.mjs. The geometry and every contact value are assumed.
version: 1

structure:
  kind: cyclic
  sectors: ${SECTORS}
  units: mm-tonne-s
  mass: { file: ${matrices}-mass.mtx }
  stiffness: { file: ${matrices}-stiffness.mtx }
  nodes: { file: nodes.inp }
  fixed: BORE
  boundaries: { left: LEFT, right: RIGHT }
  damping: { lossFactor: 0.001 }

engineOrder: 43
excitation: { ${TIP}.y: 1 }
outputs:
  tip: { ${TIP}.y: 1 }
${rest}`;

const jointed = (elementsOf) => `
parameters:
  load: 1 # the share of the static stress at full speed
  kt: 6.0e+13 # N/m³
  kn: 1.0e+14
  mu: 0.3

patches:${[-1, 1].map((side) => patch(side, elementsOf(side))).join("")}
`;

function nodeDeck(nodes) {
  const set = (name, members) => [`*NSET, NSET=${name}`, ...members.map((node) => `${node},`)];
  const line = (row, column) => range(LAYERS + 1).map((layer) => diskNode(row, column, layer));
  const cut = (column) => range(DISK.length - 1).flatMap((row) => line(row + 1, column));
  return [
    "*NODE",
    ...nodes.map((node) => [node, ...positionOf(node)].join(", ")),
    ...set(
      "BORE",
      range(11).flatMap((column) => line(0, column)),
    ),
    ...set("LEFT", cut(0)),
    ...set("RIGHT", cut(10)),
  ];
}

/** Writes root-3, -9, -15 and -21.yaml; faces.yaml, with interpolated elements; and glued.yaml, in one piece. */
export function writeModels(folder) {
  mkdirSync(folder, { recursive: true });
  const write = (name, lines) => writeFileSync(join(folder, name), `${[lines].flat().join("\n").trim()}\n`);
  const apart = [
    ...bricksOf(bladeNode, BLADE.length - 1, 4),
    ...bricksOf(
      diskNode,
      DISK.length - 1,
      10,
      (row, column) => row + 1 < SOLID.length || column < 3 || column > 6,
    ),
  ];
  const partners = new Map(
    [-1, 1].flatMap((side) =>
      range(3 * (LAYERS + 1)).map((i) => matingNodes(side, i % 3, Math.floor(i / 3))),
    ),
  );
  const glued = apart.map((nodes) => nodes.map((node) => partners.get(node) ?? node));
  for (const [name, bricks] of Object.entries({ apart, glued })) {
    for (const [role, lines] of Object.entries(assemble(bricks, positionOf)))
      write(`${name}-${role}.mtx`, lines);
  }
  write("nodes.inp", nodeDeck([...new Set(apart.flat())]));
  write("glued.yaml", model("glued"));
  write("faces.yaml", model("apart", jointed(faceElements)));
  for (const [count, grid] of Object.entries(GRIDS)) {
    write(
      `root-${count}.yaml`,
      model(
        "apart",
        jointed((side) => oneNodeElements(side, grid)),
      ),
    );
  }
}

if (process.argv[1] && realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)) {
  writeModels(process.argv[2] ?? ".");
  console.log("Wrote root-3.yaml, root-9.yaml, root-15.yaml, root-21.yaml, faces.yaml and glued.yaml");
}
