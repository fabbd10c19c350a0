import type { Channel, Conditions, Sweep } from "../../sweep.js";
import { axisValues, type Curve, type CurveKind, type SignalQuantity } from "../curve.js";
import type { Measurements, Recording, Spectrum } from "../measurements.js";
import { siUnit } from "../units.js";

/** Channels against frequency, of whatever kind, in the one shape that the writers take. */
export interface FrequencySet extends Pick<Sweep, "flags" | "simulated" | "sweepRateHzPerSecond"> {
  name: string;
  kind: CurveKind;
  quantity: SignalQuantity;
  unit: string;
  frequencyHz: Float64Array;
  /** Only with the kind `response`. */
  forceN?: Float64Array;
  channels: Channel[];
  complex: boolean;
  conditions: Conditions;
}

/** Every program reads `m/s^2`, whatever its code page. */
export const asciiUnit = (unit: string): string =>
  unit.replaceAll("²", "^2").replaceAll("√Hz", "sqrt(Hz)").replace(/[µμ]/g, "u");

function ofSweep(sweep: Sweep): FrequencySet {
  const { forceUnknown, forceN, quantity } = sweep;
  const kind = forceUnknown ? "frf" : "response";
  const unit = siUnit(quantity, forceUnknown);
  return { ...sweep, kind, unit, forceN: forceUnknown ? undefined : forceN, complex: !sweep.magnitudeOnly };
}

function ofSpectrum(spectrum: Spectrum): FrequencySet {
  return {
    ...spectrum,
    kind: spectrum.kind === "power" ? "power-spectrum" : "spectrum",
    complex: !spectrum.magnitudeOnly,
  };
}

function ofCoherence(curve: Curve): FrequencySet {
  const { name, re, channel, conditions } = curve;
  const channels = [{ name: channel || "response", re, im: new Float64Array(re.length) }];
  return {
    name,
    kind: "coherence",
    quantity: "other",
    unit: "1",
    frequencyHz: axisValues(curve),
    channels,
    complex: false,
    conditions,
  };
}

export function frequencySets({
  sweeps,
  spectra,
  others,
}: Pick<Measurements, "sweeps" | "spectra" | "others">): FrequencySet[] {
  const coherences = others.filter(({ kind }) => kind === "coherence").map(ofCoherence);
  return [...sweeps.map(ofSweep), ...spectra.map(ofSpectrum), ...coherences].map((set) => ({
    ...set,
    unit: asciiUnit(set.unit),
  }));
}

export function timesOf({ signals, startSeconds, sampleRateHz }: Recording): Float64Array {
  return signals[0].values.map((_, i) => startSeconds + i / sampleRateHz);
}

export function statedConditions(conditions: Conditions): [name: string, value: number][] {
  return Object.entries(conditions).filter((entry): entry is [string, number] => entry[1] !== undefined);
}
