import type { ContactLaw } from "../../contact/law.js";
import { InputError } from "../../input/input-error.js";
import { type Complex, complex, times } from "../../numerics/complex.js";
import {
  addRow,
  addScaled,
  adjoint,
  fromRows,
  type Matrix,
  product,
  setBlock,
  zeros,
} from "../../numerics/matrix.js";
import type { Assembly, Contact } from "../../structure/assembly.js";
import { modalViscosity } from "../../structure/damping.js";
import { mixColumns, wheelModes } from "../../structure/mistuned-wheel.js";
import { type ModalBasis, waveModes } from "../../structure/modal-basis.js";
import { type Direction, sectorPhase, waveOf } from "../../structure/structure.js";
import { chooseCoordinates, type Coordinates } from "./coordinates.js";

/** The linear structure as one harmonic meets it, in mass-normalised modes with the loose bodies last. */
export interface ModalBlock {
  /** ω² of each mode; 0 for a rigid-body one. */
  eigenvalues: Float64Array;
  /** The imaginary stiffness that a loss factor gives each mode. */
  loss: Float64Array;
  viscosity: Float64Array;
  /** Viscous terms between modes, where there are any. */
  coupling?: Matrix;
  /** Unknowns × modes. */
  contact: Matrix;
  /** 1 × modes: the static load at harmonic 0, the force per newton at harmonic 1, otherwise zero. */
  load: Matrix;
  /** Its damping will be changed from one solution to the next, as that of a nonlinear mode is. */
  selfExcited?: boolean;
}

export interface PlacedContact extends Contact {
  /** Each of its coordinates as a mixture of the unknowns. */
  mixtures: Coordinates["mixtures"];
  /** The law whose springs are in the stuck structure. Where sectors differ, the rest of `law` is an excess force. */
  nominal: ContactLaw;
}

interface Viscous {
  own: number[];
  coupling?: Matrix;
}

const splits = new WeakMap<Matrix, Viscous>();

/** Splits a modal viscous matrix into its diagonal and, unless they are negligible, the other terms. */
function splitViscous(viscous: Matrix, size: number): Viscous {
  const known = splits.get(viscous);
  if (known && (known.coupling?.rows ?? size) === size) return known;
  const n = viscous.rows;
  const own = Array.from({ length: n }, (_, i) => viscous.re[i * n + i]);
  const floor = 1e-14 * own.reduce((most, value) => Math.max(most, value), 0);
  const coupling = zeros(size);
  setBlock(coupling, 0, 0, viscous);
  own.forEach((_, i) => (coupling.re[i * size + i] = 0));
  const matters = (at: number): boolean =>
    Math.hypot(coupling.re[at], coupling.im[at]) >
    floor + 1e-9 * Math.sqrt(Math.abs(own[Math.floor(at / size)] * own[at % size]));
  const split = { own, coupling: coupling.re.some((_, at) => matters(at)) ? coupling : undefined };
  splits.set(viscous, split);
  return split;
}

/** An assembly condensed to its unknowns: one sector where it is tuned, the whole wheel where it is not. */
export class System {
  readonly unknowns: number;
  readonly contacts: PlacedContact[];
  /** Of the stuck contacts, unknowns × unknowns. */
  readonly stiffness: Matrix;
  readonly coordinates: Coordinates;
  /** On a cyclic structure each output appears once per sector, as `name-1`, `name-2` and so on. */
  readonly outputNames: string[];
  /** How many sectors are solved for. */
  readonly copies: number;
  private readonly restForce: Float64Array;
  private tunedSector: System | undefined;
  private readonly knownRows = new Map<ModalBasis, Matrix>();

  constructor(
    readonly assembly: Assembly,
    like?: System,
  ) {
    const { structure, contacts, outputs } = assembly;
    this.copies = structure.mistuning ? structure.sectors : 1;
    this.coordinates = chooseCoordinates(
      contacts.flatMap(({ directions }) => directions),
      like?.coordinates.chosen,
    );
    const perSector = this.coordinates.chosen.length;
    this.unknowns = perSector * this.copies;
    this.contacts = this.eachCopy((sector) => {
      const mixtures = this.coordinates.mixtures.map((mixture) =>
        mixture.map(({ unknown, weight }) => ({ unknown: unknown + sector * perSector, weight })),
      );
      return contacts.map((contact, i) => ({
        ...contact,
        law: assembly.sectorLaws?.[sector][i] ?? contact.law,
        nominal: contact.law,
        name: this.copies > 1 ? `${contact.name}, sector ${sector + 1}` : contact.name,
        mixtures: mixtures.splice(0, contact.directions.length),
      }));
    });
    this.outputNames = outputs.flatMap(({ name }) =>
      structure.sectors > 1 ? Array.from({ length: structure.sectors }, (_, j) => `${name}-${j + 1}`) : name,
    );
    this.stiffness = zeros(this.unknowns);
    this.restForce = new Float64Array(this.unknowns);
    for (const { nominal: law, mixtures, balanced } of this.contacts) {
      mixtures.forEach((mixture, i) => {
        for (const a of mixture) {
          if (!balanced) this.restForce[a.unknown] += a.weight * law.restForce[i];
          for (const b of mixture) {
            this.stiffness.re[a.unknown * this.unknowns + b.unknown] +=
              a.weight * b.weight * law.stiffness[i];
          }
        }
      });
    }
  }

  private eachCopy<T>(items: (sector: number) => T[]): T[] {
    return Array.from({ length: this.copies }, (_, sector) => items(sector)).flat();
  }

  /** One sector of the same wheel without its deviations. */
  tuned(): System {
    const structure = { ...this.assembly.structure, mistuning: undefined };
    this.tunedSector ??= new System(
      { ...this.assembly, structure, magnets: undefined, sectorLaws: undefined },
      this,
    );
    return this.tunedSector;
  }

