import { type Equations, TOLERANCE, weightedDot } from "./newton.js";

/** Equations that depend on a parameter s. */
export interface Path {
  equations: Equations;
  /** Sets s, and writes the residual at `x` and its derivative by s. */
  evaluate(x: Float64Array, s: number, residual: Float64Array, slope: Float64Array): void;
}

/** A point on the path, or a direction along it. */
export interface PathPoint {
  x: Float64Array;
  s: number;
}

const MOST_CORRECTIONS = 12;
const SHORTEST_STEP = 1e-7;

/**
 * Pseudo-arc-length continuation. Lengths combine the relative change of x with the change of s.
 * The sign of the Jacobian's determinant tells which way is forward, which also holds at the corners that contact
 * laws put in a path, where it may turn by more than a right angle.
 */
export class Continuation {
  point: PathPoint;
  private tangent: PathPoint;
  private next: PathPoint;
  private nextTangent: PathPoint;
  private readonly residual: Float64Array;
  private readonly slope: Float64Array;
  private orientation = 1;
  /** The length of the next step. */
  length: number;

  /** Starts from a solution, towards larger s. */
  constructor(
    private readonly path: Path,
    start: PathPoint,
    private readonly longest: number,
  ) {
    const blank = (): PathPoint => ({ x: new Float64Array(start.x.length), s: 0 });
    this.point = { x: start.x.slice(), s: start.s };
    [this.tangent, this.next, this.nextTangent] = [blank(), blank(), blank()];
    [this.residual, this.slope] = [blank().x, blank().x];
    this.length = longest / 4;
    path.equations.rescale(start.x);
    this.linearise(start, this.tangent);
    if (this.tangent.s < 0) this.reverse();
  }

  private reverse(): void {
    this.orientation = -this.orientation;
    this.tangent.s = -this.tangent.s;
    for (let i = 0; i < this.tangent.x.length; i++) this.tangent.x[i] = -this.tangent.x[i];
  }

  private dot(a: PathPoint, b: PathPoint): number {
    return weightedDot(this.path.equations.weights, a.x, b.x) + a.s * b.s;
  }

  /** Leaves J⁻¹R in `residual`, J⁻¹∂R/∂s in `slope` and the forward unit tangent in `tangent`. Returns |R|. */
  private linearise(at: PathPoint, tangent: PathPoint): number {
    const { residual, slope } = this;
    const { equations } = this.path;
    this.path.evaluate(at.x, at.s, residual, slope);
    const misfit = Math.sqrt(weightedDot(equations.weights, residual, residual));
    const sign = equations.factor();
    equations.solve(residual);
    equations.solve(slope);
    tangent.s = (this.orientation * sign) / Math.sqrt(1 + weightedDot(equations.weights, slope, slope));
    for (let i = 0; i < slope.length; i++) tangent.x[i] = -tangent.s * slope[i];
    return sign === 0 ? NaN : misfit;
  }

  /** Moves `point` onto the path, at right angles to `direction`, by no more than `reach`. */
  correct(point: PathPoint, direction: PathPoint, reach: number): boolean {
    const { residual, slope } = this;
    const { weights } = this.path.equations;
    for (let count = 0, last = Infinity; count < MOST_CORRECTIONS; count++) {
      const misfit = this.linearise(point, this.nextTangent);
      const ds =
        weightedDot(weights, direction.x, residual) /
        (direction.s - weightedDot(weights, direction.x, slope));
      for (let i = 0; i < slope.length; i++) residual[i] += ds * slope[i];
      const error = Math.sqrt(weightedDot(weights, residual, residual) + ds * ds);
      if (misfit < TOLERANCE && (error < TOLERANCE || misfit < 1e-4 * TOLERANCE)) return true;
      if (!(error < reach) || (count > 3 && error > last)) return false;
      for (let i = 0; i < slope.length; i++) point.x[i] -= residual[i];
      point.s += ds;
      last = error;
    }
    return false;
  }

  private predict(direction: PathPoint, length: number): void {
    const { point, next } = this;
    for (let i = 0; i < point.x.length; i++) next.x[i] = point.x[i] + length * direction.x[i];
    next.s = point.s + length * direction.s;
  }

  /** Whether a step along `direction` lands on the path where it runs on in the same sense. */
  private attempt(direction: PathPoint, length: number): boolean {
    this.predict(direction, length);
    return this.correct(this.next, direction, length) && this.dot(this.nextTangent, direction) > 0;
  }

  /** Steps along the tangent found just beyond the corner that blocks the way. */
  private turnCorner(length: number): boolean {
    const beyond = { x: this.point.x.slice(), s: 0 };
    this.predict(this.tangent, length);
    if (Number.isNaN(this.linearise(this.next, beyond))) return false;
    return this.dot(beyond, this.tangent) < 0.9 && this.attempt(beyond, length);
  }

  /**
   * Takes one step, after which the residual was last taken at `point`. False where the path is lost.
   * `mostS` limits the change of s, and `accept` may ask for a shorter step. It is told how far the path
   * sags from the step's chord, in x at equal s.
   */
  advance(mostS: number, accept: (sag: number) => boolean = () => true): boolean {
    const { tangent } = this;
    this.path.equations.rescale(this.point.x);
    const norm = Math.sqrt(this.dot(tangent, tangent));
    for (let i = 0; i < tangent.x.length; i++) tangent.x[i] /= norm;
    tangent.s /= norm;
    const first = Math.min(this.length, mostS / Math.abs(tangent.s));
    for (let length = first; length > SHORTEST_STEP; length /= 2) {
      const short = length < this.longest / 30;
      const stepped = this.attempt(tangent, length) || (short && this.turnCorner(length));

      if (stepped && (accept(this.sag(length)) || length < 4 * SHORTEST_STEP))
        return this.take(length < first ? length : 2 * length);
    }
    // Where another path branches off, the determinant changes sign although this one runs straight on.
    this.orientation = -this.orientation;
    for (let length = this.longest / 1000; length < 2 * this.longest; length *= 2) {
      if (this.attempt(tangent, length)) return this.take(length);
    }
    this.orientation = -this.orientation;
    for (let length = this.longest / 1000; length < 4 * this.longest; length *= 2) {
      if (this.attempt(tangent, length) || this.turnCorner(length)) return this.take(length);
    }
    return false;
  }

  /** Estimated from how the rate of s differs between the step's chord and the tangents at its ends. */
  private sag(length: number): number {
    const chord = (this.next.s - this.point.s) / length;
    const [before, after] = [this.tangent.s, this.nextTangent.s];
    const spread = Math.abs(before - chord) + Math.abs(after - chord);
    return (length * spread) / (8 * Math.max(Math.abs(before), Math.abs(after)));
  }

  private take(nextLength: number): boolean {
    [this.point, this.next] = [this.next, this.point];
    [this.tangent, this.nextTangent] = [this.nextTangent, this.tangent];
    this.length = Math.min(nextLength, this.longest);
    return true;
  }

  /** The point before the last step. */
  get previous(): PathPoint {
    return this.next;
  }
}
