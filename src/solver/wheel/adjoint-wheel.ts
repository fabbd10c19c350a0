import {
  adjoint,
  block,
  diagonal,
  fromPairs,
  type Matrix,
  product,
  setBlock,
  solved,
  zeros,
} from "../../numerics/matrix.js";
import type { WheelModes } from "../../structure/mistuned-wheel.js";
import { sectorPhase } from "../../structure/structure.js";
import type { System } from "../balance/system.js";
import type { Receptance } from "../receptance/receptance.js";
import { Deviation } from "./deviation.js";
import { waveReceptance } from "./wheel-receptance.js";

/**
 * Conjugate transposes of the stuck wheel's receptances. Each has a column for every probe: sector after sector, its
 * unknowns and then its outputs. A column c gives that probe's motion under forces f as cᴴ·f.
 */
export interface Influence {
  /** Of a force on each unknown. */
  unknowns: Matrix;
  /** Of a force on each mixed tuned mode. */
  modes: Matrix;
  /** Of each sector's excitation, per newton. */
  magnets: Matrix;
}

const reshaped = (matrix: Matrix, rows: number): Matrix => ({
  ...matrix,
  rows,
  columns: (matrix.rows * matrix.columns) / rows,
});

/** One harmonic of a wheel's stuck receptance as explicit matrices, built from its tuned waves. */
export class AdjointWheel {
  private readonly multiple: number;
  private readonly size: number;
  private readonly probes: number;
  private readonly waves: Receptance[];
  private readonly deviation: Deviation;
  /** Sectors × waves. */
  private readonly phases: Matrix;

  constructor(
    system: System,
    private readonly wheel: WheelModes,
    harmonic: number,
  ) {
    const { copies: sectors, assembly } = system;
    const tuned = system.tuned();
    const outputs = assembly.outputs.map(({ direction }) => ({ direction, sector: 0 }));
    this.multiple = system.multipleOf(harmonic);
    this.size = tuned.unknowns;
    this.probes = this.size + outputs.length;
    this.waves = wheel.places.map((_, wave) => {
      const modal = tuned.block(harmonic, wave);
      const contact = zeros(this.probes, modal.contact.columns);
      setBlock(contact, 0, 0, modal.contact);
      setBlock(contact, this.size, 0, tuned.rows(tuned.basis(wave), outputs));
      return waveReceptance({ ...modal, contact }, tuned.stiffness, wheel.families);
    });
    this.deviation = new Deviation(assembly, wheel);
    this.phases = zeros(sectors);
    for (let at = 0; at < sectors ** 2; at++) {
      const phase = sectorPhase(Math.floor(at / sectors) * (at % sectors), sectors);
      this.phases.re[at] = phase.re;
      this.phases.im[at] = phase.im;
    }
  }

  /** Per wave, the receptance between its probes, its mixed modes and its load, with the load's row zero. */
  private tunedAt(omega: number): Matrix[] {
    const count = this.probes + this.wheel.families;
    return this.waves.map((wave) => {
      wave.update(omega * this.multiple);
      const padded = new Float64Array(2 * (count + 1) ** 2);
      padded.set(wave.matrix);
      return fromPairs(padded, count + 1, count + 1);
    });
  }

  /** The receptance of one sector's unknowns under their own forces, on the tuned wheel. `omega` is that of harmonic 1. */
  own(omega: number): Matrix {
    const { size, waves } = this;
    const stride = this.probes + this.wheel.families + 1;
    const mean = new Float64Array(2 * size * stride);
    for (const wave of waves) {
      wave.update(omega * this.multiple);
      for (let at = 0; at < mean.length; at++) mean[at] += wave.matrix[at] / waves.length;
    }
    return fromPairs(mean, size, stride);
  }

  influence(omega: number): Influence {
    const { size, probes, phases } = this;
    const { families } = this.wheel;
    const sectors = phases.rows;
    const columns = sectors * probes;
    const tuned = this.tunedAt(omega).map(adjoint);
    const count = probes + families + 1;
    // A unit force on a probe of sector j drives wave w by conj(phase(w·j)) / sectors.
    const responses = tuned.map((wave, w) => {
      const response = zeros(count, columns);
      for (let sector = 0; sector < sectors; sector++) {
        const re = phases.re[sector * sectors + w] / sectors;
        const im = -phases.im[sector * sectors + w] / sectors;
        for (let row = 0; row < count; row++) {
          for (let j = 0, from = row * count, to = row * columns + sector * probes; j < probes; j++) {
            response.re[to + j] = re * wave.re[from + j] - im * wave.im[from + j];
            response.im[to + j] = re * wave.im[from + j] + im * wave.re[from + j];
          }
        }
      }
      return response;
    });
    const gathered = (first: number, rows: number): Matrix => {
      const all = zeros(sectors * rows, columns);
      responses.forEach((response, w) =>
        setBlock(all, w * rows, 0, block(response, first, 0, rows, columns)),
      );
      return all;
    };
    if (this.wheel.deviates) {
      const reactions = product(this.reaction(omega, tuned), gathered(probes, families));
      responses.forEach((response, w) => {
        const own = block(reactions, w * families, 0, families, columns);
        const { re, im } = product(block(tuned[w], 0, probes, count, families), own);
        for (let at = 0; at < re.length; at++) {
          response.re[at] -= re[at];
          response.im[at] -= im[at];
        }
      });
    }
    const bySector = (first: number, rows: number): Matrix =>
      reshaped(product(phases, reshaped(gathered(first, rows), sectors)), sectors * rows);
    const modes = gathered(probes, families);
    for (let at = 0; at < modes.re.length; at++) {
      modes.re[at] *= Math.sqrt(sectors);
      modes.im[at] *= Math.sqrt(sectors);
    }
    return { unknowns: bySector(0, size), modes, magnets: bySector(count - 1, 1) };
  }

  /** (I + Δᴴ·Gᴴ)⁻¹·Δᴴ, where `tuned` holds each wave's part of Gᴴ. See `Deviation`. */
  private reaction(omega: number, tuned: readonly Matrix[]): Matrix {
    const { families, mixing } = this.wheel;
    const mixed = mixing.rows;
    const added = adjoint(fromPairs(this.deviation.dynamicStiffness(omega * this.multiple), mixed, mixed));
    const closed = diagonal(new Float64Array(mixed));
    tuned.forEach((wave, w) => {
      const own = block(wave, this.probes, this.probes, families, families);
      setBlock(closed, 0, w * families, product(block(added, 0, w * families, mixed, families), own));
    });
    for (let i = 0; i < mixed; i++) closed.re[i * mixed + i] += 1;
    return solved(closed, added);
  }
}
