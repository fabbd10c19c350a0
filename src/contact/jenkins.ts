import { type ContactLaw, STICK } from "./law.js";
import { Slider } from "./slider.js";

export interface Friction {
  /** Tangential stiffness, N/m. */
  kt: number;
  mu: number;
  /** Normal force, N. */
  preload: number;
}

/** Sliders side by side on one coordinate under a constant normal force, each with its share of kt and of mu·preload. */
export function parallelSliders(
  { kt, mu, preload }: Friction,
  shares: readonly { stiffness: number; force: number }[],
): ContactLaw {
  return {
    stiffness: [kt],
    restForce: [0],
    tangents: 1,
    friction: { mu, preload },
    odd: true,
    folds: false,
    start(cycle) {
      const limit = new Float64Array(cycle.basis.samples).fill(mu * preload);
      const sliders = shares.map((share) => new Slider(cycle, 0, kt * share.stiffness));
      return {
        run() {
          cycle.excess.fill(0);
          cycle.state.fill(STICK);
          let moved = 0;
          for (let i = 0; i < sliders.length; i++) if (sliders[i].run(limit, shares[i].force)) moved = 1;
          return moved;
        },
        differentiate(jacobian) {
          for (const slider of sliders) slider.differentiate(jacobian);
        },
      };
    },
  };
}

/** A spring kt in series with a slider limited to ±mu·preload. */
export function jenkins(friction: Friction): ContactLaw {
  return parallelSliders(friction, [{ stiffness: 1, force: 1 }]);
}
