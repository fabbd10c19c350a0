/** Isotropic and linearly elastic. */
export interface Material {
  /** Pa. */
  youngsModulus: number;
  poissonRatio: number;
  /** kg/m³. */
  density: number;
}
