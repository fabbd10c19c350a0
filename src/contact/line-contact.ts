/** A cylinder on a plane. Lengths in m. */
export interface LineContact {
  radius: number;
  length: number;
}

/** Approach = factor·F^force / L^length for steel on steel, in mm and N (Grossi, eqs. 12.1.1 and 12.1.2). */
const APPROACH = {
  palmgren: { factor: 3.84e-5, force: 0.9, length: 0.8 },
  brandlein: { factor: 4.05e-5, force: 0.925, length: 0.85 },
};

export type LineFormula = keyof typeof APPROACH;

/** The slope of force against approach at a normal force, N/m (Grossi, eq. 12.2.1). It grows with the force. */
export function lineStiffness(formula: LineFormula, lengthMetres: number, forceN: number): number {
  const { factor, force, length } = APPROACH[formula];
  return (1e3 * (1e3 * lengthMetres) ** length * forceN ** (1 - force)) / (factor * force);
}

/** Hertz's peak pressure between two bodies of one material, Pa. */
export function hertzPressure(
  { radius, length }: LineContact,
  { youngsModulus, poissonRatio }: { youngsModulus: number; poissonRatio: number },
  forceN: number,
): number {
  const contactModulus = youngsModulus / (2 * (1 - poissonRatio ** 2));
  return Math.sqrt((forceN * contactModulus) / (Math.PI * length * radius));
}

/** The peak pressure at which a line contact starts to yield below its surface (Grossi, eq. 12.3.3). */
export const allowablePressure = (yieldStrength: number): number => 1.6 * yieldStrength;
