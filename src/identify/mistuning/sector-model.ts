import { kernels } from "../../numerics/kernels.js";
import type { Jacobian } from "../../numerics/least-squares.js";
import {
  addScaled,
  block,
  diagonal,
  interleaved,
  type Matrix,
  product,
  setBlock,
  zeros,
} from "../../numerics/matrix.js";
import { mean } from "../../numerics/statistics.js";
import { waveAmplitude } from "../nodal-diameters.js";
import type { BarePoint } from "./bare-points.js";

/**
 * The equivalent wheel that is fitted: per sector a blade mass on its own spring, and a disk mass whose
 * stiffness is free for each nodal diameter. The blade's mass and the reference frequency are the units.
 *
 *   x = (diag(c) + G)·r,   r = g∘f + λ·x,   λ = Ω²·(1 − iη),   η = ηLow/Ω + ηHigh·Ω
 *
 * r is the load in the blade roots. G is circulant, with 1/(1/(tan θ − mean c) − diskMass·(λ − 1)) for each
 * nodal diameter. So tan θ is the tuned sector's flexibility at Ω = 1, which the data fix whatever the rest may be.
 */
export interface SectorModel {
  /** c, per blade: one over the square of its own frequency. */
  flexibility: Float64Array;
  /** θ, per nodal diameter. As an angle, a flexibility can pass through both zero and infinity. */
  diskAngle: Float64Array;
  diskMass: number;
  etaLow: number;
  etaHigh: number;
  /** g, per blade, so that magnets of unequal gain and phase are not taken for mistuning. */
  gainRe: Float64Array;
  gainIm: Float64Array;
}

export const diameterCount = (blades: number): number => Math.floor(blades / 2) + 1;

export function pack(model: SectorModel): Float64Array {
  const { flexibility, diskAngle, diskMass, etaLow, etaHigh, gainRe, gainIm } = model;
  return Float64Array.of(...flexibility, ...gainRe, ...gainIm, ...diskAngle, diskMass, etaLow, etaHigh);
}

export function unpack(x: Float64Array, blades: number): SectorModel {
  const [flexibility, gainRe, gainIm] = [0, 1, 2].map((k) => x.slice(k * blades, (k + 1) * blades));
  const diskAngle = x.slice(3 * blades, -3);
  const [diskMass, etaLow, etaHigh] = x.subarray(-3);
  return { flexibility, diskAngle, diskMass, etaLow, etaHigh, gainRe, gainIm };
}

type Complex = [re: number, im: number];

export const times = (matrix: Matrix, re: number, im: number): Matrix =>
  addScaled(zeros(matrix.rows, matrix.columns), matrix, re, im);

export const onDiagonal = ({ re, im }: Matrix): Matrix => ({ ...diagonal(re), im: diagonal(im).re });

export function sideBySide(parts: readonly Matrix[]): Matrix {
  const all = zeros(
    parts[0].rows,
    parts.reduce((sum, { columns }) => sum + columns, 0),
  );
  let column = 0;
  for (const part of parts) {
    setBlock(all, 0, column, part);
    column += part.columns;
  }
  return all;
}

/** A column split into its nodal diameters, one to a column: they add up to it. */
export function byDiameter({ rows: blades, re, im }: Matrix): Matrix {
  const parts = zeros(blades, diameterCount(blades));
  for (let wave = 0; wave < blades; wave++) {
    const [a, b] = waveAmplitude(re, im, wave);
    for (let j = 0, at = Math.min(wave, blades - wave); j < blades; j++, at += parts.columns) {
      const angle = (2 * Math.PI * wave * j) / blades;
      parts.re[at] += a * Math.cos(angle) + b * Math.sin(angle);
      parts.im[at] += b * Math.cos(angle) - a * Math.sin(angle);
    }
  }
  return parts;
}

function solve(a: Matrix, b: Matrix): Matrix {
  const both = sideBySide([a, b]);
  const pairs = interleaved(both);
  kernels.solveComplex(pairs, a.rows, both.columns);
  for (let i = 0; i < both.re.length; i++) [both.re[i], both.im[i]] = [pairs[2 * i], pairs[2 * i + 1]];
  return block(both, 0, a.columns, b.rows, b.columns);
}

