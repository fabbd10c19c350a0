import type { HarmonicBasis } from "../../contact/harmonic-basis.js";
import { interleaved, type Matrix, product } from "../../numerics/matrix.js";
import { wheelModes } from "../../structure/mistuned-wheel.js";
import { baseDisplacement } from "../../structure/base-motion.js";
import { chooseReceptance } from "../receptance/choose-receptance.js";
import { type Group, type Loaded, selectLoaded } from "./loaded.js";
import {
  realModeResponse,
  type Receptance,
  type Remainder,
  setComplexDot,
} from "../receptance/receptance.js";
import { MovingBase } from "./moving-base.js";
import type { ModalBlock, System } from "./system.js";
import { paysBySector, WheelReceptance } from "../wheel/wheel-receptance.js";

const NONE: readonly number[] = [];

/** A receptance as it was at one frequency. */
export interface Kept {
  matrix: Float64Array;
  remainder?: Remainder;
}

/** One harmonic, with the angular frequency and the self-excitation that its receptance was last brought to. */
interface Part {
  receptance: Receptance;
  omega: number;
  xi: number;
  outputs?: { rows: Float64Array; amplitudes: Float64Array };
}

/**
 * The linear half of the balance: the structure with every contact stuck, at all harmonics of one frequency.
 * With Φ the modes at the contacts and k the stuck springs, harmonic h is condensed exactly to the receptance
 *
 *     H = Φ·(Λ + i·hω·C − (hω)² + Φᴴ·k·Φ)⁻¹·Φᴴ
 *
 * On a tuned wheel the modes are those of the wave h·EO, in one sector (Petrov, 2004).
 * Vectors hold the terms of one unknown after another. A harmonic is worked out only when it is asked for.
 */
export class StuckStructure {
  frequencyHz = 0;
  /** The level of the drive: a force, or else the base's motion in the quantity that the assembly names. */
  forceN = 0;
  /** ξ of a nonlinear mode, 1/s: the damping ξ·M is taken from the structure. */
  selfExcitation = 0;
  readonly base: MovingBase | undefined;
  private readonly blocks: ModalBlock[] = [];
  private readonly parts: Part[] = [];
  private readonly first: number;
  private readonly forces: Float64Array;
  private readonly moved: Float64Array;
  private readonly sectors: Group[];

  constructor(
    readonly system: System,
    readonly basis: HarmonicBasis,
    readonly bySector: boolean = paysBySector(system),
  ) {
    this.first = basis.harmonics.indexOf(1);
    this.forces = new Float64Array(2 * (system.unknowns + 1));
    this.moved = new Float64Array(2 * system.unknowns);
    this.sectors = this.groups();
    this.base = system.assembly.base && new MovingBase(system, basis, system.assembly.base);
  }

  /** The factor on the first harmonic's load. */
  get load(): number {
    return this.base ? (2 * Math.PI * this.frequencyHz) ** 2 * this.baseDisplacement : this.forceN;
  }

  get baseDisplacement(): number {
    return this.base ? baseDisplacement(this.base.motion, this.forceN, this.frequencyHz) : 0;
  }

  /** New groups with nothing loaded: one of all unknowns, or one for each sector. */
  groups(): Group[] {
    const length = this.bySector ? this.system.copies : 1;
    const size = this.system.unknowns / length;
    return Array.from({ length }, (_, i) => ({
      first: i * size,
      size,
      list: new Int32Array(size),
      count: 0,
    }));
  }

  /** The modes of the harmonic at `index` of the basis. */
  block(index: number): ModalBlock {
    return (this.blocks[index] ??= this.system.block(this.basis.harmonics[index]));
  }

  private newPart(index: number): Part {
    const { system } = this;
    const { structure } = system.assembly;
    const receptance =
      this.bySector && structure.mistuning
        ? new WheelReceptance(system, wheelModes(structure, structure.mistuning), this.basis.harmonics[index])
        : chooseReceptance(this.block(index), system.stiffness);
    return { receptance, omega: NaN, xi: 0 };
  }

  receptance(index: number): Receptance {
    const part = (this.parts[index] ??= this.newPart(index));
    const omega = 2 * Math.PI * this.frequencyHz * this.system.multipleOf(this.basis.harmonics[index]);
    if (part.omega !== omega || part.xi !== this.selfExcitation) {
      part.omega = omega;
      part.xi = this.selfExcitation;
      part.receptance.update(omega, part.xi);
    }
    return part.receptance;
  }

  /** Writes the motion of the unknowns if nothing slipped. */
  respond(motion: Float64Array): void {
    const { unknowns } = this.system;
    const { terms, offsets } = this.basis;
    const { load } = this;
    motion.fill(0);
    for (let index = 0; index <= this.first; index++) {
      const receptance = this.receptance(index);
      const { remainder } = receptance;
      const matrix = receptance.underLoad?.() ?? receptance.matrix;
      if (remainder) {
        this.forces.fill(0)[2 * unknowns] = index < this.first ? 1 : load;
        this.addRemainder(motion, index, remainder);
        continue;
      }
      for (let row = 0; row < unknowns; row++) {
        const from = 2 * (row * (unknowns + 1) + unknowns);
        const to = row * terms + offsets[index];
        motion[to] = (index < this.first ? 1 : load) * matrix[from];
        if (index === this.first) motion[to + 1] = load * matrix[from + 1];
      }
    }
    const wall = this.base?.wall;
    if (!wall) return;
    const displacement = this.baseDisplacement;
    const forces = wall.forces.map((force) => displacement * force);
    for (let i = 0; i < wall.motion.length; i++) motion[i] += displacement * wall.motion[i];
    this.subtractResponse(motion, forces, wall.loaded);
  }

