import { type NormalEquations } from "../../numerics/bounded-step.js";
import { dot } from "../../numerics/vector.js";
import { cholesky, solveTriangular } from "../../numerics/cholesky.js";
import { fromRows, type Matrix } from "../../numerics/matrix.js";
import type { Random } from "../../numerics/random.js";
import { covarianceOfUnknowns, uncertaintyOf } from "../intervals/uncertainty.js";
import { addPriors } from "../search/priors.js";
import type { Problem } from "../search/evaluator.js";
import type { Fit } from "../search/assess.js";
import { equationsOf } from "../search/misfit.js";
import { statedPriors } from "../unknowns.js";
import type { Allowance } from "./flaw.js";
import { flawPriors, indicesOf, limitsOf } from "./coordinates.js";

/** Rounding may leave the flaws' information a little indefinite. This share of its own diagonal covers that. */
const ROUNDING = 1e-11;

const equationsByFit = new WeakMap<Fit, NormalEquations>();

const zeroRows = (rows: number, columns: number): Float64Array[] =>
  Array.from({ length: rows }, () => new Float64Array(columns));

function factorOf(matrix: readonly Float64Array[], indices: readonly number[]): Matrix {
  const factor = cholesky(fromRows(indices.map((i) => indices.map((j) => matrix[i][j]))));
  if (typeof factor === "number") throw new Error("the flaws' covariance is singular");
  return factor;
}

const logDeterminant = ({ re, rows }: Matrix): number =>
  Array.from({ length: rows }, (_, i) => 2 * Math.log(re[i * rows + i])).reduce((a, b) => a + b, 0);

/**
 * The problem near a fit as a linear Gaussian one, in the unknowns θ and the flaws φ. With the unknowns refitted to
 * any φ, χ² and the priors sum to φᵀ·A·φ − 2·hᵀ·φ and a constant.
 * With G = JᵀJ, A is the Schur complement G_φφ − G_φθ·G_θθ⁻¹·G_θφ, plus the priors' information. The unknowns follow
 * the flaws by dθ/dφ = −G_θθ⁻¹·G_θφ. Vectors here are as long as the fit's `x`.
 */
export class Linearised {
  /** dθ/dφ: per unknown, how it follows each flaw's coordinate. */
  readonly following: Float64Array[];
  /** Of the unknowns, with the flaws held. */
  readonly noiseCovariance: number[][];
  private readonly problem: Problem;
  /** A, the priors' part of it, and h. */
  private readonly information: Float64Array[];
  private readonly priorInformation: Float64Array[];
  private readonly pull: Float64Array;
  /** The step to the best unknowns, with the flaws held. */
  private readonly ownStep: number[];

  /** `planned` is the JᵀJ of a sweep that has yet to be measured. */
  constructor(
    private readonly fit: Fit,
    readonly costPerChiSquare: number,
    planned?: readonly Float64Array[],
  ) {
    const { x, modelled, scatter } = fit;
    const problem = (this.problem = fit.evaluator.problem);
    const n = problem.unknowns.length;
    const raw = equationsByFit.get(fit) ?? equationsOf(problem.observations, modelled, scatter);
    equationsByFit.set(fit, raw);
    const gram = raw.gram.map((row, i) =>
      row.map((entry, j) => (entry + (planned?.[i][j] ?? 0)) / costPerChiSquare),
    );
    const gradient = raw.gradient.map((entry) => entry / costPerChiSquare);
    addPriors({ gram, gradient }, statedPriors(problem.unknowns), x);
    const inverse = covarianceOfUnknowns(gram.slice(0, n).map((row) => row.subarray(0, n))).matrix;
    const times = (row: readonly number[], entry: (j: number) => number): number =>
      row.reduce((sum, value, j) => sum + value * entry(j), 0);
    this.noiseCovariance = inverse;
    this.ownStep = inverse.map((row) => -times(row, (j) => gradient[j]));
    this.following = inverse.map((row) => x.map((_, k) => (k < n ? 0 : -times(row, (j) => gram[j][k]))));

    const priors: NormalEquations = {
      gram: zeroRows(x.length, x.length),
      gradient: new Float64Array(x.length),
    };
    addPriors(priors, flawPriors(problem, x), x);
    this.priorInformation = priors.gram;
    this.information = zeroRows(x.length, x.length);
    this.pull = new Float64Array(x.length);
    for (let i = n; i < x.length; i++) {
      this.pull[i] = -gradient[i] - times(this.ownStep, (j) => gram[j][i]);
      for (let k = n; k < x.length; k++) {
        let seen = gram[i][k] * (i === k ? 1 + ROUNDING : 1);
        for (let j = 0; j < n; j++) seen += gram[i][j] * this.following[j][k];
        this.information[i][k] = seen + priors.gram[i][k];
        this.pull[i] += seen * x[k];
      }
    }
    this.keepPriors();
  }

