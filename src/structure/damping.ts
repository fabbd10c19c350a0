/** The forms of damping that act mode by mode. A damping matrix is part of the structure instead. */
export interface ModalDamping {
  modalRatio?: number;
  rayleigh?: { ratio: number; atHz: readonly [number, number] };
  lossFactor?: number;
}

/** The viscous coefficient 2ζω of a mass-normalised mode whose eigenvalue is ω². */
export function modalViscosity({ modalRatio = 0, rayleigh }: ModalDamping, eigenvalue: number): number {
  if (!rayleigh) return 2 * modalRatio * Math.sqrt(eigenvalue);
  const [low, high] = rayleigh.atHz.map((hz) => 2 * Math.PI * hz);
  return (2 * rayleigh.ratio * (low * high + eigenvalue)) / (low + high);
}
