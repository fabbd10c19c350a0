/** What a response measures. Its SI unit is m, m/s or m/s². */
export type Quantity = "displacement" | "velocity" | "acceleration";

/** Settings that hold for a whole sweep. One that a model names as a parameter sets that parameter. */
export interface Conditions {
  /** Negative for a backward wave. */
  engineOrder?: number;
  deadWeightKg?: number;
  [name: string]: number | undefined;
}

/** The response at one place: first harmonic, zero to peak, SI, one entry per point. NaN where there is no value. */
export interface Channel {
  /** Blades are `blade-1` to `blade-N`. */
  name: string;
  re: Float64Array;
  im: Float64Array;
}

/** The one measurement type: drivers, importers and the solver all produce it. */
export interface Sweep {
  name: string;
  quantity: Quantity;
  /** In the order measured, which gives the direction of the sweep. */
  frequencyHz: Float64Array;
  /** Zero to peak, per point. Phases are relative to this force; on a bladed disk, to the force on blade 1. */
  forceN: Float64Array;
  channels: Channel[];
  conditions: Conditions;
  /** The source had no phase: `re` holds the magnitude and `im` is zero. */
  magnitudeOnly?: boolean;
  /** The source gave response over force but not the force: `forceN` is 1 and says nothing of the level. */
  forceUnknown?: boolean;
  /** Of a swept sine. */
  sweepRateHzPerSecond?: number;
  /** Per point, why it is doubtful, such as `overload`. Empty for a sound point. */
  flags?: string[][];
  /** The values come from a simulation, not from hardware. */
  simulated?: boolean;
}

export const QUANTITY_UNITS: Readonly<Record<Quantity, string>> = {
  displacement: "m",
  velocity: "m/s",
  acceleration: "m/s²",
};

/** The factor (iω)ⁿ that turns a displacement into `quantity`, as [re, im]. */
export function fromDisplacement(quantity: Quantity, frequencyHz: number): [number, number] {
  const omega = 2 * Math.PI * frequencyHz;
  if (quantity === "displacement") return [1, 0];
  return quantity === "velocity" ? [0, omega] : [-omega * omega, 0];
}

/** The channel name of a blade counted from 0. */
export function bladeChannel(blade: number): string {
  return `blade-${blade + 1}`;
}
