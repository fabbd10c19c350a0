import type { Drive } from "../instruments.js";
import { type Gain, gainsAt, type MagnetGains } from "./magnet-gains.js";
import { coilAmplitude, forceAmplitude, forceHarmonic } from "./magnet-law.js";
import { forcePhases } from "./pattern.js";

/** What is known of a rig's magnets. Measured gains take the place of the nominal constant. */
export interface Magnets {
  count: number;
  newtonsPerVoltSquared: number;
  biasVolts: number;
  gains?: MagnetGains;
}

/** A travelling wave of force. */
export interface Forcing {
  frequencyHz: number;
  forceN: number;
  engineOrder: number;
  /** Energise this magnet alone, counted from 0. */
  only?: number;
}

function gainsOf({ count, newtonsPerVoltSquared, gains }: Magnets, frequencyHz: number): Gain[] {
  return gains
    ? gainsAt(gains, frequencyHz)
    : Array<Gain>(count).fill({ newtonsPerVoltSquared, phaseRad: 0 });
}

/** The coil signals that put the same force on every blade, in the phases of the wave. */
export function waveDrive(magnets: Magnets, { frequencyHz, forceN, engineOrder, only }: Forcing): Drive {
  const bias = magnets.biasVolts;
  const harmonic = forceHarmonic(bias);
  const gains = gainsOf(magnets, frequencyHz);
  return {
    frequencyHz: frequencyHz / harmonic,
    volts: Float64Array.from(gains, ({ newtonsPerVoltSquared: constant }, j) =>
      (only ?? j) === j ? coilAmplitude({ constant, bias }, forceN) : 0,
    ),
    phaseRad: forcePhases(magnets.count, engineOrder).map(
      (phase, j) => (phase - gains[j].phaseRad) / harmonic,
    ),
    biasVolts: bias,
  };
}

/** The highest voltage that any output reaches. */
export function peakVolts({ volts, biasVolts }: Drive): number {
  return Math.abs(biasVolts) + Math.max(...volts.map(Math.abs));
}

/** The largest force that every magnet can give, anywhere in a band, without passing `mostVolts`. */
export function reachableForce(magnets: Magnets, mostVolts: number, lowHz: number, highHz: number): number {
  const knots = magnets.gains?.frequenciesHz.filter((hz) => hz > lowHz && hz < highHz) ?? [];
  const constant = [lowHz, ...knots, highHz]
    .flatMap((hz) => gainsOf(magnets, hz))
    .reduce((least, gain) => Math.min(least, gain.newtonsPerVoltSquared), Infinity);
  return forceAmplitude({ constant, bias: magnets.biasVolts }, Math.max(0, mostVolts - magnets.biasVolts));
}
