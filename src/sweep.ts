import { type Complex, complex } from "./numerics/complex.js";

/** What a response measures. Its SI unit is m, m/s or m/s². */
export type Quantity = "displacement" | "velocity" | "acceleration";

/** Settings that hold for a whole sweep. One that a model names as a parameter sets that parameter. */
export interface Conditions {
  /** Negative for a backward wave. */
  engineOrder?: number;
  deadWeightKg?: number;
  /** 0 with the dampers out, 1 with them in. */
  dampers?: number;
  [name: string]: number | undefined;
}

/** The values of the condition `dampers`, as files store them. */
export const Dampers = { out: 0, in: 1 } as const;

/** A place on the structure, as universal files name it. */
export interface Coordinate {
  /** The part of the structure, where its nodes are numbered apart from the others'. */
  component?: string;
  node: number;
  /** Such as `+Z` or `-RX`. Absent for a scalar. */
  direction?: string;
}

/** One term of Re Σ (re + i·im)·e^(i·order·θ), where the drive is cos θ. NaN where there is no value. */
export interface Harmonic {
  order: number;
  re: Float64Array;
  im: Float64Array;
  /** The source had no phase for it: `re` holds the magnitude and `im` is zero. */
  magnitudeOnly?: boolean;
}

/** The response at one place: first harmonic, zero to peak, SI, one entry per point. NaN where there is no value. */
export interface Channel {
  /** Blades are `blade-1` to `blade-N`. */
  name: string;
  re: Float64Array;
  im: Float64Array;
  /** Where it was measured, if the source says. */
  at?: Coordinate;
  /** Per point, why this channel is doubtful. Where present, it stands in place of the sweep's `flags`. */
  flags?: string[][];
  /** Those above the first that were measured, in its unit. Of a base-driven sweep: displacement over that of the base. */
  harmonics?: Harmonic[];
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
  /** What the rig kept constant along the sweep. Absent where the source does not say. */
  held?: "force" | "response" | "phase";
  /** A force, unless it says `base`: then the channels hold motion over the base's motion, without a unit, and `forceN` is 1. */
  drivenBy?: "force" | "base";
  /** Of a base-driven sweep: the base's displacement in metres, zero to peak, per point. Absent where the level is unknown. */
  baseDisplacement?: Float64Array;
  /** Of a base-driven sweep that lacks phase or magnitude: the channels are motion relative to the base. With both they are absolute. */
  relativeToBase?: boolean;
  /** The points follow one curve round its folds, so a frequency may have several responses, some of them unstable. */
  folded?: boolean;
  /** Where the force acted, or the base's motion was measured, if the source says. */
  reference?: Coordinate;
  /** The source had no phase: `re` holds the magnitude and `im` is zero. */
  magnitudeOnly?: boolean;
  /** The source had no magnitude: each value has the modulus 1. */
  phaseOnly?: boolean;
  /** The higher harmonics of the force or the base itself, over its first, where time signals show them. */
  driveHarmonics?: Harmonic[];
  /** The source gave response over force but not the force: `forceN` is 1 and says nothing of the level. */
  forceUnknown?: boolean;
  /** The forces were set with measured gains of the magnets. */
  magnetsCalibrated?: boolean;
  /** Of a swept sine. */
  sweepRateHzPerSecond?: number;
  /** Per point, why any channel is doubtful, such as `overload`. Empty for a sound point. */
  flags?: string[][];
  /** The values come from a simulation, not from hardware. */
  simulated?: boolean;
}

export const QUANTITY_UNITS: Readonly<Record<Quantity, string>> = {
  displacement: "m",
  velocity: "m/s",
  acceleration: "m/s²",
};

/** The factor (iω)ⁿ that turns a displacement into `quantity`. */
export function fromDisplacement(quantity: Quantity, frequencyHz: number): Complex {
  const omega = 2 * Math.PI * frequencyHz;
  if (quantity === "displacement") return complex(1);
  return quantity === "velocity" ? complex(0, omega) : complex(-omega * omega);
}

/** Whether the dampers were out. */
export function isBare({ conditions }: Pick<Sweep, "conditions">): boolean {
  return conditions.dampers === Dampers.out;
}

/** Alike for equal conditions, in whatever order a file lists them. */
export function conditionsKey(conditions: Conditions): string {
  return JSON.stringify(conditions, Object.keys(conditions).sort());
}

export function sameConditions(a: Conditions, b: Conditions): boolean {
  return [...Object.keys(a), ...Object.keys(b)].every((name) => a[name] === b[name]);
}

/** Why one channel is doubtful at one point. Empty for a sound value. */
export function flagsAt(sweep: Pick<Sweep, "flags">, channel: Channel, point: number): readonly string[] {
  return (channel.flags ?? sweep.flags)?.[point] ?? [];
}

/** The sweep at some of its points, in the order given. */
export function sweepAt(sweep: Sweep, points: readonly number[]): Sweep {
  const numbers = (values: Float64Array): Float64Array => Float64Array.from(points, (i) => values[i]);
  const flagsOf = ({ flags }: Pick<Sweep, "flags">): Pick<Sweep, "flags"> =>
    flags ? { flags: points.map((i) => flags[i]) } : {};
  const harmonicAt = (harmonic: Harmonic): Harmonic => ({
    ...harmonic,
    re: numbers(harmonic.re),
    im: numbers(harmonic.im),
  });
  return {
    ...sweep,
    ...(sweep.driveHarmonics && { driveHarmonics: sweep.driveHarmonics.map(harmonicAt) }),
    frequencyHz: numbers(sweep.frequencyHz),
    forceN: numbers(sweep.forceN),
    channels: sweep.channels.map((channel) => ({
      ...channel,
      re: numbers(channel.re),
      im: numbers(channel.im),
      ...flagsOf(channel),
      ...(channel.harmonics && { harmonics: channel.harmonics.map(harmonicAt) }),
    })),
    ...flagsOf(sweep),
    ...(sweep.baseDisplacement && { baseDisplacement: numbers(sweep.baseDisplacement) }),
  };
}

/** The channel name of a blade counted from 0. */
export function bladeChannel(blade: number): string {
  return `blade-${blade + 1}`;
}