/** diag(c) + G, from G's value for each nodal diameter. */
function flexibilityMatrix(own: Float64Array, disk: readonly Complex[]): Matrix {
  const blades = own.length;
  const matrix = diagonal(own);
  for (let apart = 0; apart < blades; apart++) {
    let [re, im] = [0, 0];
    for (let wave = 0; wave < blades; wave++) {
      const share = Math.cos((2 * Math.PI * wave * apart) / blades) / blades;
      re += share * disk[Math.min(wave, blades - wave)][0];
      im += share * disk[Math.min(wave, blades - wave)][1];
    }
    for (let j = 0; j < blades; j++) {
      matrix.re[j * blades + ((j + apart) % blades)] += re;
      matrix.im[j * blades + ((j + apart) % blades)] += im;
    }
  }
  return matrix;
}

/** The model at the frequency Ω: its response, and on request the derivatives by the entries of `pack`. */
function respond(model: SectorModel, force: Matrix, omega: number): { x: Matrix; slopes(): Matrix } {
  const { flexibility, diskMass, gainRe, gainIm } = model;
  const blades = flexibility.length;
  const lambda: Complex = [omega ** 2, -omega * (model.etaLow + model.etaHigh * omega ** 2)];
  const cosines = Array.from(model.diskAngle, Math.cos);
  const sines = cosines.map((cos, n) => Math.sin(model.diskAngle[n]) - mean(flexibility) * cos);
  /** G over `sines`. */
  const reduced = sines.map((sin, n): Complex => {
    const [re, im] = [cosines[n] - diskMass * (lambda[0] - 1) * sin, -diskMass * lambda[1] * sin];
    return [re / (re * re + im * im), -im / (re * re + im * im)];
  });
  const flexible = flexibilityMatrix(
    flexibility,
    reduced.map(([re, im], n) => [sines[n] * re, sines[n] * im]),
  );
  const system = addScaled(diagonal(flexibility.map(() => 1)), flexible, -lambda[0], -lambda[1]);
  const pull = product(onDiagonal({ ...force, re: gainRe, im: gainIm }), force);
  const x = solve(system, product(flexible, pull));

  function slopes(): Matrix {
    const load = addScaled(pull, x, ...lambda);
    const byGain = product(flexible, onDiagonal(force));
    const parts = byDiameter(load);
    const byAngle = reduced.map(([re, im], n) =>
      times(block(parts, 0, n, blades, 1), re * re - im * im, 2 * re * im),
    );
    const [byInertia, byMean] = [sines, cosines].map((factors) =>
      byAngle.reduce((sum, part, n) => addScaled(sum, part, factors[n] ** 2), zeros(blades, 1)),
    );
    const byLambda = addScaled(product(flexible, x), byInertia, diskMass);
    const causes = sideBySide([
      addScaled(onDiagonal(load), sideBySide(Array<Matrix>(blades).fill(byMean)), -1 / blades),
      byGain,
      times(byGain, 0, 1),
      ...byAngle,
      times(byInertia, lambda[0] - 1, lambda[1]),
      times(byLambda, 0, -omega),
      times(byLambda, 0, -(omega ** 3)),
    ]);
    return solve(system, causes);
  }
  return { x, slopes };
}

/** Writes each column of `values`, weighted, into one of `targets` at the place of the point `index`. */
export function storeAt(targets: Float64Array[], index: number, values: Matrix, weight: number): void {
  const { rows, columns, re, im } = values;
  for (let k = 0; k < columns; k++) {
    for (let j = 0; j < rows; j++) {
      targets[k][2 * (index * rows + j)] = weight * re[j * columns + k];
      targets[k][2 * (index * rows + j) + 1] = weight * im[j * columns + k];
    }
  }
}

/** Model minus measurement, weighted: re and im of every blade at every point. */
export function misfit(model: SectorModel, points: readonly BarePoint[], referenceHz: number): Float64Array {
  const errors = new Float64Array(2 * model.flexibility.length * points.length);
  points.forEach(({ force, response, frequencyHz, weight }, i) => {
    const { x } = respond(model, force, frequencyHz / referenceHz);
    storeAt([errors], i, addScaled(x, response, -1), weight);
  });
  return errors;
}

export function misfitJacobian(
  model: SectorModel,
  points: readonly BarePoint[],
  referenceHz: number,
): Jacobian {
  const columns = Array.from(
    pack(model),
    () => new Float64Array(2 * model.flexibility.length * points.length),
  );
  points.forEach(({ force, frequencyHz, weight }, i) =>
    storeAt(columns, i, respond(model, force, frequencyHz / referenceHz).slopes(), weight),
  );
  return columns;
}
