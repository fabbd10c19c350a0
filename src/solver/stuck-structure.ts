import type { HarmonicBasis } from "../contact/harmonic-basis.js";
import { interleaved, type Matrix, product, zeros } from "../numerics/matrix.js";
import { chooseReceptance } from "./choose-receptance.js";
import { type Receptance, setComplexDot } from "./receptance.js";
import type { ModalBlock, System } from "./system.js";

/** Which unknowns carry a force: the first `count` of `list`. */
export interface Loaded {
  list: Int32Array;
  count: number;
}

/**
 * The linear half of the balance: the structure with every contact stuck, at all harmonics of one frequency.
 * Vectors hold the terms of one unknown after another. A harmonic is worked out only when it is asked for.
 */
export class StuckStructure {
  frequencyHz = 0;
  forceN = 0;
  private readonly parts: { block: ModalBlock; receptance: Receptance; omega: number }[] = [];
  private readonly first: number;
  private readonly forces: Float64Array;
  private outputRows: Float64Array | undefined;
  private amplitudes: Float64Array | undefined;

  constructor(
    readonly system: System,
    readonly basis: HarmonicBasis,
  ) {
    this.first = basis.harmonics.indexOf(1);
    this.forces = new Float64Array(2 * (system.unknowns + 1));
  }

  /** The modes of the harmonic at `index` of the basis. */
  block(index: number): ModalBlock {
    if (!this.parts[index]) {
      const { stiffness } = this.system;
      const block = this.system.block(this.basis.harmonics[index]);
      const receptance = chooseReceptance(block, stiffness);
      this.parts[index] = { block, receptance, omega: NaN };
    }
    return this.parts[index].block;
  }

  receptance(index: number): Receptance {
    this.block(index);
    const part = this.parts[index];
    const omega = 2 * Math.PI * this.frequencyHz * this.basis.harmonics[index];
    if (part.omega !== omega) part.receptance.update((part.omega = omega));
    return part.receptance;
  }

  /** Writes the motion of the unknowns if nothing slipped. */
  respond(motion: Float64Array): void {
    const { unknowns } = this.system;
    const { terms, offsets } = this.basis;
    motion.fill(0);
    for (let index = 0; index <= this.first; index++) {
      const { matrix } = this.receptance(index);
      for (let row = 0; row < unknowns; row++) {
        const from = 2 * (row * (unknowns + 1) + unknowns);
        const to = row * terms + offsets[index];
        motion[to] = (index < this.first ? 1 : this.forceN) * matrix[from];
        if (index === this.first) motion[to + 1] = this.forceN * matrix[from + 1];
      }
    }
  }

  /** Takes from `motion` what `forces` on the loaded unknowns cause: at this frequency, or by receptances `kept` from another. */
  subtractResponse(
    motion: Float64Array,
    forces: Float64Array,
    { list, count }: Loaded,
    kept?: readonly Float64Array[],
  ): void {
    const { unknowns } = this.system;
    const { terms, offsets, harmonics } = this.basis;
    for (let index = 0; index < harmonics.length && count > 0; index++) {
      const matrix = kept?.[index] ?? this.receptance(index).matrix;
      const offset = offsets[index];
      const complex = harmonics[index] > 0;
      for (let row = 0; row < unknowns; row++) {
        let re = 0;
        let im = 0;
        for (let i = 0; i < count; i++) {
          const at = 2 * (row * (unknowns + 1) + list[i]);
          const forceRe = forces[list[i] * terms + offset];
          const forceIm = complex ? forces[list[i] * terms + offset + 1] : 0;
          re += matrix[at] * forceRe - matrix[at + 1] * forceIm;
          im += matrix[at] * forceIm + matrix[at + 1] * forceRe;
        }
        motion[row * terms + offset] -= re;
        if (complex) motion[row * terms + offset + 1] -= im;
      }
    }
  }

  /** The complex amplitude of each real mode at one harmonic, as a column, given the contacts' excess forces. */
  modalResponse(index: number, excess: Float64Array): Matrix {
    const { shapes } = this.receptance(index);
    const { rows, re, im } = zeros(shapes?.columns ?? this.block(index).eigenvalues.length, 1);
    const pairs = new Float64Array(2 * rows);
    this.ownResponse(index, excess, pairs);
    const own = {
      rows,
      columns: 1,
      re: re.map((_, i) => pairs[2 * i]),
      im: im.map((_, i) => pairs[2 * i + 1]),
    };
    return shapes ? product(shapes, own) : own;
  }

  private ownResponse(index: number, excess: Float64Array, amplitudes: Float64Array): void {
    const { unknowns } = this.system;
    const { terms, offsets, harmonics } = this.basis;
    const { forces } = this;
    for (let row = 0; row < unknowns; row++) {
      forces[2 * row] = -excess[row * terms + offsets[index]];
      forces[2 * row + 1] = harmonics[index] === 0 ? 0 : -excess[row * terms + offsets[index] + 1];
    }
    forces[2 * unknowns] = harmonics[index] === 0 ? 1 : this.forceN;
    this.receptance(index).modalResponse(forces, amplitudes);
  }

  /** Writes the first-harmonic displacement of each output, as pairs. */
  outputs(excess: Float64Array, displacements: Float64Array): void {
    const { shapes } = this.receptance(this.first);
    const modes = shapes?.columns ?? this.block(this.first).eigenvalues.length;
    this.outputRows ??= interleaved(
      shapes ? product(this.system.outputRows(), shapes) : this.system.outputRows(),
    );
    this.amplitudes ??= new Float64Array(2 * modes);
    this.ownResponse(this.first, excess, this.amplitudes);
    for (let row = 0; 2 * row < displacements.length; row++) {
      setComplexDot(displacements, row, this.outputRows, row * modes, this.amplitudes, modes);
    }
  }
}
