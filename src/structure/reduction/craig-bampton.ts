import { InputError } from "../../input/input-error.js";
import { addScaled, adjoint, block, type Matrix, setBlock, zeros } from "../../numerics/matrix.js";
import { Block, type SparseProduct } from "../../numerics/sparse/block.js";
import { diagonalOf } from "../../numerics/sparse/sparse-matrix.js";
import type { WaveMatrices } from "../structure.js";
import { FactoredSector, Singular, type WaveFactor } from "./factored-sector.js";
import { lowestModes, type SparseMode } from "./sparse-modes.js";
import type { SparseSector } from "./sparse-sector.js";

export interface CraigBamptonOptions {
  /** Degrees of freedom that stay as they are, and come first in the reduced matrices. */
  masters: readonly number[];
  /** How many modes with the masters held follow them; fewer if the interior has no more. */
  modes: number;
  waves: readonly number[];
  /** Called as each wave begins. */
  onWave?(wave: number): void;
}

/** Columns that are worked on at a time, to bound the memory. */
const CHUNK = 32;
/** The matrices are projected on the modes as found, so these need not be exact. */
const MODE_TOLERANCE = 1e-4;

function inChunks(basis: Block, columns: number, work: (chunk: Block, first: number) => void): void {
  for (let first = 0; first < columns; first += CHUNK) {
    basis.space.scoped(() => work(basis.like(basis.rows, Math.min(CHUNK, columns - first)), first));
  }
}

/** A mode at no frequency, to within the digits of an export, is a mechanism that the masters do not hold. */
function checkHeld(factored: FactoredSector, lowest: SparseMode | undefined): void {
  if (!lowest) return;
  const stiffnesses = diagonalOf(factored.sector.stiffness);
  const energies = lowest.squares.map((square, place) => square * stiffnesses[factored.order[place]]);
  if (lowest.eigenvalue > 1e-14 * energies.reduce((total, energy) => total + energy, 0)) return;
  throw new Singular(factored.nameAt(energies.indexOf(energies.reduce((a, b) => Math.max(a, b)))));
}

/** The constraint modes, each the static shape when one master moves by a unit, and then the fixed-interface modes. */
function buildBasis(
  factored: FactoredSector,
  wave: WaveFactor,
  { masters, modes }: CraigBamptonOptions,
): Block {
  const fixed =
    wave.dimension > 0
      ? lowestModes(factored, wave, { count: Math.max(modes, 1), tolerance: MODE_TOLERANCE })
      : undefined;
  checkHeld(factored, fixed?.modes[0]);
  const kept = Math.min(modes, fixed?.modes.length ?? 0);
  const basis = new Block(factored.space, factored.order.length, masters.length + kept, wave.complex);
  if (fixed) basis.addColumns(masters.length, fixed.shapes, 0, kept);
  inChunks(basis, masters.length, (units, first) => {
    const { values, columns, width } = units;
    for (let j = 0; j < columns; j++) values[factored.placeOf[masters[first + j]] * width + j] = 1;
    wave.unfold(units);
    const load = factored.timesStiffness(units);
    wave.forward(load);
    basis.addColumns(first, units, 0, columns).addColumns(first, wave.backward(load), 0, columns, -1);
  });
  return basis;
}

function project(basis: Block, times: SparseProduct): Matrix {
  const reduced = zeros(basis.columns);
  inChunks(basis, basis.columns, (chunk, first) => {
    setBlock(reduced, 0, first, basis.inner(times(chunk.addColumns(0, basis, first, chunk.columns))));
  });
  return reduced;
}

const hermitianPart = (matrix: Matrix): Matrix =>
  addScaled(addScaled(zeros(matrix.rows), matrix, 0.5), adjoint(matrix), 0.5);

function reduceWaves(sector: SparseSector, options: CraigBamptonOptions): WaveMatrices[] {
  const factored = new FactoredSector(sector, options.masters, 0);
  const timesViscous = sector.viscous && factored.productWith(sector.viscous);
  return options.waves.map((wave) => {
    options.onWave?.(wave);
    return factored.withWave(wave, (factor) => {
      const basis = buildBasis(factored, factor, options);
      return {
        mass: hermitianPart(project(basis, factored.timesMass)),
        stiffness: hermitianPart(project(basis, factored.timesStiffness)),
        viscous: timesViscous && project(basis, timesViscous),
      };
    });
  });
}

/**
 * Craig-Bampton reduction of each wave, with the cyclic constraint applied first (Grossi, 9.3), so that the
 * boundaries need no masters.
 */
export function craigBampton(sector: SparseSector, options: CraigBamptonOptions): WaveMatrices[] {
  try {
    const waves = reduceWaves(sector, options);
    const size = Math.min(...waves.map(({ mass }) => mass.rows));
    const cut = (matrix: Matrix): Matrix => block(matrix, 0, 0, size, size);
    return waves.map(({ mass, stiffness, viscous }) => ({
      mass: cut(mass),
      stiffness: cut(stiffness),
      viscous: viscous && cut(viscous),
    }));
  } catch (error) {
    if (!(error instanceof Singular)) throw error;
    throw new InputError(
      `the interior is singular: with the masters held, degree of freedom ${error.dof} still moves without resistance. ` +
        "Add masters that hold that part, such as three nodes off one line, or list its supports under `fixed`",
      { within: "structure" },
    );
  }
}
