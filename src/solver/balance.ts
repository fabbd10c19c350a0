import type { HarmonicBasis } from "../contact/harmonic-basis.js";
import { kernels, solveLu } from "../numerics/kernels.js";
import { ContactForces } from "./contact-forces.js";
import type { Equations } from "./newton.js";
import { type Loaded, StuckStructure } from "./stuck-structure.js";
import type { System } from "./system.js";

/**
 * A loose body that slips at every contact has no definite mean position, and may creep from cycle to cycle.
 * This share of its contacts' static springs keeps it in place.
 */
const TETHER = 1e-6;

/**
 * The harmonic balance R(z) = z − z_stuck + H·g(z), with g the contacts' excess force and H the stuck receptance.
 * Its Jacobian I + H·D is inverted through I + D·H, which has rows only for the unknowns that carry an excess.
 */
export class Balance implements Equations {
  readonly size: number;
  readonly structure: StuckStructure;
  readonly contacts: ContactForces;
  readonly weights: Float64Array;
  /** How many times the Jacobian has been factored. */
  factorisations = 0;
  private readonly factored: Loaded;
  /** Per harmonic, the receptance that the factors were made with. */
  private readonly receptances: Float64Array[];
  private factors = new Float64Array();
  private readonly pivots: Int32Array;
  private readonly packed: Float64Array;
  private readonly scratch: Float64Array;

  constructor(
    readonly system: System,
    readonly basis: HarmonicBasis,
  ) {
    this.size = system.unknowns * basis.terms;
    this.structure = new StuckStructure(system, basis);
    const floats = basis.harmonics[0] === 0 && this.structure.block(0).eigenvalues.includes(0);
    this.contacts = new ContactForces(system, basis, floats ? TETHER : 0);
    this.factored = { list: new Int32Array(system.unknowns), count: 0 };
    this.receptances = basis.harmonics.map(
      () => new Float64Array(2 * system.unknowns * (system.unknowns + 1)),
    );
    this.pivots = new Int32Array(this.size);
    this.packed = new Float64Array(this.size);
    this.scratch = new Float64Array(this.size);
    this.weights = new Float64Array(this.size);
  }

  /** The vibration is measured against itself, and the static part against the larger of the two. */
  rescale(z: Float64Array): void {
    const { terms, harmonics } = this.basis;
    const firstMoving = harmonics[0] === 0 ? 1 : 0;
    let moving = 0;
    let still = 0;
    for (let i = 0; i < this.size; i++) {
      if (i % terms < firstMoving) still += z[i] * z[i];
      else moving += z[i] * z[i];
    }
    moving = Math.max(moving, 1e-10 * still, 1e-60);
    for (let i = 0; i < this.size; i++)
      this.weights[i] = 1 / (i % terms < firstMoving ? moving + still : moving);
  }

  /** How much the vibration of `z` differs from that of `before`, relative to the larger. The static part is left out. */
  vibrationChange(before: Float64Array, z: Float64Array): number {
    const { terms, harmonics } = this.basis;
    let change = 0;
    let first = 0;
    let second = 0;
    for (let i = 0; i < this.size; i++) {
      if (harmonics[0] === 0 && i % terms === 0) continue;
      change += (z[i] - before[i]) ** 2;
      first += before[i] ** 2;
      second += z[i] ** 2;
    }
    return Math.sqrt(change / Math.max(first, second)) || 0;
  }

  residual(z: Float64Array, residual: Float64Array): void {
    this.contacts.evaluate(z);
    this.residualOfForces(z, residual);
  }

  /** The residual with the forces last evaluated. They do not depend on frequency or excitation, which may have changed. */
  residualOfForces(z: Float64Array, residual: Float64Array): void {
    this.structure.respond(residual);
    this.structure.subtractResponse(residual, this.contacts.excess, this.contacts.loaded);
    for (let i = 0; i < this.size; i++) residual[i] = z[i] - residual[i];
  }

  factor(): number {
    const { list, count } = this.contacts.loaded;
    const n = count * this.basis.terms;
    this.factored.list.set(list);
    this.factored.count = count;
    if (n === 0) return 1;
    this.factorisations++;
    this.contacts.differentiate();
    if (this.factors.length < n * n) this.factors = new Float64Array(Math.min(2 * n * n, this.size ** 2));
    this.factors.fill(0, 0, n * n);
    for (let index = 0; index < this.basis.harmonics.length; index++) {
      this.receptances[index].set(this.structure.receptance(index).matrix);
      for (let row = 0; row < count; row++) this.addProducts(index, row);
    }
    for (let i = 0; i < n; i++) this.factors[i * n + i] += 1;
    return kernels.factorLu(this.factors, this.pivots, n);
  }

  /** Adds one harmonic's columns of D·H to the rows of one loaded unknown. */
  private addProducts(index: number, row: number): void {
    const { terms, offsets, harmonics } = this.basis;
    const { list, count } = this.factored;
    const matrix = this.receptances[index];
    const { factors } = this;
    const offset = offsets[index];
    for (const { by, values } of this.contacts.slopes[list[row]]) {
      const from = 2 * by * (this.system.unknowns + 1);
      for (let k = 0; k < terms; k++) {
        const byRe = values[k * terms + offset];
        let to = (row * terms + k) * count * terms + offset;
        if (harmonics[index] === 0) {
          for (let i = 0; i < count; i++, to += terms) factors[to] += byRe * matrix[from + 2 * list[i]];
          continue;
        }
        const byIm = values[k * terms + offset + 1];
        for (let i = 0; i < count; i++, to += terms) {
          const re = matrix[from + 2 * list[i]];
          const im = matrix[from + 2 * list[i] + 1];
          factors[to] += byRe * re + byIm * im;
          factors[to + 1] += byIm * re - byRe * im;
        }
      }
    }
  }

  solve(vector: Float64Array): void {
    const { terms } = this.basis;
    const { list, count } = this.factored;
    const { packed, scratch } = this;
    packed.fill(0);
    for (let row = 0; row < count; row++) {
      for (const { by, values } of this.contacts.slopes[list[row]]) {
        for (let k = 0; k < terms; k++) {
          let sum = 0;
          for (let l = 0; l < terms; l++) sum += values[k * terms + l] * vector[by * terms + l];
          packed[row * terms + k] += sum;
        }
      }
    }
    solveLu(this.factors, this.pivots, count * terms, packed);
    for (let row = 0; row < count; row++) {
      for (let k = 0; k < terms; k++) scratch[list[row] * terms + k] = packed[row * terms + k];
    }
    this.structure.subtractResponse(vector, scratch, this.factored, this.receptances);
  }
}
