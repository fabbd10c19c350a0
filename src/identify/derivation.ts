import type { Signal, Spectrum } from "../formats/measurements.js";
import type { Sweep } from "../sweep.js";
import type { Averaging } from "./broadband-recording.js";
import type { Band } from "./peak-search.js";
import type { RingDownResult } from "./ring-down.js";
import type { CheckedSignal, SinePass } from "./sine-recording.js";

/** How a sweep or spectrum was worked out from time signals. */
export interface Derivation {
  method: "stepped" | "swept" | "periodic" | "hammer" | "random" | "decay";
  averaging?: Averaging;
  /** Of averaged blocks: per point, the relative standard deviation of the amplitude. */
  scatter?: Float64Array;
  /** Of the spectrum of a decay: where its modes lie. */
  bands?: Band[];
  /** Of a blow: the bands through which a frequency moves as the motion dies away. */
  drifting?: Band[];
}

/** What time signals add to a set of measurements. */
export interface FromRecordings {
  sweeps: (Sweep & { derivation?: Derivation })[];
  spectra: (Spectrum & { derivation?: Derivation })[];
  decays: RingDownResult[];
  notes: string[];
}

export type ResponseSignal = Signal & CheckedSignal;

export function passName(name: string, passes: readonly SinePass[], k: number): string {
  const { frequencyHz } = passes[k];
  const direction = frequencyHz[frequencyHz.length - 1] < frequencyHz[0] ? "down" : "up";
  return passes.length > 1 ? `${name}, pass ${k + 1} ${direction}` : name;
}
