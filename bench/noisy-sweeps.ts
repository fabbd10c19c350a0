import type { Random } from "../src/numerics/random.js";
import type { Model } from "../src/model/model.js";
import { predict, type PredictOptions } from "../src/solver/predict.js";
import type { Sweep } from "../src/sweep.js";

type Grid = { fromHz: number; toHz: number; points: number; force: number };

/** What a perfect rig would measure on a model. */
export function exactSweep(
  model: Model,
  grid: Grid,
  options: Omit<PredictOptions, "frequencyHz" | "forceN"> = {},
): Sweep {
  const { fromHz, toHz, points, force } = grid;
  const frequencyHz = Float64Array.from(
    { length: points },
    (_, i) => fromHz + ((toHz - fromHz) * i) / (points - 1),
  );
  const forceN = frequencyHz.map(() => force);
  const { channels } = predict(model, { ...options, frequencyHz, forceN });
  const conditions = options.conditions ?? {};
  return {
    name: `${force} N`,
    quantity: "displacement",
    frequencyHz,
    forceN,
    channels,
    conditions,
    simulated: true,
  };
}

/** Adds to each part of each value a normal error of `share` of its magnitude. */
export function withNoise(sweep: Sweep, share: number, random: Random): Sweep {
  const channels = sweep.channels.map(({ name, re, im }) => {
    const noisy = (part: Float64Array): Float64Array =>
      part.map((value, i) => value + share * Math.hypot(re[i], im[i]) * random.normal());
    return { name, re: noisy(re), im: noisy(im) };
  });
  return { ...sweep, channels };
}
