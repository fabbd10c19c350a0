import type { Backbone } from "../../src/backbone.js";
import { lacksLevel } from "../../src/calibrate/data/match-sweep.js";
import type { FromRecordings } from "../../src/identify/derivation.js";
import type { Model } from "../../src/model/model.js";
import type { Sweep } from "../../src/sweep.js";

/** The sweeps without those from time signals that a calibration cannot use. `notes` say why. */
export function usableSweeps(
  all: FromRecordings["sweeps"],
  backbones: readonly Backbone[],
  model: Model,
): { sweeps: Sweep[]; notes: string[] } {
  const notes: string[] = [];
  const sweeps = all.filter((sweep) => {
    const { name, derivation, frequencyHz } = sweep;
    if (!derivation) return true;
    const ringsDown = backbones.some((backbone) => backbone.name === name);
    const instead = ringsDown ? "Its ring-down is used." : "Use a stepped sine, a slow sweep or a ring-down.";
    if (lacksLevel(sweep, model)) {
      notes.push(
        `${name}: its frequency response is left out. A blow, a multisine or noise has no single amplitude, and a model with contacts needs one. ${instead}`,
      );
      return false;
    }
    if (!ringsDown || all.length > 1 || frequencyHz.length > 1) return true;
    notes.push(
      `${name}: the steady point before the drive stops is left out, since one point cannot show its noise. ${instead}`,
    );
    return false;
  });
  return { sweeps, notes };
}
