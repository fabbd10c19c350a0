import type { ContactLaw } from "../../contact/law.js";
import { kernels } from "../../numerics/kernels.js";
import { adjoint, block, type Matrix, product, zeros } from "../../numerics/matrix.js";
import { modalViscosity } from "../../structure/damping.js";
import { bladeForces, type WheelModes, wheelModes } from "../../structure/mistuned-wheel.js";
import { sectorPhase } from "../../structure/structure.js";
import type { Balance } from "../balance/balance.js";
import { ContactForces } from "../balance/contact-forces.js";
import { AdjointWheel } from "./adjoint-wheel.js";

/** Up to so many real unknowns, every harmonic passes through the whole wheel. Above it, only the first does. */
const MOST_EXACT = 100;

/** The laws of every sector with one parameter's factor raised by `step`. */
export interface NudgedLaws {
  laws: ContactLaw[][];
  step: number;
}

/** Per sector, the derivative of the outputs as pairs. */
export interface SectorSlopes {
  magnetsRe: Float64Array[];
  magnetsIm: Float64Array[];
  blades: Float64Array[];
  /** One list for each of the nudged laws. */
  contacts: Float64Array[][];
}

/**
 * The derivatives of a wheel's outputs y by what each of its sectors has of its own, all from one adjoint solution.
 *
 * A change adds a force δF on the structure, or ∂g to the contacts' force at a fixed motion. With D the contacts'
 * slopes and H the stuck receptances, their excess force changes by δg, and the outputs by δy:
 *
 *     (I + D·H)·δg = D·H_zF·δF + ∂g        δy = H_yF·δF − H_yz·δg
 *
 * On a large wheel the harmonics other than the first are taken to stay within their sector. They are eliminated
 * there, which leaves E in place of D. That costs the derivatives a few per cent, since those harmonics act on the
 * first only at second order.
 */
export class SectorSensitivity {
  private readonly wheel: WheelModes;
  private readonly harmonics: AdjointWheel[];
  /** The harmonics that pass through the wheel, as indices of the basis. */
  private readonly through: number[];
  /** Their terms. */
  private readonly kept: number[];
  private readonly nudged: { contacts: ContactForces; step: number }[];
  /** Unknowns of one sector. */
  private readonly size: number;

  constructor(
    private readonly balance: Balance,
    nudged: readonly NudgedLaws[],
    exact: boolean = balance.size <= MOST_EXACT,
  ) {
    const { system, basis, contacts } = balance;
    const { structure } = system.assembly;
    if (!structure.mistuning) throw new Error("derivatives by sector need the balance of a whole wheel");
    this.wheel = wheelModes(structure, structure.mistuning);
    this.size = system.unknowns / system.copies;
    this.harmonics = basis.harmonics.map((harmonic) => new AdjointWheel(system, this.wheel, harmonic));
    this.through = exact ? [...basis.harmonics.keys()] : [basis.harmonics.indexOf(1)];
    this.kept = this.through.flatMap((index) => this.termsOf(index));
    this.nudged = nudged.map(({ laws, step }) => ({
      contacts: new ContactForces(system, basis, contacts.tether, laws.flat()),
      step,
    }));
  }

  private termsOf(index: number): number[] {
    const { harmonics, offsets } = this.balance.basis;
    return harmonics[index] === 0 ? [offsets[index]] : [offsets[index], offsets[index] + 1];
  }

  /** The receptance of the harmonics that stay within a sector, between the terms of its unknowns. */
  private localReceptance(omega: number): Float64Array {
    const { size } = this;
    const { terms } = this.balance.basis;
    const width = size * terms;
    const local = new Float64Array(width * width);
    this.harmonics.forEach((harmonic, index) => {
      if (this.through.includes(index)) return;
      const own = harmonic.own(omega);
      const [re, im] = this.termsOf(index) as [number, number?];
      for (let row = 0; row < size; row++) {
        for (let column = 0; column < size; column++) {
          const corner = row * terms * width + column * terms;
          local[corner + re * width + re] = own.re[row * size + column];
          if (im === undefined) continue;
          local[corner + im * width + im] = own.re[row * size + column];
          local[corner + im * width + re] = own.im[row * size + column];
          local[corner + re * width + im] = -own.im[row * size + column];
        }
      }
    });
    return local;
  }

