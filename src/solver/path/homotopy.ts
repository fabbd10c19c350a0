import { solvedPoint } from "../curve.js";
import { Follower, striding } from "./follower.js";
import { altered, type Equations, Newton } from "./newton.js";
import type { Path } from "./path-equations.js";

/** A homotopy that wanders for longer than this seldom arrives. */
const MOST_FACTORISATIONS = 300;

/**
 * Moves `x` to a solution, where the residual was then last taken. Where Newton's method alone finds none, it follows
 * R(x) = (1 − s)·R(guess) from s = 0 to 1, which passes the folds of R (Allgower and Georg, 2003, section 11.3).
 */
export function solveFromAfar(equations: Equations, x: Float64Array): boolean {
  const guess = x.slice();
  if (new Newton(equations).solve(x)) return true;
  const atGuess = new Float64Array(x.length);
  equations.residual(guess, atGuess);
  let left = 1;
  const path: Path = {
    equations: altered(equations, {
      residual(point, residual) {
        equations.residual(point, residual);
        for (let i = 0; i < atGuess.length; i++) residual[i] -= left * atGuess[i];
      },
    }),
    moveTo: (s) => (left = 1 - s),
    covers: (s) => s > -2,
    nudge: 1e-3,
    look: (point) => solvedPoint(0, Float64Array.of(1, 0), true, point.slice(0, x.length)),
  };
  const follower = new Follower(path, { ...striding(1, false), mostFactorisations: MOST_FACTORISATIONS });
  const arrived = follower.followFrom(path.look(guess), 0);
  x.set(follower.last.state);
  return arrived;
}
