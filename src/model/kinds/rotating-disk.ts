import { z } from "zod";
import { condense } from "../../structure/rotating/condensation.js";
import { atSpeed, type RotatingSector, rotatingSector } from "../../structure/rotating/rotating-sector.js";
import { ModelFault, numeric, type Resolved } from "../numeric.js";
import {
  bladedDiskSchema,
  locateOnBlade,
  moment,
  type PlatformedStructure,
  wheelGeometry,
} from "./bladed-disk.js";

const modeCount = z.int().min(0).max(200);

export const rotatingDiskSchema = bladedDiskSchema
  .omit({ mistuning: true })
  .extend({
    kind: z.literal("rotating-disk"),
    rpm: numeric({ range: "non-negative", unit: "rpm" }).describe(
      "The speed. Make it a parameter called rpm, so that measurements and the Campbell diagram can set it.",
    ),
    shroud: z
      .strictObject({
        mass: numeric({ range: "non-negative", unit: "kg" }).describe("kg."),
        inertia: z
          .tuple([moment, moment, moment])
          .describe("About the radial, tangential and axial directions, kg·m²."),
      })
      .optional()
      .describe("A rigid body centred on each blade's tip."),
    condensation: z
      .strictObject({
        diskModes: modeCount.default(2).describe("Per nodal diameter, with the blades' roots held."),
        bladeModes: modeCount.default(8).describe("With the blade's root, platform and shroud held."),
      })
      .optional()
      .describe("Keeps a few modes of the disk and of the blade. Without it, the whole sector is solved."),
  })
  .describe("A spinning wheel by its dimensions: a disk, beam blades, and rigid platforms and shrouds.");

type Entry = Resolved<z.infer<typeof rotatingDiskSchema>>;

function buildSector(entry: Entry): RotatingSector {
  const { shroud = { mass: 0, inertia: [0, 0, 0] }, platform, condensation } = entry;
  const [plate, blade] = wheelGeometry(entry);
  const full = rotatingSector(plate, { ...blade, shroud });
  const sections = platform ? [platform.at, 1] : [1];
  return condensation ? condense(full, { ...condensation, sections }) : full;
}

/** The sector last built. It holds for every speed, so a Campbell diagram builds it once. */
let last: { key: string; sector: RotatingSector } | undefined;

/** A hoop strain far past that at which any metal bursts. */
const MOST_STRAIN = 0.1;

export function buildRotatingDisk(entry: Entry): PlatformedStructure {
  const { rpm, sectors, disk, blade, platform, shroud, material } = entry;
  const key = JSON.stringify({ ...entry, rpm: 0, damping: 0 });
  if (last?.key !== key) last = { key, sector: buildSector(entry) };
  const { sector } = last;
  const rimSpeed = (rpm * Math.PI * disk.outerRadius) / 30;
  if (material.density * rimSpeed ** 2 > MOST_STRAIN * material.youngsModulus) {
    throw new ModelFault(
      ["rpm"],
      `${rpm} rpm moves the rim at ${Math.round(rimSpeed)} m/s, which would burst the disk`,
    );
  }
  return {
    size: sector.size,
    sectors,
    rpm,
    matrices: (wave) => atSpeed(sector.matrices(wave), rpm),
    locate: (name) => locateOnBlade(name, sector, entry),
    platformRadius: platform && disk.outerRadius + platform.at * blade.length,
    shroudRadius: shroud && disk.outerRadius + blade.length,
  };
}
