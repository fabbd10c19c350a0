import { directionOf, nodalDiameterOf, type WaveDirection } from "../../src/structure/structure.js";

/** An angle in turns, as radians in (−π, π]. */
export function turnsToRadians(turns: number): number {
  return 2 * Math.PI * (turns - Math.ceil(turns - 0.5)) + 0;
}

const modulo = (value: number, count: number): number => ((value % count) + count) % count;

/** Magnet j, counted from 0, pulls with F·cos(ωt + phase[j]): a phase of −2π·EO·j/N, in (−π, π]. */
export function forcePhases(magnets: number, engineOrder: number): Float64Array {
  const order = modulo(engineOrder, magnets);
  return Float64Array.from({ length: magnets }, (_, j) =>
    turnsToRadians(modulo(-order * j, magnets) / magnets),
  );
}

export interface Wave {
  /** From 0 to N/2. */
  nodalDiameter: number;
  direction: WaveDirection;
}

/** The wave that N magnets make of an engine order: above N/2 it aliases, and runs the other way. */
export function aliasedWave(magnets: number, engineOrder: number): Wave {
  return {
    nodalDiameter: nodalDiameterOf(engineOrder, magnets),
    direction: directionOf(engineOrder, magnets),
  };
}

/** The share, 0 to 1, of the summed squares of one phasor per blade that lies in the wave of an engine order. */
export function wavePurity(re: ArrayLike<number>, im: ArrayLike<number>, engineOrder: number): number {
  let [alongRe, alongIm, total] = [0, 0, 0];
  forcePhases(re.length, engineOrder).forEach((phase, j) => {
    alongRe += re[j] * Math.cos(phase) + im[j] * Math.sin(phase);
    alongIm += im[j] * Math.cos(phase) - re[j] * Math.sin(phase);
    total += re[j] ** 2 + im[j] ** 2;
  });
  return total > 0 ? Math.min(1, (alongRe ** 2 + alongIm ** 2) / (re.length * total)) : 0;
}