  /** Takes from `motion` what `forces` on the loaded unknowns cause. They are zero on the others. */
  subtractResponse(motion: Float64Array, forces: Float64Array, loaded: Loaded): void {
    if (loaded.count === 0) return;
    for (const group of this.sectors) {
      selectLoaded(group, loaded);
      this.subtractWithin(motion, forces, group);
    }
    if (this.bySector) this.subtractRemainder(motion, forces);
  }

  /** Whether one harmonic has any force on `count` unknowns. Stuck contacts of unequal stiffness have no higher ones. */
  private acts(forces: Float64Array, index: number, first: number, count: number): boolean {
    const { terms, offsets, harmonics } = this.basis;
    const last = harmonics[index] === 0 ? 0 : 1;
    for (let at = first * terms + offsets[index]; at < (first + count) * terms; at += terms)
      if (forces[at] !== 0 || forces[at + last] !== 0) return true;
    return false;
  }

  /** The part of it within one group: at this frequency, or by receptances `kept` from another. */
  subtractWithin(
    motion: Float64Array,
    forces: Float64Array,
    { first, size, list, count }: Group,
    kept?: readonly Kept[],
  ): void {
    const { terms, offsets, harmonics } = this.basis;
    for (let index = 0; index < harmonics.length && count > 0; index++) {
      if (!this.acts(forces, index, first, size)) continue;
      const { matrix } = kept?.[index] ?? this.receptance(index);
      const offset = first * terms + offsets[index];
      const complex = harmonics[index] > 0;
      for (let row = 0; row < size; row++) {
        let re = 0;
        let im = 0;
        for (let i = 0; i < count; i++) {
          const at = 2 * (row * (size + 1) + list[i]);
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

  /** The part of it that passes through the wheel. */
  subtractRemainder(motion: Float64Array, forces: Float64Array, kept?: readonly Kept[]): void {
    for (let index = 0; index < this.basis.harmonics.length; index++) {
      if (!this.acts(forces, index, 0, this.system.unknowns)) continue;
      const { remainder } = kept?.[index] ?? this.receptance(index);
      this.setReactions(index, forces, 0);
      if (remainder) this.addRemainder(motion, index, remainder);
    }
  }

  private addRemainder(motion: Float64Array, index: number, remainder: Remainder): void {
    const { terms, offsets, harmonics } = this.basis;
    const { moved } = this;
    remainder.respond(this.forces, moved);
    for (let from = 0, to = offsets[index]; from < moved.length; from += 2, to += terms) {
      motion[to] += moved[from];
      if (harmonics[index] > 0) motion[to + 1] += moved[from + 1];
    }
  }

  /** Sets `forces` to the opposite of one harmonic of `excess`, and the factor of the load. */
  private setReactions(index: number, excess: Float64Array, load: number): void {
    const { unknowns } = this.system;
    const { terms, offsets, harmonics } = this.basis;
    const { forces } = this;
    for (let row = 0; row < unknowns; row++) {
      forces[2 * row] = -excess[row * terms + offsets[index]];
      forces[2 * row + 1] = harmonics[index] === 0 ? 0 : -excess[row * terms + offsets[index] + 1];
    }
    forces[2 * unknowns] = load;
  }

  /** Sets `forces` to all that acts on the stuck structure at one harmonic. */
  private setForces(index: number, excess: Float64Array): void {
    const { terms, offsets, harmonics } = this.basis;
    this.setReactions(index, excess, harmonics[index] === 0 ? 1 : this.load);
    const wall = this.base?.wall;
    for (let row = 0; wall && row < this.system.unknowns; row++)
      this.forces[2 * row] -= this.baseDisplacement * wall.forces[row * terms + offsets[index]];
  }

  /** The complex amplitude of each real mode at one harmonic, as a column, given the contacts' excess forces. */
  modalResponse(index: number, excess: Float64Array): Matrix {
    this.setForces(index, excess);
    return realModeResponse(this.receptance(index), this.forces, this.block(index).eigenvalues.length);
  }

  /** Writes the displacement of each output, as pairs: at the first harmonic, and then at each of the `higher` ones. */
  outputs(excess: Float64Array, displacements: Float64Array, higher: readonly number[] = NONE): void {
    const count = this.system.outputNames.length;
    this.outputsAt(this.first, excess, displacements, 0);
    for (let row = 0; this.base && row < count; row++)
      displacements[2 * row] += this.baseDisplacement * this.base.outputs[row];
    for (let i = 0; i < higher.length; i++) {
      const index = this.basis.harmonics.indexOf(higher[i]);
      const firstRow = (i + 1) * count;
      if (index >= 0) this.outputsAt(index, excess, displacements, firstRow);
      else displacements.fill(0, 2 * firstRow, 2 * (firstRow + count));
    }
  }

  private outputsAt(
    index: number,
    excess: Float64Array,
    displacements: Float64Array,
    firstRow: number,
  ): void {
    const receptance = this.receptance(index);
    const { shapes } = receptance;
    const part = this.parts[index];
    if (!part.outputs) {
      const rows = this.system.outputRows(this.basis.harmonics[index]);
      part.outputs = {
        rows: interleaved(shapes ? product(rows, shapes) : rows),
        amplitudes: new Float64Array(2 * (shapes ?? rows).columns),
      };
    }
    const { rows, amplitudes } = part.outputs;
    const modes = amplitudes.length / 2;
    this.setForces(index, excess);
    receptance.modalResponse(this.forces, amplitudes);
    for (let row = 0; row < this.system.outputNames.length; row++)
      setComplexDot(displacements, firstRow + row, rows, row * modes, amplitudes, modes);
  }
}
