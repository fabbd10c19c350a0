import { addRow, adjoint, type Matrix, product, projected, zeros } from "../../numerics/matrix.js";
import { mix } from "../directions.js";
import { naturalModes } from "../modal-basis.js";
import { rigidMotions } from "../rigid-motion.js";
import type { Direction } from "../structure.js";
import type { RotatingSector, SpinMatrices } from "./rotating-sector.js";

export interface Condensation {
  /** Modes of the disk with the blades' roots held, per nodal diameter. */
  diskModes: number;
  /** Modes of the blade with its kept sections held. */
  bladeModes: number;
  /** Shares of the blade's length whose six motions are kept, beside the root's. */
  sections: readonly number[];
}

/** The inside of the disk or of the blade, and the columns of the basis that hold its modes. */
interface Interior {
  dofs: number[];
  first: number;
  modes: number;
}

function pick(matrix: Matrix, rows: readonly number[], columns: readonly number[]): Matrix {
  const part = zeros(rows.length, columns.length);
  rows.forEach((row, i) =>
    columns.forEach((column, j) => {
      part.re[i * columns.length + j] = matrix.re[row * matrix.columns + column];
      part.im[i * columns.length + j] = matrix.im[row * matrix.columns + column];
    }),
  );
  return part;
}

/** Writes an interior's rows of `basis`: how it follows each kept motion statically, then its lowest modes at rest. */
function fillInterior(basis: Matrix, matrices: SpinMatrices, kept: number[], interior: Interior): void {
  const { dofs, first, modes } = interior;
  const { stiffness, mass } = matrices;
  const { values, vectors } = naturalModes(pick(stiffness, dofs, dofs), pick(mass, dofs, dofs));
  const loads = product(adjoint(vectors), pick(stiffness, dofs, kept));
  const amplitudes = zeros(dofs.length, basis.columns);
  values.forEach((eigenvalue, mode) => {
    addRow(amplitudes, mode, loads, mode, -1 / eigenvalue, 0);
    if (mode < modes) amplitudes.re[mode * basis.columns + first + mode] = 1;
  });
  const shapes = product(vectors, amplitudes);
  dofs.forEach((dof, row) => addRow(basis, dof, shapes, row, 1, 0));
}

/**
 * The disk and the blade each in a few of their own modes at rest (Kellner, eqs. 29 to 34). The static shapes of the
 * sections where they join and touch are kept too, so that stiff contacts meet the flexibility of the modes left out.
 */
export function condense(
  sector: RotatingSector & { diskSize: number },
  wanted: Condensation,
): RotatingSector {
  const joints = [0, ...wanted.sections].flatMap((share) => Object.values(sector.motionsAt(share)).flat());
  const kept = [...new Set(joints.map(({ dof }) => dof))];
  const inside = [...Array(sector.size).keys()].filter((dof) => !kept.includes(dof));
  const interior = (dofs: number[], first: number, modes: number): Interior => ({
    dofs,
    first,
    modes: Math.min(modes, dofs.length),
  });
  const inDisk = inside.filter((dof) => dof < sector.diskSize);
  const disk = interior(inDisk, kept.length, wanted.diskModes);
  const blade = interior(inside.slice(inDisk.length), disk.first + disk.modes, wanted.bladeModes);
  const size = blade.first + blade.modes;

  // The blade's rows are real and the same for every wave, so places on the blade are directions as before.
  const shared = zeros(sector.size, size);
  kept.forEach((dof, i) => (shared.re[dof * size + i] = 1));
  fillInterior(shared, sector.matrices(0), kept, blade);
  const row = (dof: number): Direction =>
    Array.from(shared.re.subarray(dof * size, (dof + 1) * size), (weight, i) => ({ dof: i, weight }));
  const condensed = (direction: Direction): Direction =>
    mix(...direction.map(({ dof, weight }) => [weight, row(dof)] as const));

  const waves: SpinMatrices[] = [];
  function project(full: SpinMatrices): SpinMatrices {
    const basis = { ...shared, re: shared.re.slice(), im: shared.im.slice() };
    fillInterior(basis, full, kept, disk);
    const [mass, stiffness, coriolis, centrifugal] = [
      full.mass,
      full.stiffness,
      full.coriolis,
      full.centrifugal,
    ].map((matrix) => projected(matrix, basis));
    return { mass, stiffness, coriolis, centrifugal };
  }
  return {
    size,
    matrices: (wave) => (waves[wave] ??= project(sector.matrices(wave))),
    motionsAt(share) {
      const motions = sector.motionsAt(share);
      return rigidMotions((name) => condensed(motions[name]));
    },
    stressAt: (share) => condensed(sector.stressAt(share)),
  };
}
