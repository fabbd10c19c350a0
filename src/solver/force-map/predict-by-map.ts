import { InputError } from "../../input/input-error.js";
import type { Model } from "../../model/model.js";
import { median } from "../../numerics/statistics.js";
import type { Prediction, PredictOptions } from "../predict.js";
import { Layers, nearestStable } from "./layers.js";
import { prepareMap } from "./prepare-map.js";

function predictMapped(model: Model, options: PredictOptions): Prediction {
  const { frequencyHz, forceN } = options;
  const { map } = prepareMap(model, { ...options, nearHz: median(frequencyHz) });
  const layers = new Layers(map);
  let amplitude = 0;
  const points = Array.from(frequencyHz, (hz, i) => {
    const roots = layers.roots(map.linearAt(hz), forceN[i], 4 * amplitude);
    const layer = nearestStable(roots, amplitude);
    amplitude = layer?.amplitude ?? 0;
    return layer && map.respond(hz, layer, forceN[i]);
  });
  const part = (key: "re" | "im", output: number): Float64Array =>
    Float64Array.from(points, (point) => point?.[key][output] ?? NaN);
  return {
    channels: map.outputNames.map((name, i) => ({ name, re: part("re", i), im: part("im", i) })),
    converged: points.map((point) => point !== undefined),
    slipping: points.map((point) => point?.slipping ?? false),
    jumped: [],
    derivatives: [],
    states: new Float64Array(),
    stateDerivatives: [],
  };
}

/** A sweep's response from the force map, without derivatives. Undefined where the map does not apply. */
export function predictByMap(model: Model, options: PredictOptions): Prediction | undefined {
  try {
    return predictMapped(model, options);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
