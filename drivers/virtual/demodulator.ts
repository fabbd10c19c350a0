import type { Phasors } from "../instruments.js";

/** Fits mean + re·cos φ − im·sin φ to each channel by least squares, so a window need not hold whole cycles. */
export class Demodulator {
  private readonly total: Float64Array;
  private readonly onCos: Float64Array;
  private readonly onSin: Float64Array;
  /** The sums of 1, c, s, c², s² and c·s. */
  private readonly basis = new Float64Array(6);

  /** `signal` is read afresh at every `add`. φ is `harmonic` times the reference angle. */
  constructor(
    private readonly signal: Float64Array,
    readonly harmonic: number,
  ) {
    this.total = new Float64Array(signal.length);
    this.onCos = new Float64Array(signal.length);
    this.onSin = new Float64Array(signal.length);
  }

  add(referenceCos: number, referenceSin: number): void {
    const { signal, total, onCos, onSin, basis } = this;
    let cos = referenceCos;
    let sin = referenceSin;
    for (let h = 1; h < this.harmonic; h++) {
      const turned = cos * referenceCos - sin * referenceSin;
      sin = sin * referenceCos + cos * referenceSin;
      cos = turned;
    }
    basis[0] += 1;
    basis[1] += cos;
    basis[2] += sin;
    basis[3] += cos * cos;
    basis[4] += sin * sin;
    basis[5] += cos * sin;
    for (let j = 0; j < signal.length; j++) {
      total[j] += signal[j];
      onCos[j] += signal[j] * cos;
      onSin[j] += signal[j] * sin;
    }
  }

  result(): Phasors {
    const [n, c, s, ...squares] = this.basis;
    const [cc, ss, cs] = [squares[0] - (c * c) / n, squares[1] - (s * s) / n, squares[2] - (c * s) / n];
    const determinant = cc * ss - cs * cs;
    const onCos = this.onCos.map((sum, j) => sum - (this.total[j] * c) / n);
    const onSin = this.onSin.map((sum, j) => sum - (this.total[j] * s) / n);
    const solve = (value: number): number => (determinant > 0 ? value / determinant : 0);
    return {
      re: onCos.map((sum, j) => solve(ss * sum - cs * onSin[j])),
      im: onSin.map((sum, j) => solve(cs * onCos[j] - cc * sum)),
    };
  }
}
