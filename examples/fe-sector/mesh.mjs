// Meshes one sector of an invented 24-blade steel blisk in 20-node bricks, and writes CalculiX decks for it.
// Usage: node mesh.mjs [FOLDER] [FINENESS]. Units are mm, tonne and s; the rotor's axis is z.
import { realpathSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const SECTORS = 24;
const [BORE, RIM, UNDERSIDE, ROOT, TIP] = [50, 150, 165, 170, 260];
/** Half-widths as shares of half a sector. */
const [BLADE, PLATFORM] = [0.1, 0.85];
const TWIST = Math.PI / 5;
/** The node at the middle of the blade's tip, and the one at the middle of its span, whatever the fineness. */
const [TIP_NODE, MIDSPAN_NODE] = [1, 2];

/** Grid lines through `edges`, with the given numbers of elements between them and a line for mid-side nodes. */
function gridLines(edges, elements) {
  const between = (count, i) =>
    Array.from(
      { length: 2 * count },
      (_, step) => edges[i] + ((edges[i + 1] - edges[i]) * step) / (2 * count),
    );
  return [...elements.flatMap(between), edges.at(-1)];
}

/** `across` and `along` run from -1 to 1, around the rotor and along its axis. */
function position(radius, across, along) {
  const halfThickness = radius >= RIM ? 13 : 4 + 9 * ((radius - BORE) / (RIM - BORE)) ** 4;
  const angle = (across * Math.PI) / SECTORS;
  const base = Math.min(radius, ROOT);
  const [y, z] = [base * Math.sin(angle), along * halfThickness];
  const twist = (TWIST * (radius - base)) / (TIP - ROOT);
  return [
    base * Math.cos(angle) + radius - base,
    y * Math.cos(twist) - z * Math.sin(twist),
    y * Math.sin(twist) + z * Math.cos(twist),
  ];
}

const isSolid = (radius, across) =>
  radius < RIM || Math.abs(across) < (radius > UNDERSIDE && radius < ROOT ? PLATFORM : BLADE);

/** Grid steps from a brick's first corner to each of its nodes, in CalculiX's order. */
const BRICK = "000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 001 201 221 021"
  .split(" ")
  .map((steps) => [...steps].map(Number));

function meshSector(fineness) {
  const scaled = (counts) => counts.map((count) => Math.max(1, Math.round(count * fineness)));
  const radii = gridLines([BORE, RIM, UNDERSIDE, ROOT, (ROOT + TIP) / 2, TIP], scaled([19, 4, 2, 12, 12]));
  const across = gridLines(
    [-1, -PLATFORM, -BLADE, 0, BLADE, PLATFORM, 1],
    scaled([0.7, 2.2, 0.8, 0.8, 2.2, 0.7]),
  );
  const along = gridLines([-1, 0, 1], scaled([3, 3]));
  const nodes = new Map();
  function nodeAt(i, j, k) {
    const key = `${i} ${j} ${k}`;
    if (!nodes.has(key)) nodes.set(key, { number: nodes.size + 1, at: [radii[i], across[j], along[k]] });
    return nodes.get(key).number;
  }
  for (const radius of [TIP, (ROOT + TIP) / 2])
    nodeAt(radii.indexOf(radius), across.indexOf(0), along.indexOf(0));
  const bricks = [];
  for (let i = 0; i + 1 < radii.length; i += 2) {
    for (let j = 0; j + 1 < across.length; j += 2) {
      for (let k = 0; k + 1 < along.length && isSolid(radii[i + 1], across[j + 1]); k += 2) {
        bricks.push(BRICK.map(([a, b, c]) => nodeAt(i + a, j + b, k + c)));
      }
    }
  }
  return { nodes: [...nodes.values()], bricks };
}

function meshDeck({ nodes, bricks }) {
  const set = (name, test) => [
    `*NSET, NSET=${name}`,
    ...nodes.filter(({ at, number }) => test(...at, number)).map(({ number }) => `${number},`),
  ];
  return [
    "*NODE, NSET=NALL",
    ...nodes.map(({ number, at }) =>
      [number, ...position(...at).map((value) => value.toFixed(10))].join(", "),
    ),
    "*ELEMENT, TYPE=C3D20, ELSET=EALL",
    ...bricks.map((brick, i) => `${i + 1}, ${brick.slice(0, 15).join(", ")},\n${brick.slice(15).join(", ")}`),
    ...set("BORE", (radius) => radius === BORE),
    ...set("LEFT", (radius, across) => across === -1 && radius > BORE),
    ...set("RIGHT", (radius, across) => across === 1 && radius > BORE),
    ...set(
      "PLATFORM",
      (radius, across) => radius >= UNDERSIDE && radius <= ROOT && Math.abs(across) === PLATFORM,
    ),
    ...set("PROBES", (...[, , , number]) => number === TIP_NODE || number === MIDSPAN_NODE),
    ...["*MATERIAL, NAME=STEEL", "*ELASTIC", "210000, 0.3", "*DENSITY", "7.85e-9"],
    ...["*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL", "*BOUNDARY", "BORE, 1, 3"],
  ];
}

/** CalculiX lists each frequency of a cyclic structure twice. */
function cyclicDeck(nodalDiameters, families) {
  return [
    "*INCLUDE, INPUT=mesh.inp",
    ...["LEFT", "RIGHT"].flatMap((side) => [`*SURFACE, NAME=${side}FACE, TYPE=NODE`, side]),
    ...["*TIE, NAME=CUT, CYCLIC SYMMETRY", "RIGHTFACE, LEFTFACE"],
    ...[`*CYCLIC SYMMETRY MODEL, N=${SECTORS}, TIE=CUT`, "0, 0, 0, 0, 0, 1"],
    ...nodalDiameters.flatMap((diameter) => [
      ...["*STEP", "*FREQUENCY", `${2 * families}`],
      ...[`*SELECT CYCLIC SYMMETRY MODES, NMIN=${diameter}, NMAX=${diameter}`, "*END STEP"],
    ]),
  ];
}

/** Writes mesh.inp; export.inp, which stores the matrices; and cyclic.inp, for CalculiX's own frequencies. */
export function writeDecks(folder, { fineness = 1, nodalDiameters = [0, 2, 5, 12], families = 4 } = {}) {
  const mesh = meshSector(fineness);
  const decks = {
    mesh: meshDeck(mesh),
    export: ["*INCLUDE, INPUT=mesh.inp", "*STEP", "*FREQUENCY, SOLVER=MATRIXSTORAGE", "*END STEP"],
    cyclic: cyclicDeck(nodalDiameters, families),
  };
  for (const [name, lines] of Object.entries(decks))
    writeFileSync(join(folder, `${name}.inp`), `${lines.join("\n")}\n`);
  return mesh.nodes.length;
}

if (process.argv[1] && realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)) {
  const [folder = ".", fineness = 1] = process.argv.slice(2);
  console.log(
    `Wrote mesh.inp, export.inp and cyclic.inp: ${writeDecks(folder, { fineness: Number(fineness) })} nodes`,
  );
}
