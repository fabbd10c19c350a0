/**
 * A magnet only attracts: F = k·(b + a·cos φ)² = k·(b² + a²/2) + 2kba·cos φ + (k·a²/2)·cos 2φ.
 * The signal may be a current or a voltage, so long as k, a and b agree.
 */
export interface MagnetLaw {
  /** k: newtons per squared unit of the signal. */
  constant: number;
  /** b: 0 for an unbiased magnet. */
  bias: number;
}

/** The multiple of the coil's frequency and phase at which the wanted force acts. */
export function forceHarmonic(bias: number): 1 | 2 {
  return bias === 0 ? 2 : 1;
}

/** The amplitude a of the coil signal that gives a force, both zero to peak. */
export function coilAmplitude({ constant, bias }: MagnetLaw, forceN: number): number {
  return bias === 0 ? Math.sqrt((2 * forceN) / constant) : forceN / (2 * constant * bias);
}

/** The inverse of `coilAmplitude`. */
export function forceAmplitude({ constant, bias }: MagnetLaw, amplitude: number): number {
  return bias === 0 ? (constant * amplitude ** 2) / 2 : 2 * constant * bias * amplitude;
}

/** What a magnet gives beside the wanted force: a steady pull and, with a bias, a force at twice the frequency. */
export function unwantedForces(
  law: MagnetLaw,
  amplitude: number,
): { meanN: number; secondHarmonicN: number } {
  const squared = (law.constant * amplitude ** 2) / 2;
  return { meanN: law.constant * law.bias ** 2 + squared, secondHarmonicN: law.bias === 0 ? 0 : squared };
}
