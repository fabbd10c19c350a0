import {
  addRow,
  addScaled,
  block,
  diagonal,
  type Matrix,
  product,
  projected,
  setBlock,
  zeros,
} from "../numerics/matrix.js";
import { type ModalBasis, naturalModes, waveModes } from "./modal-basis.js";
import { type Mistuning, sectorPhase, type Structure, waveOf } from "./structure.js";

/** How many families of tuned modes the deviations mix, unless the model says otherwise. */
export const DEFAULT_FAMILIES = 6;

/** The stiffness that the deviations add between the mixed tuned modes, given that of the first blade. */
function deviationStiffness(firstBlade: Matrix, deviations: readonly number[]): Matrix {
  const sectors = deviations.length;
  const families = firstBlade.rows / sectors;
  const pattern = zeros(1, sectors);
  for (let order = 0; order < sectors; order++) {
    deviations.forEach((deviation, sector) => {
      const phase = sectorPhase(order * sector, sectors);
      pattern.re[order] += phase.re * deviation * (2 + deviation);
      pattern.im[order] += phase.im * deviation * (2 + deviation);
    });
  }
  const added = zeros(firstBlade.rows);
  for (let row = 0, at = 0; row < added.rows; row++) {
    for (let column = 0; column < added.rows; column++, at++) {
      const order = waveOf(Math.floor(column / families) - Math.floor(row / families), sectors);
      added.re[at] = pattern.re[order] * firstBlade.re[at] - pattern.im[order] * firstBlade.im[at];
      added.im[at] = pattern.re[order] * firstBlade.im[at] + pattern.im[order] * firstBlade.re[at];
    }
  }
  return added;
}

/** Mixed tuned modes × sectors: each blade's stiffness times the motion that those modes' `amplitudes` give it. */
export function bladeForces({ firstBlade, families, places }: WheelModes, amplitudes: Matrix): Matrix {
  const sectors = places.length;
  const phases = Array.from({ length: sectors }, (_, order) => sectorPhase(order, sectors));
  const turned = (matrix: Matrix, sense: number): Matrix => {
    const result = zeros(matrix.rows, sectors);
    for (let mode = 0; mode < matrix.rows; mode++) {
      for (let sector = 0; sector < sectors; sector++) {
        const { re, im } = phases[waveOf(sense * Math.floor(mode / families) * sector, sectors)];
        const from = mode * matrix.columns + (sector % matrix.columns);
        result.re[mode * sectors + sector] = re * matrix.re[from] - im * matrix.im[from];
        result.im[mode * sectors + sector] = re * matrix.im[from] + im * matrix.re[from];
      }
    }
    return result;
  };
  return turned(product(firstBlade, turned(amplitudes, 1)), -1);
}

/** Multiplies the first columns of `shapes` by `mixing`, in place. */
export function mixColumns(shapes: Matrix, mixing: Matrix): Matrix {
  setBlock(shapes, 0, 0, product(block(shapes, 0, 0, shapes.rows, mixing.rows), mixing));
  return shapes;
}

export interface WheelModes extends ModalBasis {
  /** How many of each wave's lowest modes are mixed. */
  families: number;
  /** Those tuned modes, wave after wave, × the first modes of the wheel. */
  mixing: Matrix;
  /** The stiffness that the deviations add between those tuned modes. */
  deviation: Matrix;
  /** Whether any is not zero. */
  deviates: boolean;
  /** The stiffness of the first blade between those tuned modes. */
  firstBlade: Matrix;
  /** Per wave, where each of its modes stands in the list, or else among the rows of `mixing`. */
  places: number[][];
}

const known = new WeakMap<Mistuning, WheelModes>();

/**
 * The modes of a whole wheel, as mixtures of its lowest tuned families (Yang and Griffin's subset of nominal modes).
 * The higher tuned modes follow unmixed: they carry the flexibility at the contacts, and with them a wheel with
 * no deviation is exactly the tuned one.
 */
export function wheelModes(structure: Structure, mistuning: Mistuning): WheelModes {
  const found = known.get(mistuning);
  if (found) return found;
  const { sectors } = structure;
  const waves = Array.from({ length: sectors }, (_, wave) => waveModes(structure, wave));
  const families = Math.min(mistuning.families, ...waves.map(({ eigenvalues }) => eigenvalues.length));
  const mixed = sectors * families;
  const tuned = waves.flatMap(({ eigenvalues }) => [...eigenvalues.subarray(0, families)]);
  const higher = waves.flatMap(({ eigenvalues }) => [...eigenvalues.subarray(families)]);
  const lowest = zeros(structure.size, mixed);
  waves.forEach(({ shapes }, wave) =>
    setBlock(lowest, 0, wave * families, block(shapes, 0, 0, shapes.rows, families)),
  );
  const firstBlade = addScaled(zeros(mixed), projected(mistuning.bladeStiffness, lowest), 1 / sectors);
  const deviation = deviationStiffness(firstBlade, mistuning.deviations);
  const { values, vectors } = naturalModes(
    addScaled(diagonal(tuned), deviation),
    diagonal(tuned.map(() => 1)),
  );

  let next = mixed;
  const places = waves.map(({ eigenvalues }, wave) =>
    Array.from(eigenvalues, (_, mode) => (mode < families ? wave * families + mode : next++)),
  );

  function viscous(): Matrix {
    const all = zeros(next);
    waves.forEach(({ viscous: own }, wave) =>
      places[wave].forEach((row, i) =>
        places[wave].forEach((column, j) => own && setBlock(all, row, column, block(own, i, j, 1, 1))),
      ),
    );
    const mixing = diagonal(new Float64Array(next).fill(1));
    setBlock(mixing, 0, 0, vectors);
    return projected(all, mixing);
  }

  const addNominalShape: ModalBasis["addShape"] = (target, row, at) =>
    waves.forEach((modes, wave) => {
      const shape = zeros(1, modes.eigenvalues.length);
      modes.addShape(shape, 0, { ...at, weight: at.weight / Math.sqrt(sectors) });
      places[wave].forEach((place, mode) => {
        target.re[row * target.columns + place] += shape.re[mode];
        target.im[row * target.columns + place] += shape.im[mode];
      });
    });

  const basis: WheelModes = {
    eigenvalues: Float64Array.from([...values, ...higher]),
    viscous: waves[0].viscous && viscous(),
    ...{ families, mixing: vectors, deviation, firstBlade, places },
    deviates: mistuning.deviations.some((value) => value !== 0),
    nominal: { addShape: addNominalShape, mixing: vectors },
    addShape(target, row, at) {
      const shape = zeros(1, next);
      addNominalShape(shape, 0, at);
      addRow(target, row, mixColumns(shape, vectors), 0, 1, 0);
    },
  };
  known.set(mistuning, basis);
  return basis;
}
