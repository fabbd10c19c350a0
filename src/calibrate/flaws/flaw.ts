import type { Model } from "../../model/model.js";
import type { BackboneObservation, Observation, SweepObservation } from "../data/observation.js";
import type { FLAW_NAMES } from "../study-schema.js";
import type { FittedStructure } from "./fitted-structure.js";

export type FlawName = (typeof FLAW_NAMES)[number];

/**
 * One way in which a solve can differ from its model. The amount of the force, the sensor or a parameter is the
 * logarithm of its factor, a delay is in milliseconds and a phase in radians. The others are relative changes.
 */
export type Change =
  | {
      kind:
        "force" | "sensor" | "delay" | "phase" | "frequency" | "higher-modes" | "all-blades" | "microslip";
    }
  | { kind: "channel"; output: number }
  | { kind: "decay-damping" | "decay-frequency" }
  | { kind: "ripple"; part: "gain" | "phase"; knot: number; knotsHz: readonly number[] }
  | { kind: "parameter"; name: string }
  | { kind: "magnet-gain" | "magnet-phase" | "blade"; sector: number }
  | { kind: "contact"; name: string; sector: number };

/** What one coordinate of the search changes in an observation, if anything. `weight` multiplies it. */
export type Effect = (observation: Observation) => (Change & { weight?: number }) | undefined;

/** Coordinates of one kind, such as the phases of all the magnets. Each has a normal prior around 0. */
export interface Part {
  name: string;
  /** The prior's standard deviation. */
  size: number;
  /** The search keeps each coordinate within ± this. */
  reach: number;
  /** Their mean is left to another unknown. */
  zeroMean?: boolean;
  /** One that is far off says nothing of the others. */
  apart?: boolean;
  effects: Effect[];
}

/** What a flaw may know of the study. */
export interface Setup {
  model: Model;
  /** The names of the parameters that are fitted. */
  fitted: readonly string[];
  /** Those of them that are a contact's stiffness or friction. */
  contactParameters: readonly { name: string; isFriction: boolean }[];
  fitsStructure: FittedStructure;
  sweeps: readonly SweepObservation[];
  predicted: readonly SweepObservation[];
  backbones: readonly BackboneObservation[];
  /** Of the model, each sector's apart. */
  outputNames: readonly string[];
  sectors: number;
  mountings: number;
  /** The blades' deviations are sought, from sweeps of the bare disk. */
  seeksPattern: boolean;
  magnetsCalibrated: boolean;
}

/** A part with the values found for it. */
export interface FoundPart {
  name: string;
  values: number[];
}

/** A flaw as it was found. */
export interface Description {
  /** In the unit of its usual size. */
  size: number;
  text: string;
  /** In place of the flaw's own, where this case calls for another. */
  remedy?: string;
  /** How much of other flaws follows from it, as a dead magnet lowers the mean force. */
  brings?: Partial<Record<string, number>>;
}

/** A way in which real rigs differ from their models. Calibration knows no more of a flaw than this. */
export interface Flaw {
  /** Its key in a study and in a budget. */
  name: string;
  /** It makes the sectors differ, so the whole wheel must be solved. */
  perSector?: boolean;
  /** Every rig has it. It is fitted along with any other flaw, and is never a cause. */
  background?: boolean;
  /** It changes the blades, so the model must be one of a whole wheel. */
  onBlades?: boolean;
  /** Errors of the solver can pass for this much of it, and less is never a cause. */
  solverError?: number;
  /** A more usual flaw, from which many tests cannot tell it. */
  resembles?: FlawName;
  /** Its standard deviation where the study gives none. */
  usualSize(setup: Setup): number;
  /** None where it cannot act on this study. */
  parts(setup: Setup, size: number): Part[];
  describe(found: readonly FoundPart[], setup: Setup): Description;
  /** What the user can do about it, as a sentence. */
  remedy: string;
}

/** A flaw as one study allows for it. */
export interface Allowance {
  flaw: Flaw;
  /** The standard deviation that it was given. */
  size: number;
  parts: Part[];
  /** Unless it says so, a flaw is fitted where the data show it. */
  fitted?: "always" | "never";
  /** Another flaw acts exactly as it does, so the data cannot narrow it. */
  keepsPrior?: boolean;
}

/** The effect of a change that every sweep has alike. */
export const onSweeps =
  (change: Change): Effect =>
  ({ kind }) =>
    kind === "sweep" ? change : undefined;

export const perSector = ({ sectors }: Setup, effect: (sector: number) => Effect): Effect[] =>
  Array.from({ length: sectors }, (_, sector) => effect(sector));
