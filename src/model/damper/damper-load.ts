import { allowablePressure, hertzPressure, lineStiffness } from "../../contact/line-contact.js";
import { seat } from "../../structure/damper/seating.js";
import { bothSides, type Face, type Side, type Sides } from "../../structure/damper/shapes.js";
import { ModelFault } from "../numeric.js";
import { type DamperEntry, onSide } from "./damper-schema.js";

/** m/s², as the Octopus rig's published loads take it. */
const GRAVITY = 9.81;

/** One side of a damper at rest, between rigid platforms and without friction. */
export interface SideAtRest {
  /** N. */
  normalForce: number;
  /** Of the whole side, N/m. */
  kn: number;
  /** Peak pressures of a line contact, Pa; null on a flat face. */
  hertz: {
    atNormalForce: number;
    /** If this side alone bore the whole load: Grossi's cautious check. */
    atWholeLoad: number;
    allowable: number;
    yields: boolean;
  } | null;
}

/** The radial force on the damper, N. */
export function radialLoad(
  entry: DamperEntry,
  mass: number,
  { centreRadius, rpm }: { centreRadius?: number; rpm?: number },
): number {
  const load = entry.load ?? (rpm === undefined ? undefined : { rpm });
  if (!load)
    throw new ModelFault([], "needs a `load`, such as {rpm: 3000}, since the structure has no speed");
  if ("force" in load) return load.force;
  if ("deadWeightKg" in load) return GRAVITY * load.deadWeightKg;
  if (centreRadius === undefined) {
    throw new ModelFault(
      ["load", "rpm"],
      "needs the damper's `centreRadius`, its distance from the rotor's axis",
    );
  }
  return mass * centreRadius * ((load.rpm * Math.PI) / 30) ** 2;
}

/** The normal force at each point, N. */
export function restForces(entry: DamperEntry, faces: Sides<Face>, load: number): Sides<number[]> {
  if (load === 0) {
    throw new ModelFault(
      entry.load ? ["load"] : [],
      (entry.load ? "is 0" : "the speed is 0") +
        ", so nothing holds the damper in equilibrium; for the bare structure, take the contacts as `free`",
    );
  }
  const shares = seat(
    faces,
    bothSides((side) => onSide(entry.mu ?? 0, side)),
  );
  if (shares) return bothSides((side) => shares[side].map((share) => share * load));
  if (entry.shape === "shroud") {
    throw new ModelFault(
      ["slopeDeg"],
      "the load tips the element over its faces: make it higher or narrower, or its slopes more alike",
    );
  }
  const [path, advice] =
    entry.shape === "points"
      ? [[], "The load acts along [1, 0, 0] at the centre of mass, and normals point into the platforms"]
      : [
          ["angleDeg"],
          "Each angle lies between the radial direction and a platform's normal, so from 0 to below 90°",
        ];
  throw new ModelFault(
    path,
    `its load cannot hold the damper in equilibrium: no contact forces within the friction cones balance it. ${advice}`,
  );
}

type SideStiffness = Exclude<DamperEntry["kn"], Sides<unknown>>;

function normalStiffness(
  entry: DamperEntry,
  side: Side,
  { line, area = 0 }: Face,
  normalForce: number,
): number {
  const kn = onSide<SideStiffness>(entry.kn, side);
  if (typeof kn === "number") return kn;
  if ("exponent" in kn) {
    // The slope of force against approach, at the contact stress of Kellner's eq. 17.
    return normalForce / (kn.exponent * kn.approachAt1MPa * (normalForce / area / 1e6) ** kn.exponent);
  }
  if (!line) {
    const remedy = entry.shape === "points" ? "give its `line`" : "give its kn as a number";
    throw new ModelFault(["kn"], `the ${side} side is not a line contact: ${remedy}`);
  }
  if (normalForce > 1e-6) return lineStiffness(kn.lineContact, line.length, normalForce);
  throw new ModelFault(["kn"], `the load does not press on the ${side} side, so it gives no stiffness there`);
}

export function sideAtRest(
  entry: DamperEntry,
  side: Side,
  face: Face,
  { load, forces }: { load: number; forces: readonly number[] },
): SideAtRest {
  const normalForce = forces.reduce((sum, force) => sum + force, 0);
  const kn = normalStiffness(entry, side, face, normalForce);
  const { line } = face;
  if (!line) return { normalForce, kn, hertz: null };
  const [atNormalForce, atWholeLoad] = [normalForce, load].map((force) =>
    hertzPressure(line, entry.material, force),
  );
  const allowable = allowablePressure(entry.material.yieldStrength);
  const yields = Math.max(atNormalForce, atWholeLoad) >= allowable;
  return { normalForce, kn, hertz: { atNormalForce, atWholeLoad, allowable, yields } };
}
