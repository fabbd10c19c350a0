import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../../../support/command.js";
import { STEEL } from "../../../support/wheels.js";

const [RINGS, SPOKES, THICKNESS] = [4, 20, 0.001];
/** The nodes of a 20-node brick, in half steps along radius, angle and axis. */
const BRICK = "000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 001 201 221 021".split(" ");

/** The lowest in-plane frequencies of a thin spinning steel disk held at its bore, from CalculiX's bricks, Hz. */
export function solidDiskHz(ccx: string, bore: number, rim: number, rpm: number, count: number): number[] {
  const nodes = new Map<number, { line: string; ring: number; layer: number }>();
  const bricks = Array.from({ length: RINGS * SPOKES }, (_, brick) => {
    const ids = BRICK.map(([dr, da, dz]) => {
      const [ring, layer] = [2 * (brick % RINGS) + Number(dr), Number(dz)];
      const spoke = (2 * Math.floor(brick / RINGS) + Number(da)) % (2 * SPOKES);
      const [r, angle] = [bore * (rim / bore) ** (ring / (2 * RINGS)), (Math.PI * spoke) / SPOKES];
      const place = [r * Math.cos(angle), r * Math.sin(angle), (layer * THICKNESS) / 2];
      const id = 1 + layer + 3 * (ring + (2 * RINGS + 1) * spoke);
      nodes.set(id, { line: [id, ...place.map((x) => x.toFixed(10))].join(), ring, layer });
      return id;
    });
    return `${brick + 1},${ids.slice(0, 15).join()},\n${ids.slice(15).join()}`;
  });
  const held = [...nodes].flatMap(([id, { ring, layer }]) => [
    ...(ring === 0 ? [`${id},1,2`] : []),
    ...(layer === 0 ? [`${id},3,3`] : []),
  ]);
  const deck = [
    ["*NODE,NSET=NALL", ...[...nodes.values()].map(({ line }) => line)],
    ["*ELEMENT,TYPE=C3D20R,ELSET=EALL", ...bricks, "*BOUNDARY", ...held],
    ["*MATERIAL,NAME=STEEL", "*ELASTIC", `${STEEL.youngsModulus},${STEEL.poissonRatio}`],
    ["*DENSITY", STEEL.density, "*SOLID SECTION,ELSET=EALL,MATERIAL=STEEL"],
    [
      "*STEP",
      "*STATIC",
      "*DLOAD",
      `EALL,CENTRIF,${(((rpm * Math.PI) / 30) ** 2).toFixed(2)},0,0,0,0,0,1`,
      "*END STEP",
    ],
    ["*STEP,PERTURBATION", "*FREQUENCY,STORAGE=YES", 30, "*END STEP"],
    ["*STEP,PERTURBATION", "*COMPLEX FREQUENCY,CORIOLIS", 30, "*END STEP", ""],
  ];
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "disk.inp"), deck.flat().join("\n"));
  execFileSync(ccx, ["disk"], { cwd, stdio: "ignore" });
  const tables = readFileSync(join(cwd, "disk.dat"), "utf8").split("E I G E N V A L U E   O U T P U T");
  const rows = tables[2].split("\n").map((line) => line.trim().split(/\s+/).map(Number));
  return rows
    .filter((row) => row.length === 4 && row.every(Number.isFinite))
    .map((row) => row[2])
    .slice(0, count);
}
