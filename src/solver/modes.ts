import { assemble } from "../model/assemble.js";
import { inModel, type Model, type Setting } from "../model/model.js";
import { addScaled, block, diagonal, type Matrix, projected } from "../numerics/matrix.js";
import { wheelModes } from "../structure/mistuned-wheel.js";
import { naturalModes } from "../structure/modal-basis.js";
import { type Mistuning, nodalDiameterOf } from "../structure/structure.js";
import { System } from "./system.js";

export interface Mode {
  frequencyHz: number;
  /** Null where the structure is not cyclic. On a mistuned wheel, the one with the most kinetic energy. */
  nodalDiameter: number | null;
  /** Its rank, from 1, among the modes of its nodal diameter. Null where there is none, or the wheel is mistuned. */
  family: number | null;
}

export interface ModesOptions extends Setting {
  /** `free` unless given. */
  contacts?: "free" | "stuck";
  /** How many of the lowest modes: unless given 10, or on a wheel two families. */
  count?: number;
  /** Only these, on a tuned wheel. */
  nodalDiameters?: readonly number[];
}

/** The modes of one wave with the contacts as springs. A shape is a column of amplitudes of the free modes. */
function sprungModes(system: System, wave: number): { eigenvalue: number; shape(): Matrix }[] {
  const basis = system.basis(wave);
  const contact = system.contactRows(basis);
  const free = new Float64Array(contact.columns);
  free.set(basis.eigenvalues);
  const unit = diagonal(free.map(() => 1));
  const { values, vectors } =
    system.unknowns === 0
      ? { values: free, vectors: unit }
      : naturalModes(addScaled(diagonal(free), projected(system.stiffness, contact)), unit);
  const size = ({ re, im }: Matrix): number => Math.hypot(...re, ...im);
  // A motion of a loose body that no contact resists is no mode of the wheel.
  return Array.from(values, (eigenvalue, mode) => ({
    eigenvalue,
    shape: () => block(vectors, 0, mode, basis.eigenvalues.length, 1),
  }))
    .filter(({ eigenvalue, shape }) => eigenvalue > 0 || size(shape()) > 1e-3)
    .sort((a, b) => a.eigenvalue - b.eigenvalue);
}

const hertz = (eigenvalue: number): number => Math.sqrt(eigenvalue) / (2 * Math.PI);

function mistunedModes(system: System, mistuning: Mistuning, count: number): Mode[] {
  const { structure } = system.assembly;
  const wheel = wheelModes(structure, mistuning);
  return sprungModes(system, 0)
    .slice(0, count)
    .map(({ eigenvalue, shape }) => {
      const shares = new Array<number>(structure.sectors).fill(0);
      wheel.waveShares(shape()).forEach((share, wave) => {
        shares[nodalDiameterOf(wave, structure.sectors)] += share;
      });
      return {
        frequencyHz: hertz(eigenvalue),
        nodalDiameter: shares.indexOf(Math.max(...shares)),
        family: null,
      };
    });
}

/** Natural frequencies, ascending. A tuned wheel lists a pair of equal frequencies once. */
export function modes(model: Model, options: ModesOptions = {}): Mode[] {
  return inModel(model, () => {
    const system = new System(assemble(model, { ...options, contacts: options.contacts ?? "free" }));
    const { sectors, mistuning } = system.assembly.structure;
    if (mistuning) return mistunedModes(system, mistuning, options.count ?? 2 * sectors);
    const cyclic = sectors > 1;
    const all = Array.from({ length: Math.floor(sectors / 2) + 1 }, (_, nodalDiameter) => nodalDiameter);
    return ((cyclic && options.nodalDiameters) || all)
      .flatMap((wave) =>
        sprungModes(system, wave)
          .slice(0, options.count ?? (cyclic ? 2 : 10))
          .map(({ eigenvalue }, rank) => ({
            frequencyHz: hertz(eigenvalue),
            nodalDiameter: cyclic ? nodalDiameterOf(wave, sectors) : null,
            family: cyclic ? rank + 1 : null,
          })),
      )
      .sort((a, b) => a.frequencyHz - b.frequencyHz)
      .slice(0, options.count);
  });
}
