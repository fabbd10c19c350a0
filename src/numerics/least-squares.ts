import { boundedStep, normalEquations, type NormalEquations } from "./bounded-step.js";

/** One column per parameter, each as long as the residuals. */
export type Jacobian = Float64Array[];

export interface LeastSquaresProblem {
  /** A new array, or undefined where the model has no answer. That, or a NaN, rejects the step. */
  residuals(x: Float64Array): Float64Array | undefined;
  /** Asked for straight after the residuals at the same `x`. Forward differences stand in where it is absent. */
  jacobian?(x: Float64Array, residuals: Float64Array): Jacobian | undefined;
}

export interface AsyncLeastSquaresProblem {
  residuals(x: Float64Array): Promise<Float64Array | undefined>;
  /** A large problem may give its normal equations instead. The fit's `jacobian` is then empty. */
  jacobian?(x: Float64Array, residuals: Float64Array): Promise<Jacobian | NormalEquations | undefined>;
}

export interface LeastSquaresOptions {
  lower?: ArrayLike<number>;
  upper?: ArrayLike<number>;
  /** The furthest that any parameter moves in one step. */
  longestStep?: number;
  mostIterations?: number;
  /** Marquardt's λ for the first step. Less suits a start that is near, with unknowns that nearly cancel. */
  firstDamping?: number;
  /** The search ends when a step can lower the sum of squares by less than this share. */
  tolerance?: number;
  /** For forward differences, relative to max(|x|, 1). */
  differenceStep?: number;
  onIteration?(x: Float64Array, sumOfSquares: number): void;
}

export interface LeastSquaresFit {
  x: Float64Array;
  residuals: Float64Array;
  /** At `x`. */
  jacobian: Jacobian;
  sumOfSquares: number;
  iterations: number;
  /** False if the iterations ran out, or the model had no answer for any step that promised a gain. */
  converged: boolean;
  atBound: ("lower" | "upper" | null)[];
}

/** The search asks for residuals at `x`, or for the Jacobian if it hands the residuals over. */
type Request = { x: Float64Array; residuals?: Float64Array };
type Search<T> = Generator<Request, T, Float64Array | Jacobian | NormalEquations | undefined>;
type Point = Pick<LeastSquaresFit, "x" | "residuals" | "sumOfSquares">;
type Box = { lower: Float64Array; upper: Float64Array };

function* evaluate(x: Float64Array): Search<Point | undefined> {
  const residuals = (yield { x }) as Float64Array | undefined;
  if (!residuals) return undefined;
  let sumOfSquares = 0;
  for (let i = 0; i < residuals.length; i++) sumOfSquares += residuals[i] * residuals[i];
  return Number.isFinite(sumOfSquares) ? { x, residuals, sumOfSquares } : undefined;
}

/** Forward differences, turned back at a bound or where the model has no answer. */
function* differences({ x, residuals }: Point, box: Box, relativeStep: number): Search<Jacobian | undefined> {
  const columns: Jacobian = [];
  for (let k = 0; k < x.length; k++) {
    const size = Math.min(relativeStep * Math.max(Math.abs(x[k]), 1), (box.upper[k] - box.lower[k]) / 2);
    let column: Float64Array | undefined = size === 0 ? new Float64Array(residuals.length) : undefined;
    for (const step of [size, -size]) {
      if (column || x[k] + step > box.upper[k] || x[k] + step < box.lower[k]) continue;
      const moved = yield* evaluate(x.with(k, x[k] + step));
      column = moved?.residuals.map((value, i) => (value - residuals[i]) / step);
    }
    if (!column) return undefined;
    columns.push(column);
  }
  return columns;
}

/** How far the linearised sum of squares falls over `step`. */
function promisedGain({ gram, gradient }: NormalEquations, step: Float64Array): number {
  const curvature = (k: number): number => gram[k].reduce((sum, entry, j) => sum + entry * step[j], 0);
  return -step.reduce((sum, move, k) => sum + move * (2 * gradient[k] + curvature(k)), 0);
}

const MOST_REJECTIONS = 10;
const MOST_DAMPING = 1e12;