  /**
   * A flaw that the data cannot tell from another keeps its whole uncertainty, as a "consider" parameter does (Schmidt, 1966). What the
   * data seem to tell of it, beyond what the others can take up, is mostly the error of the derivatives.
   * For such flaws n and the others f, A_nn becomes their prior plus A_nf·A_ff⁻¹·A_fn, and h_n becomes A_nf·A_ff⁻¹·h_f.
   */
  private keepPriors(): void {
    const { flaws } = this.problem;
    const held = indicesOf(
      this.problem,
      flaws.filter(({ keepsPrior }) => keepsPrior),
    );
    const takenUp = this.solve(
      flaws.filter(({ keepsPrior }) => !keepsPrior),
      held.map((k) => this.information[k]),
    );
    const rows = held.map((i) =>
      takenUp.map((column, b) => this.priorInformation[i][held[b]] + dot(this.information[i], column)),
    );
    held.forEach((i, a) => {
      this.pull[i] = dot(takenUp[a], this.pull);
      held.forEach((k, b) => (this.information[i][k] = rows[a][b]));
    });
  }

  /** Twice the logarithm of the Bayes factor, of a rig with just these flaws against one with none. */
  evidence(flaws: readonly Allowance[]): number {
    const indices = indicesOf(this.problem, flaws);
    if (indices.length === 0) return 0;
    const factor = factorOf(this.information, indices);
    const { re: whitened } = solveTriangular(factor, fromRows(indices.map((k) => [this.pull[k]])));
    const occam = logDeterminant(factor) - logDeterminant(factorOf(this.priorInformation, indices));
    return dot(whitened, whitened) - occam;
  }

  /** A⁻¹·v for each vector, within the coordinates of these flaws. */
  solve(flaws: readonly Allowance[], vectors: readonly Float64Array[]): Float64Array[] {
    const indices = indicesOf(this.problem, flaws);
    const solved = zeroRows(vectors.length, this.fit.x.length);
    if (indices.length === 0) return solved;
    const factor = factorOf(this.information, indices);
    const right = fromRows(indices.map((k) => vectors.map((vector) => vector[k])));
    const { re } = solveTriangular(factor, solveTriangular(factor, right), true);
    indices.forEach((k, i) => solved.forEach((vector, c) => (vector[k] = re[i * vectors.length + c])));
    return solved;
  }

  /** Per unknown, its variance from the noise and all flaws together. */
  variances(): number[] {
    const crossed = this.solve(this.problem.flaws, this.following);
    return this.following.map((row, k) => this.noiseCovariance[k][k] + dot(row, crossed[k]));
  }

  /** The best coordinates with just these flaws fitted, and the others at 0. They may lie beyond their limits. */
  best(flaws: readonly Allowance[]): Float64Array {
    const { x } = this.fit;
    const [best] = this.solve(flaws, [this.pull]);
    const moved = best.map((value, k) => value - x[k]);
    this.following.forEach((row, j) => (best[j] = x[j] + this.ownStep[j] + dot(row, moved)));
    return best;
  }

  /** The best unknowns with the flaws held as they are. They differ from the fit's only at a bound. */
  ownBest(): number[] {
    return this.ownStep.map((step, j) => this.fit.x[j] + step);
  }

  /** Coordinates drawn from what the data and the priors leave open of the flaws, with the unknowns refitted to them. */
  draw(random: Random): Float64Array {
    const { flaws } = this.problem;
    const indices = indicesOf(this.problem, flaws);
    const normal = fromRows(indices.map(() => [random.normal()]));
    const { re } = solveTriangular(factorOf(this.information, indices), normal, true);
    const moved = new Float64Array(this.fit.x.length);
    indices.forEach((k, i) => (moved[k] = re[i]));
    return this.best(flaws).map(
      (value, k) => value + (this.following[k] ? dot(this.following[k], moved) : moved[k]),
    );
  }

  /** How far the unknowns move, with all flaws fitted, under errors whose Jᵀr is `gradient`. */
  shiftBy(gradient: Float64Array): number[] {
    const scaled = gradient.map((entry) => entry / this.costPerChiSquare);
    const pull = scaled.map((own, k) =>
      this.following.reduce((sum, row, j) => sum + row[k] * scaled[j], own),
    );
    const [flawsMove] = this.solve(this.problem.flaws, [pull]);
    return this.noiseCovariance.map((row, j) =>
      row.reduce((sum, entry, k) => sum + entry * scaled[k], dot(this.following[j], flawsMove)),
    );
  }

  /** As `best`, within the limits. */
  start(flaws: readonly Allowance[]): Float64Array {
    const limits = limitsOf(this.problem);
    return this.best(flaws).map((value, k) => Math.min(Math.max(value, limits[k].lower), limits[k].upper));
  }

  /** The evidence for each flaw that is worth fitting, given the others. The weakest are dropped one by one. */
  shown(): Map<Allowance, number> {
    let kept = this.problem.flaws.filter(({ fitted }) => fitted !== "never");
    for (;;) {
      const whole = this.evidence(kept);
      const each = new Map(
        kept.map((flaw) => [flaw, whole - this.evidence(kept.filter((one) => one !== flaw))]),
      );
      const weak = [...each].filter(
        ([{ fitted }, evidence]) => fitted !== "always" && !(evidence > WORTH_FITTING),
      );
      if (weak.length === 0) return each;
      // Of two that look alike, the usual one stays.
      const [weakest] = weak
        .filter(([{ flaw }]) => !weak.some(([other]) => other.flaw.resembles === flaw.name))
        .reduce((a, b) => (b[1] < a[1] ? b : a));
      kept = kept.filter((flaw) => flaw !== weakest);
    }
  }
}

/** Evidence above 0 favours a flaw. The margin drops those on which the data are silent. */
const WORTH_FITTING = 1;

export const linearise = (fit: Fit): Linearised => new Linearised(fit, uncertaintyOf(fit).costAgainstPriors);