  get engineOrder(): number {
    const { engineOrder, structure } = this.assembly;
    if (structure.sectors === 1) return 0;
    if (engineOrder !== undefined) return engineOrder;
    throw new InputError("a cyclic structure needs an engine order: give `engineOrder` or --engine-order");
  }

  /** The multiple of the drive's frequency at which a harmonic meets the model's modes. */
  multipleOf(harmonic: number): number {
    return harmonic > 1 ? harmonic / (this.assembly.higherModesFactor ?? 1) : harmonic;
  }

  /** The modes in which a wave of `order` moves. */
  basis(order: number): ModalBasis {
    const { structure } = this.assembly;
    return structure.mistuning
      ? wheelModes(structure, structure.mistuning)
      : waveModes(structure, waveOf(order, structure.sectors));
  }

  /** One row per entry: how far each mode moves that direction of that sector. */
  rows(basis: ModalBasis, entries: readonly { direction: Direction; sector: number }[]): Matrix {
    const { structure, bodyInertia } = this.assembly;
    const elastic = basis.eigenvalues.length;
    const rows = zeros(entries.length, elastic + this.copies * bodyInertia.length);
    entries.forEach(({ direction, sector }, row) => {
      for (const { dof, weight, sector: offset = 0 } of direction) {
        const body = dof - structure.size;
        if (body < 0) (basis.nominal ?? basis).addShape(rows, row, { dof, weight, sector: sector + offset });
        else {
          const column = elastic + sector * bodyInertia.length + body;
          rows.re[row * rows.columns + column] += weight / Math.sqrt(bodyInertia[body]);
        }
      }
    });
    return basis.nominal ? mixColumns(rows, basis.nominal.mixing) : rows;
  }

  /** Unknowns × modes. */
  contactRows(basis: ModalBasis): Matrix {
    const directions = this.assembly.contacts.flatMap((contact) => contact.directions);
    const { chosen } = this.coordinates;
    const entries = this.eachCopy((sector) => chosen.map((i) => ({ direction: directions[i], sector })));
    const rows = this.knownRows.get(basis) ?? this.rows(basis, entries);
    this.knownRows.set(basis, rows);
    return rows;
  }

  /** Outputs × modes of one harmonic. */
  outputRows(harmonic: number = 1): Matrix {
    const { outputs, structure } = this.assembly;
    const { copies } = this;
    const order = harmonic * this.engineOrder;
    const solved = this.rows(
      this.basis(order),
      outputs.flatMap(({ direction }) => this.eachCopy((sector) => [{ direction, sector }])),
    );
    if (copies === structure.sectors) return solved;
    const rows = zeros(this.outputNames.length, solved.columns);
    for (let row = 0; row < rows.rows; row++) {
      const phase = sectorPhase(order * row, structure.sectors);
      addRow(rows, row, solved, Math.floor(row / structure.sectors), phase.re, phase.im);
    }
    return rows;
  }

  /** The complex factor on one sector's load at a harmonic. */
  loadFactor(harmonic: number, sector: number): Complex {
    const { magnets, structure } = this.assembly;
    const phase = sectorPhase(harmonic * this.engineOrder * sector, structure.sectors);
    return harmonic === 1 && magnets ? times(phase, complex(magnets.re[sector], magnets.im[sector])) : phase;
  }

  /** The modal force of a harmonic's load along `direction` in every sector, as a row. */
  private modalForce(basis: ModalBasis, direction: Direction, harmonic: number): Matrix {
    const rows = this.rows(
      basis,
      this.eachCopy((sector) => [{ direction, sector }]),
    );
    const conjugates = { ...rows, im: rows.im.map((value) => -value) };
    const force = zeros(1, rows.columns);
    for (let sector = 0; sector < this.copies; sector++) {
      const { re, im } = this.loadFactor(harmonic, sector);
      addRow(force, 0, conjugates, sector, re, im);
    }
    return force;
  }

  private load(harmonic: number, basis: ModalBasis, contact: Matrix): Matrix {
    const { excitation, staticLoad } = this.assembly;
    if (harmonic === 1) {
      const [re, im] = [excitation.re, excitation.im].map((part) => this.modalForce(basis, part, 1));
      return addScaled(re, im, 0, 1);
    }
    if (harmonic > 1) return zeros(1, contact.columns);
    const preloads = adjoint(product(fromRows([this.restForce]), contact));
    return addScaled(this.modalForce(basis, staticLoad, 0), preloads, -1);
  }

  /** In the wave that the harmonic drives, or in another `wave`, with the load as if it travelled in that. */
  block(harmonic: number, wave?: number): ModalBlock {
    const { damping, frequencyFactor = 1 } = this.assembly;
    const basis = this.basis(wave ?? harmonic * this.engineOrder);
    const contact = this.contactRows(basis);
    const padded = (value: (eigenvalue: number, mode: number) => number): Float64Array => {
      const values = new Float64Array(contact.columns);
      values.set(basis.eigenvalues.map((eigenvalue, mode) => value(frequencyFactor ** 2 * eigenvalue, mode)));
      return values;
    };
    const viscous = harmonic > 0 && basis.viscous ? splitViscous(basis.viscous, contact.columns) : undefined;
    return {
      eigenvalues: padded((eigenvalue) => eigenvalue),
      loss: padded((eigenvalue) => (harmonic > 0 ? (damping.lossFactor ?? 0) * eigenvalue : 0)),
      viscosity: padded(
        (eigenvalue, mode) => modalViscosity(damping, eigenvalue) + (viscous?.own[mode] ?? 0),
      ),
      coupling: viscous?.coupling,
      contact,
      load: this.load(harmonic, basis, contact),
    };
  }
}
