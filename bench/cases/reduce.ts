// A sector of just over 75,000 degrees of freedom, the size of Petrov and Ewins's. `reduce` reads CalculiX's export and
// writes the model for one complex nodal diameter, and CalculiX finds as many distinct modes of that diameter.
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { packageFile } from "../../pipelines/files.js";
import { reduce } from "../../pipelines/reduce/reduce.js";
import type { Figure } from "../measure.js";

const [FINENESS, MODES, NODAL_DIAMETER] = [1.72, 20, 5];
const WORK = `reduce 75,000 DOFs to ${MODES} modes`;

/** Seconds that CalculiX takes for a deck, on one thread like `reduce`. Undefined if that is over `mostSeconds`. */
function calculix(folder: string, deck: string, mostSeconds?: number): number | undefined {
  const start = performance.now();
  const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
  const timeout = mostSeconds && Math.ceil(1000 * mostSeconds);
  const { status, error } = spawnSync("ccx", [deck], { cwd: folder, env, stdio: "ignore", timeout });
  if ((error as NodeJS.ErrnoException | undefined)?.code === "ETIMEDOUT") return undefined;
  if (status !== 0) throw new Error(`ccx ${deck} exited with ${status}`);
  return (performance.now() - start) / 1000;
}

async function measure(folder: string): Promise<Figure[]> {
  const { writeDecks } = (await import(pathToFileURL(packageFile("examples/fe-sector/mesh.mjs")).href)) as {
    writeDecks(folder: string, options: object): number;
  };
  writeDecks(folder, { fineness: FINENESS, nodalDiameters: [NODAL_DIAMETER], families: MODES });
  copyFileSync(packageFile("examples/fe-sector/sector.yaml"), join(folder, "sector.yaml"));
  calculix(folder, "export");
  const start = performance.now();
  const { fullDofs, masters } = await reduce(join(folder, "sector.yaml"), {
    out: join(folder, "reduced.yaml"),
    masters: ["PROBES"],
    modes: MODES,
    nodalDiameters: [NODAL_DIAMETER],
  });
  const own = (performance.now() - start) / 1000;
  // CalculiX may need a quarter of an hour, and the target is decided long before.
  const theirs = calculix(folder, "cyclic", own);
  const times =
    theirs === undefined
      ? `an upper bound: CalculiX was stopped, unfinished, after our ${own.toFixed(0)} s`
      : `${own.toFixed(0)} and ${theirs.toFixed(0)} s`;
  return [
    {
      work: WORK,
      value: own / (theirs ?? own),
      unit: "× CalculiX's time",
      atMost: 3,
      note: `${times}; ${fullDofs} DOFs, ${masters.length} masters, with reading and the frequency check`,
    },
    { work: "its peak memory", value: (process.resourceUsage().maxRSS * 1024) / 1e9, unit: "GB", atMost: 4 },
  ];
}

export async function run(): Promise<Figure[]> {
  if (spawnSync("ccx", ["-v"]).error) {
    return [{ work: WORK, value: NaN, unit: "", atMost: 3, note: "CalculiX (ccx) is not installed" }];
  }
  const folder = mkdtempSync(join(tmpdir(), "octorig-"));
  try {
    return await measure(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
