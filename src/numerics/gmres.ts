import { dot } from "./bounded-step.js";
import { seededRandom } from "./random.js";

function addMultiple(target: Float64Array, source: Float64Array, factor: number): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

/** Scales `vector` to a length of 1, and returns the length it had. */
function normalise(vector: Float64Array): number {
  const length = Math.sqrt(dot(vector, vector));
  for (let i = 0; i < vector.length && length > 0; i++) vector[i] /= length;
  return length;
}

interface Accuracy {
  /** Of the residual, relative to b. */
  tolerance: number;
  mostSteps: number;
}

/** Solves A·x = b from products with A alone (Saad and Schultz). It never restarts, so it ends within `size` steps. */
export class Gmres {
  /** Orthonormal; kept from one solution to the next only to spare allocations. */
  private readonly axes: Float64Array[];

  constructor(
    private readonly size: number,
    private readonly multiply: (vector: Float64Array, image: Float64Array) => void,
  ) {
    this.axes = [new Float64Array(size)];
  }

  /** Finds axis `step` + 1, and returns the image of axis `step` in all axes so far. */
  private extend(step: number): number[] {
    const { axes } = this;
    const next = (axes[step + 1] ??= new Float64Array(this.size));
    this.multiply(axes[step], next);
    const column = axes.slice(0, step + 1).map((axis) => {
      const share = dot(axis, next);
      addMultiple(next, axis, -share);
      return share;
    });
    return [...column, normalise(next)];
  }

  /**
   * Replaces b by x. Returns the sign of A's determinant within the space that was searched.
   */
  solve(vector: Float64Array, { tolerance, mostSteps }: Accuracy): number {
    this.axes[0].set(vector);
    const length = normalise(this.axes[0]);
    // Plane rotations keep the projection of A triangular; b turns with it, and its last entry is the residual.
    const columns: number[][] = [];
    const rotations: [cosine: number, sine: number][] = [];
    const turned = [length];
    const steps = Math.min(mostSteps, this.size);
    for (let step = 0; step < steps && Math.abs(turned[step]) > tolerance * length; step++) {
      const column = this.extend(step);
      rotations.forEach(([cosine, sine], i) => {
        [column[i], column[i + 1]] = [
          cosine * column[i] + sine * column[i + 1],
          cosine * column[i + 1] - sine * column[i],
        ];
      });
      const radius = Math.hypot(column[step], column[step + 1]);
      const [cosine, sine] = [column[step] / radius, column[step + 1] / radius];
      column[step] = radius;
      columns.push(column);
      rotations.push([cosine, sine]);
      turned.splice(step, 1, cosine * turned[step], -sine * turned[step]);
    }
    // Zero, unless b holds a NaN, which must not pass for a solution.
    vector.fill(0 * length);
    for (let step = columns.length - 1; step >= 0; step--) {
      const share = turned[step] / columns[step][step];
      for (let i = 0; i < step; i++) turned[i] -= share * columns[step][i];
      addMultiple(vector, this.axes[step], share);
    }
    return Math.sign(rotations.at(-1)?.[0] ?? 1);
  }

  /**
   * The sign of det A, where A's eigenvalues gather round 1. A solution for a random b cannot converge before its
   * space holds every negative one. One that is exactly repeated counts once.
   */
  determinantSign(accuracy: Accuracy): number {
    const random = seededRandom(1);
    return this.solve(
      Float64Array.from({ length: this.size }, () => random.normal()),
      accuracy,
    );
  }
}
