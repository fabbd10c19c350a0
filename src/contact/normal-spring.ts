import type { Jacobian } from "./harmonic-basis.js";
import { type ContactLaw, type Cycle, OPEN, STICK } from "./law.js";

export interface LoadedFriction {
  /** Tangential stiffness of each direction, N/m. */
  kt: readonly number[];
  /** Normal stiffness, N/m. */
  kn: number;
  mu: number;
  /** Normal force at no motion, N. A negative one is kn times a gap. */
  preload: number;
}

/** The friction of a contact that can open, given the limit mu·N at each instant. */
export interface TangentialMarch {
  /** Adds −kt·w to the tangents' excess. Bit i of the result is set where it is not zero for tangent i. */
  run(): number;
  differentiate(jacobian: Jacobian): void;
}

/** How the friction limit follows the normal coordinate. */
export interface NormalLoad {
  coordinate: number;
  /** mu·kn. */
  slope: number;
  /** mu·N at each instant. */
  limit: Float64Array;
}

/** A law with N = max(preload + kn·v, 0) on its last coordinate (Grossi, eq. 11.2.1), and `friction` on the others. */
export function unilateralLaw(
  { kt, kn, mu, preload }: LoadedFriction,
  friction: (cycle: Cycle, load: NormalLoad) => TangentialMarch,
): ContactLaw {
  // Across a gap nothing is stuck at rest, so all of the force is excess.
  const closed = preload >= 0;
  const springs = [...kt, kn];
  const normal = kt.length;
  return {
    stiffness: springs.map((k) => (closed ? k : 0)),
    restForce: [...kt.map(() => 0), Math.max(preload, 0)],
    tangents: normal,
    friction: { mu, preload },
    odd: false,
    folds: true,
    start(cycle) {
      const { basis, motion, excess, state } = cycle;
      const { samples, terms } = basis;
      const limit = new Float64Array(samples);
      const tangential = friction(cycle, { coordinate: normal, slope: mu * kn, limit });
      return {
        run() {
          excess.fill(0);
          let open = 0;
          for (let t = 0; t < samples; t++) {
            const force = preload + kn * motion[normal * samples + t];
            state[t] = force < 0 ? OPEN : STICK;
            limit[t] = force < 0 ? 0 : mu * force;
            if (force < 0) excess[normal * samples + t] = -force;
            if (force < 0) open++;
          }
          if (closed) return tangential.run() | (open > 0 ? 1 << normal : 0);
          if (open === samples) {
            excess.fill(0);
            return 0;
          }
          tangential.run();
          for (let i = 0; i <= normal; i++) {
            for (let at = i * samples; at < (i + 1) * samples; at++) {
              excess[at] += springs[i] * motion[at] + (i === normal ? preload : 0);
            }
          }
          return (2 << normal) - 1;
        },
        differentiate(jacobian) {
          tangential.differentiate(jacobian);
          const corner = normal * terms * (jacobian.size + 1);
          for (let t = 0; t < samples; t++)
            if (state[t] === OPEN) basis.addHold(jacobian, corner, t, t + 1, -kn);
          if (closed) return;
          for (let i = 0; i < jacobian.size; i++) {
            jacobian.values[i * (jacobian.size + 1)] += springs[Math.floor(i / terms)];
          }
        },
      };
    },
  };
}
