import type { ContactLaw } from "./law.js";
import { type LoadedFriction, unilateralLaw } from "./normal-spring.js";
import { Slider } from "./slider.js";

/** Stick, slip and lift-off. With two tangents, each has a slider of its own that ignores the other. */
export function variableLoad(friction: LoadedFriction): ContactLaw {
  return unilateralLaw(friction, (cycle, load) => {
    const sliders = friction.kt.map((kt, i) => new Slider(cycle, i, kt));
    return {
      run() {
        let moved = 0;
        for (let i = 0; i < sliders.length; i++) if (sliders[i].run(load.limit, 1)) moved |= 1 << i;
        return moved;
      },
      differentiate(jacobian) {
        for (const slider of sliders) slider.differentiate(jacobian, load);
      },
    };
  });
}