  /** One sector's kept terms × (its kept terms, then the nudged laws): E, then ∂g with the other terms eliminated. */
  private condense(sector: number, local: Float64Array): Float64Array {
    const { size, kept, nudged } = this;
    const { contacts, basis } = this.balance;
    const { terms } = basis;
    const n = size * terms;
    const slopes = new Float64Array(n * n);
    const { list, count } = contacts.loaded;
    for (const unknown of list.subarray(0, count)) {
      const row = unknown - sector * size;
      if (row < 0 || row >= size) continue;
      for (const { by, values } of contacts.slopes[unknown]) {
        const corner = row * terms * n + (by % size) * terms;
        for (let k = 0; k < terms; k++)
          for (let l = 0; l < terms; l++) slopes[corner + k * n + l] = values[k * terms + l];
      }
    }
    const closed = new Float64Array(n * n);
    kernels.multiply(closed, slopes, local, n, n, n);
    const columns = size * kept.length + nudged.length;
    const width = n + columns;
    const system = new Float64Array(n * width);
    for (let row = 0; row < n; row++) {
      let to = row * width;
      for (let j = 0; j < n; j++) system[to++] = closed[row * n + j] + (j === row ? 1 : 0);
      for (let unknown = 0; unknown < size; unknown++)
        for (const term of kept) system[to++] = slopes[row * n + unknown * terms + term];
      for (const { contacts: other, step } of nudged)
        system[to++] = (other.excess[sector * n + row] - contacts.excess[sector * n + row]) / step;
    }
    kernels.solveReal(system, n, width);
    const condensed = new Float64Array(size * kept.length * columns);
    for (let unknown = 0, to = 0; unknown < size; unknown++) {
      for (const term of kept) {
        const from = (unknown * terms + term) * width + n;
        for (let j = 0; j < columns; j++) condensed[to++] = system[from + j];
      }
    }
    return condensed;
  }

