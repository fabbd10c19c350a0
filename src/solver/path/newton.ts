/** A square system of equations whose residual has the units of its unknowns. */
export interface Equations {
  readonly size: number;
  /** Σ weights·v² is the squared size of a step or residual v, relative to the solution. */
  readonly weights: Float64Array;
  /** How many times the Jacobian has been factored: the measure of work done. */
  readonly factorisations: number;
  /** Whether `solve` iterates, so that new factors cost no more than a step with the old ones. */
  readonly iterative?: boolean;
  /** Sets `weights` for a solution near `x`. */
  rescale(x: Float64Array): void;
  residual(x: Float64Array, residual: Float64Array): void;
  /**
   * Factors the Jacobian where the residual was last taken. Returns the sign of its determinant; 0 if singular.
   * `rough` allows either sign, and solutions that are right to a few digits only.
   */
  factor(rough?: boolean): number;
  /** Multiplies `vector` by the inverse of the factored Jacobian. */
  solve(vector: Float64Array): void;
}

/** The same equations with another residual, or another way to a step. */
export function altered(
  equations: Equations,
  changes: Partial<Pick<Equations, "residual" | "solve">>,
): Equations {
  const { size, weights, iterative } = equations;
  return {
    ...{ size, weights, iterative },
    get factorisations() {
      return equations.factorisations;
    },
    rescale: (x) => equations.rescale(x),
    residual: (x, residual) => equations.residual(x, residual),
    factor: (rough) => equations.factor(rough),
    solve: (vector) => equations.solve(vector),
    ...changes,
  };
}

/** The relative error at which a solution is accepted. */
export const TOLERANCE = 1e-9;

/** Where a step shrinks the residual so far below the tolerance, the next step need not be found to know its size. */
const SURE = 0.03;

/** A step that has to be cut below this share of itself has met a kink, and is taken so that J is found beyond it. */
const SHORTEST_STEP = 1e-3;

export function weightedDot(weights: Float64Array, a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < weights.length; i++) sum += weights[i] * a[i] * b[i];
  return sum;
}

/**
 * Newton's method, x ← x − λ·J⁻¹·R(x). The step length λ is cut until the next step or the residual shrinks
 * (the natural monotonicity test of Deuflhard, 2004). Factors of J are used again for as long as they converge fast.
 */
export class Newton {
  private readonly start: Float64Array;
  private readonly trial: Float64Array;
  private readonly residual: Float64Array;
  private readonly step: Float64Array;
  private readonly nextStep: Float64Array;
  /** The error must shrink to this share per step for the factors to be kept; more, the dearer they are. */
  private readonly keepBelow: number;

  constructor(
    private readonly equations: Equations,
    private readonly mostSteps: number = 40,
  ) {
    const vector = (): Float64Array => new Float64Array(equations.size);
    [this.start, this.trial, this.residual, this.step, this.nextStep] = Array.from({ length: 5 }, vector);
    this.keepBelow = equations.iterative ? 0.01 : equations.size > 300 ? 0.35 : 0.05;
  }

  private norm(vector: Float64Array): number {
    return Math.sqrt(weightedDot(this.equations.weights, vector, vector));
  }

  private within(x: Float64Array, reach: number): boolean {
    const { trial, start } = this;
    for (let i = 0; i < x.length; i++) trial[i] = x[i] - start[i];
    return this.norm(trial) <= reach;
  }

  /** Moves `x` to a solution, where the residual was then last taken. False if it finds none within `reach`. */
  solve(x: Float64Array, reach: number = Infinity): boolean {
    const { equations, start, trial, residual, step, nextStep } = this;
    equations.rescale(x);
    equations.residual(x, residual);
    if (this.norm(residual) === 0) return true;
    start.set(x);
    let kept = false;
    for (let count = 0; count < this.mostSteps; count++) {
      if (!kept) {
        if (equations.factor(true) === 0) return false;
        step.set(residual);
        equations.solve(step);
      }
      const misfit = this.norm(residual);
      const error = this.norm(step);
      if (misfit < TOLERANCE && (error < TOLERANCE || misfit < 1e-4 * TOLERANCE)) return true;

      let length = 1;
      let shrink: number;
      for (; ; length /= 3) {
        for (let i = 0; i < x.length; i++) trial[i] = x[i] - length * step[i];
        equations.residual(trial, residual);
        shrink = this.norm(residual) / misfit;
        if (shrink * Math.max(error, misfit) < SURE * TOLERANCE) {
          x.set(trial);
          return this.within(x, reach);
        }
        // A good step, but too slow a one to keep the factors for.
        if (shrink < 0.5 && shrink > this.keepBelow) break;
        nextStep.set(residual);
        equations.solve(nextStep);
        shrink = this.norm(nextStep) / error;
        // Near a lightly damped resonance a good step can raise the residual, so the next step's size counts too.
        if (shrink < 1 - length / 4 || this.norm(residual) < (1 - length / 10) * misfit) break;
        // Old factors are renewed at the trial point, and so are those taken on the wrong side of a kink.
        if (length < SHORTEST_STEP || (kept && shrink < 2)) break;
      }
      if (!Number.isFinite(shrink)) return false;
      x.set(trial);
      if (!this.within(x, reach)) return false;
      step.set(nextStep);
      equations.rescale(x);
      kept = length === 1 && shrink < this.keepBelow;
    }
    return false;
  }
}
