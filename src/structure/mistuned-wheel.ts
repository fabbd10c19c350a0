import {
  addRow,
  addScaled,
  adjoint,
  block,
  diagonal,
  type Matrix,
  product,
  projected,
  setBlock,
  zeros,
} from "../numerics/matrix.js";
import { type ModalBasis, naturalModes, waveModes } from "./modal-basis.js";
import { type Mistuning, sectorPhase, type Structure } from "./structure.js";

/** The stiffness that the deviations add between the lowest tuned modes of every pair of waves. */
function deviationStiffness(lowest: readonly Matrix[], { deviations, bladeStiffness }: Mistuning): Matrix {
  const sectors = lowest.length;
  const families = lowest[0].columns;
  const added = zeros(sectors * families);
  const loaded = lowest.map((shapes) => product(bladeStiffness, shapes));
  for (let row = 0; row < sectors; row++) {
    const left = adjoint(lowest[row]);
    for (let column = 0; column < sectors; column++) {
      let [re, im] = [0, 0];
      deviations.forEach((deviation, sector) => {
        const phase = sectorPhase((column - row) * sector, sectors);
        re += (phase[0] * deviation * (2 + deviation)) / sectors;
        im += (phase[1] * deviation * (2 + deviation)) / sectors;
      });
      const coupling = addScaled(zeros(families), product(left, loaded[column]), re, im);
      setBlock(added, row * families, column * families, coupling);
    }
  }
  return added;
}

export interface WheelModes extends ModalBasis {
  /** How many of each wave's lowest modes are mixed. */
  families: number;
  /** Those tuned modes, wave after wave, × the first modes of the wheel. */
  mixing: Matrix;
  /** The stiffness that the deviations add between those tuned modes. */
  deviation: Matrix;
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
  const lowest = waves.map(({ shapes }) => block(shapes, 0, 0, shapes.rows, families));
  const deviation = deviationStiffness(lowest, mistuning);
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

  const basis: WheelModes = {
    eigenvalues: Float64Array.from([...values, ...higher]),
    viscous: waves[0].viscous && viscous(),
    ...{ families, mixing: vectors, deviation, places },
    addShape(target, row, at) {
      waves.forEach((modes, wave) => {
        const shape = zeros(1, modes.eigenvalues.length);
        modes.addShape(shape, 0, { ...at, weight: at.weight / Math.sqrt(sectors) });
        places[wave].forEach((place, mode) => {
          if (place < mixed) return addRow(target, row, vectors, place, shape.re[mode], shape.im[mode]);
          target.re[row * target.columns + place] += shape.re[mode];
          target.im[row * target.columns + place] += shape.im[mode];
        });
      });
    },
  };
  known.set(mistuning, basis);
  return basis;
}