function* search(
  start: ArrayLike<number>,
  options: LeastSquaresOptions,
  analytic: boolean,
): Search<LeastSquaresFit | undefined> {
  const { longestStep = Infinity, mostIterations = 100, tolerance = 1e-9, differenceStep = 1e-7 } = options;
  const lower = Float64Array.from(start, (_, k) => options.lower?.[k] ?? -Infinity);
  const upper = Float64Array.from(start, (_, k) => options.upper?.[k] ?? Infinity);
  const clamp = (value: number, k: number): number => Math.min(Math.max(value, lower[k]), upper[k]);
  function* linearise(at: Point): Search<(Point & NormalEquations & { jacobian: Jacobian }) | undefined> {
    const given = analytic
      ? ((yield { x: at.x, residuals: at.residuals }) as Jacobian | NormalEquations | undefined)
      : yield* differences(at, { lower, upper }, differenceStep);
    if (!given) return undefined;
    const jacobian = "gram" in given ? [] : given;
    const equations = "gram" in given ? given : normalEquations(jacobian, at.residuals);
    return equations.gradient.every(Number.isFinite) ? { ...at, ...equations, jacobian } : undefined;
  }

  const first = yield* evaluate(Float64Array.from(start, clamp));
  let best = first && (yield* linearise(first));
  if (!best) return undefined;
  const scale = new Float64Array(lower.length);
  let damping = options.firstDamping ?? 1e-3;
  let iterations = 0;
  let rejections = 0;
  /** The length of the step that was last rejected. */
  let refused = Infinity;
  /** The last step gained less than half of its promise, so the next will be no bolder. */
  let disappointed = false;
  let failed = false;
  let converged = false;
  while (iterations < mostIterations) {
    const { x, gram, sumOfSquares }: Point & NormalEquations = best;
    // Moré's scaling: a parameter that has lost its effect is still damped as when it had one.
    scale.forEach((old, k) => (scale[k] = Math.max(old, gram[k][k])));
    const least = x.map((value, k) => Math.max(lower[k] - value, -longestStep));
    const most = x.map((value, k) => Math.min(upper[k] - value, longestStep));
    const stepWith = (weight: number, equations: NormalEquations): Float64Array =>
      boundedStep(
        equations,
        scale.map((size) => weight * size),
        least,
        most,
      );
    converged = promisedGain(best, stepWith(1e-12, best)) <= tolerance * sumOfSquares;
    if (converged) break;
    let step = stepWith(damping, best);
    // Along a stiff direction, a little more damping would ask for nearly the same step again.
    while (Math.hypot(...step) > refused / 2 && damping < MOST_DAMPING) step = stepWith((damping *= 4), best);
    const next: Float64Array = x.map((value, k) => {
      if (step[k] === lower[k] - value) return lower[k];
      return step[k] === upper[k] - value ? upper[k] : clamp(value + step[k], k);
    });
    const promised = promisedGain(best, step);
    if (rejections >= MOST_REJECTIONS || (disappointed && promised <= tolerance * sumOfSquares)) {
      converged = !failed;
      break;
    }
    const trial: Point | undefined = yield* evaluate(next);
    const gain: number = trial ? sumOfSquares - trial.sumOfSquares : 0;
    const accepted: typeof best | undefined = trial && gain > 0 ? yield* linearise(trial) : undefined;
    failed = !trial || (gain > 0 && !accepted);
    disappointed = !accepted || gain < promised / 2;
    if (!accepted) {
      damping = Math.max(damping, 1e-6) * 2 ** (1 + ++rejections);
      refused = Math.hypot(...step);
      continue;
    }
    // Nielsen's rule: trust the linear model as far as it kept its promise.
    damping = Math.max(damping * Math.max(0.1, 1 - ((2 * gain) / promised - 1) ** 3), 1e-12);
    best = accepted;
    rejections = 0;
    refused = Infinity;
    iterations++;
    options.onIteration?.(best.x, best.sumOfSquares);
  }
  const { x, residuals, jacobian, sumOfSquares } = best;
  const atBound = Array.from(x, (value, k) =>
    value <= lower[k] ? ("lower" as const) : value >= upper[k] ? ("upper" as const) : null,
  );
  return { x, residuals, jacobian, sumOfSquares, iterations, converged, atBound };
}

/**
 * Levenberg-Marquardt inside bounds. Each step solves the damped problem with the bounds as constraints, so a
 * parameter held at one does not spoil the step of the others. Undefined if the model has no answer at the start.
 */
export function leastSquares(
  problem: LeastSquaresProblem,
  start: ArrayLike<number>,
  options: LeastSquaresOptions = {},
): LeastSquaresFit | undefined {
  const steps = search(start, options, problem.jacobian !== undefined);
  for (let state = steps.next(); ;) {
    if (state.done) return state.value;
    const { x, residuals } = state.value;
    state = steps.next(residuals ? problem.jacobian?.(x, residuals) : problem.residuals(x));
  }
}

/** `leastSquares` for a model that is evaluated elsewhere, such as on worker threads. */
export async function leastSquaresAsync(
  problem: AsyncLeastSquaresProblem,
  start: ArrayLike<number>,
  options: LeastSquaresOptions = {},
): Promise<LeastSquaresFit | undefined> {
  const steps = search(start, options, problem.jacobian !== undefined);
  for (let state = steps.next(); ;) {
    if (state.done) return state.value;
    const { x, residuals } = state.value;
    state = steps.next(await (residuals ? problem.jacobian?.(x, residuals) : problem.residuals(x)));
  }
}