  /** At `state`, a solution at the balance's present frequency and force. */
  evaluate(state: Float64Array): SectorSlopes {
    const { balance, size, kept, through } = this;
    const { system, structure, contacts, basis } = balance;
    const sectors = system.copies;
    const perSector = system.assembly.outputs.length;
    const probes = size + perSector;
    const omega = 2 * Math.PI * structure.frequencyHz;
    contacts.evaluate(state);
    contacts.differentiate();
    for (const nudged of this.nudged) nudged.contacts.evaluate(state);
    const local = this.localReceptance(omega);
    const condensed = Array.from({ length: sectors }, (_, sector) => this.condense(sector, local));
    const influences = through.map((index) => this.harmonics[index].influence(omega));

    // The real matrix [H; H_yz] of the kept terms, with a row for each of them and for each part of an output.
    const own = size * kept.length;
    const n = sectors * own;
    const m = 2 * sectors * perSector;
    const transposed = new Float64Array(n * (n + m));
    const first = through.indexOf(basis.harmonics.indexOf(1));
    const placeOf = through.map((index) => kept.indexOf(basis.offsets[index]));
    const columnOf = (sector: number, probe: number, place: number): number =>
      probe < size
        ? (sector * size + probe) * kept.length + place
        : n + 2 * ((probe - size) * sectors + sector);
    influences.forEach(({ unknowns }, i) => {
      const complex = basis.harmonics[through[i]] > 0;
      for (let sector = 0; sector < sectors; sector++) {
        for (let probe = 0; probe < (i === first ? probes : size); probe++) {
          const column = columnOf(sector, probe, placeOf[i]);
          for (let row = 0; row < unknowns.rows; row++) {
            const from = row * unknowns.columns + sector * probes + probe;
            const to = (row * kept.length + placeOf[i]) * (n + m) + column;
            transposed[to] = unknowns.re[from];
            if (!complex) continue;
            transposed[to + 1] = -unknowns.im[from];
            transposed[to + n + m] = unknowns.im[from];
            transposed[to + n + m + 1] = unknowns.re[from];
          }
        }
      }
    });

    // (I + Hᵀ·Eᵀ)·b = H_yzᵀ.
    const columns = own + this.nudged.length;
    const line = new Float64Array(own);
    for (let row = 0; row < n; row++) {
      for (let sector = 0; sector < sectors; sector++) {
        const at = row * (n + m) + sector * own;
        const slopes = condensed[sector];
        for (let j = 0; j < own; j++) line[j] = transposed[at + j];
        for (let i = 0; i < own; i++) {
          let sum = 0;
          for (let j = 0; j < own; j++) sum += line[j] * slopes[i * columns + j];
          transposed[at + i] = sum;
        }
      }
      transposed[row * (n + m) + row] += 1;
    }
    kernels.solveReal(transposed, n, n + m);

    // Per sector, −[E ∂g]ᵀ·b: the weight of each kept term of the stuck motion, then the contacts' derivatives.
    const weighted = condensed.map((slopes, sector) => {
      const sums = new Float64Array(columns * m);
      for (let i = 0; i < own; i++) {
        const from = (sector * own + i) * (n + m) + n;
        for (let j = 0; j < columns; j++) {
          const slope = slopes[i * columns + j];
          for (let k = 0; k < m; k++) sums[j * m + k] -= slope * transposed[from + k];
        }
      }
      return sums;
    });
    const weightsOf = (i: number): Matrix => {
      const weights = zeros(sectors * probes, m);
      const complex = basis.harmonics[through[i]] > 0;
      weighted.forEach((sums, sector) => {
        for (let unknown = 0; unknown < size; unknown++) {
          const from = (unknown * kept.length + placeOf[i]) * m;
          const to = (sector * probes + unknown) * m;
          weights.re.set(sums.subarray(from, from + m), to);
          if (complex) weights.im.set(sums.subarray(from + m, from + 2 * m), to);
        }
        for (let output = 0; output < perSector && i === first; output++) {
          const at = (sector * probes + size + output) * m + 2 * (output * sectors + sector);
          weights.re[at] = 1;
          weights.im[at + 1] = 1;
        }
      });
      return weights;
    };

    const blades = new Float64Array(sectors * m);
    let magnets = zeros(sectors, m);
    influences.forEach((influence, i) => {
      const weights = weightsOf(i);
      if (i === first) magnets = product(influence.magnets, weights);
      const { re } = product(product(adjoint(this.bladeForces(through[i])), influence.modes), weights);
      for (let at = 0; at < blades.length; at++) blades[at] += re[at];
    });
    const rows = (all: Float64Array): Float64Array[] =>
      Array.from({ length: sectors }, (_, sector) => all.subarray(sector * m, (sector + 1) * m));
    const byMagnet = zeros(sectors, m);
    for (let sector = 0; sector < sectors; sector++) {
      const { re, im } = sectorPhase(system.engineOrder * sector, sectors);
      for (let at = sector * m; at < (sector + 1) * m; at++) {
        byMagnet.re[at] = structure.forceN * (re * magnets.re[at] + im * magnets.im[at]);
        byMagnet.im[at] = structure.forceN * (re * magnets.im[at] - im * magnets.re[at]);
      }
    }
    return {
      magnetsRe: rows(byMagnet.re),
      magnetsIm: rows(byMagnet.im),
      blades: rows(blades),
      contacts: this.nudged.map((_, i) =>
        weighted.map((sums) => sums.subarray((own + i) * m, (own + i + 1) * m)),
      ),
    };
  }

  /** Mixed tuned modes × sectors: the force on them when that sector's blade stiffens by all of its stiffness. */
  private bladeForces(index: number): Matrix {
    const { system, structure, contacts, basis } = this.balance;
    const { damping, frequencyFactor = 1 } = system.assembly;
    const { mixing } = this.wheel;
    const omega = 2 * Math.PI * structure.frequencyHz * system.multipleOf(basis.harmonics[index]);
    const amplitudes = block(structure.modalResponse(index, contacts.excess), 0, 0, mixing.rows, 1);
    // Modal damping follows the stiffness. Its share is small, and is taken as that of a mode at this frequency.
    const rise = modalViscosity(damping, 1.01 * omega ** 2) - modalViscosity(damping, omega ** 2);
    const loss = omega > 0 ? (damping.lossFactor ?? 0) + rise / (0.01 * omega) : 0;
    const scale = zeros(1);
    scale.re[0] = -(frequencyFactor ** 2);
    scale.im[0] = -(frequencyFactor ** 2) * loss;
    return bladeForces(this.wheel, product(product(mixing, amplitudes), scale));
  }
}
