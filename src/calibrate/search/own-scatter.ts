import { correlationSpan, laggedSum } from "../../numerics/autocorrelation.js";
import { NORMAL_QUANTILE, studentQuantile } from "../../numerics/covariance.js";
import { median } from "../../numerics/statistics.js";
import {
  type BackboneObservation,
  magnitudes,
  type OvertoneObservation,
  typicalZeta,
} from "../data/observation.js";
import type { Scatter } from "./misfit.js";

/** Errors that are assumed before any is seen, each with the weight of `PRIOR_POINTS` points. They keep a fit to few points from looking exact. */
const USUAL_ERROR = { frequency: 1e-4, zeta: 0.02, overtone: 0.05 };
const PRIOR_POINTS = 2;
/** An error is wild beyond so many standard errors. */
const WILD = 5;
/** The median of the size of a normal error, over its standard deviation. */
const MEDIAN_SIZE = 0.6745;

/** What the errors of one quantity along a record look like. */
export interface Series {
  /** Their root mean square, wild ones cut down. */
  size: number;
  /** Between neighbours; 0 where it is no more than chance. */
  correlation: number;
  /** The standard error to give each point, so that together they count for no more than they tell. */
  standardError: number;
}

/** `stride` is the number of errors per point. NaN is a missing one. */
export function seriesOf(all: readonly number[], usual: number, stride: number = 1): Series {
  const known = all.filter(Number.isFinite);
  const limit = Math.max((WILD * median(known.map(Math.abs))) / MEDIAN_SIZE || 0, usual);
  const errors = all.map((error) => Math.min(Math.max(error, -limit), limit) || 0);
  const series = [{ errors, stride }];
  const [power, points] = [laggedSum(series, 0), known.length / stride];
  const first = laggedSum(series, 1) / power;
  const correlation = first > 1.5 / Math.sqrt(points) ? first : 0;
  const span = correlation > 0 ? correlationSpan(series) : 1;
  const variance = (power + PRIOR_POINTS * usual ** 2) / (known.length + PRIOR_POINTS);
  const doubt = studentQuantile(0.975, Math.max(known.length / span - 2, 2)) / NORMAL_QUANTILE;
  return {
    size: Math.sqrt(power / known.length) || 0,
    correlation,
    standardError: doubt * Math.sqrt(span * variance),
  };
}

/** Per entry, the size against which its error counts: the frequency, or ζ with a tenth of its largest as a floor. */
export function backboneSizes({ values: measured }: BackboneObservation, model: Float64Array): Float64Array {
  const most = measured.reduce((top, value, at) => (at % 2 === 1 && value > top ? value : top), 0);
  return measured.map((value, at) => {
    if (at % 2 === 0) return value;
    // The model's value is free of the point's own noise, which would otherwise favour the points that read low.
    const smooth = Math.min(Math.max(model[at] || 0, Math.abs(value) / 2), 2 * Math.abs(value));
    return Math.hypot(smooth || 0, most / 10) || 1;
  });
}

export function backboneSeries(backbone: BackboneObservation, model: Float64Array): [Series, Series] {
  const sizes = backboneSizes(backbone, model);
  // What lies within a point's stated error is no sign of a misfit.
  const errors = Array.from(model, (value, at) => {
    const error = value - backbone.values[at];
    return (
      (Math.sign(error) * Math.sqrt(Math.max(error ** 2 - backbone.statedErrors[at] ** 2, 0))) / sizes[at]
    );
  });
  const along = (part: number): number[] => errors.filter((_, at) => at % 2 === part);
  return [seriesOf(along(0), USUAL_ERROR.frequency), seriesOf(along(1), USUAL_ERROR.zeta)];
}

/**
 * Frequency and damping are found from a decay by different means, so each has the noise that its errors show. But an
 * error of the model is one of both, as δf/f is of δζ. Weighed apart, the fit would give up the one for the other.
 */
export function backboneScatter(
  backbone: BackboneObservation,
  model: Float64Array,
  robust: boolean,
): Scatter {
  const [frequency, zeta] = backboneSeries(backbone, model);
  const ofModel = ({ standardError, correlation }: Series): number =>
    standardError * Math.sqrt(correlation / 2);
  const shares = [
    Math.max(frequency.standardError, ofModel(zeta) * typicalZeta(backbone)),
    Math.max(zeta.standardError, ofModel(frequency) / typicalZeta(backbone)),
  ];
  const sigma = backboneSizes(backbone, model).map((size, at) =>
    Math.hypot(size * shares[at % 2], backbone.statedErrors[at]),
  );
  return { sigma, wild: sigma.map(() => (robust ? WILD : Infinity)) };
}

/** One standard error for each harmonic, since their noise does not fall with their size. */
export function overtoneScatter(
  overtones: OvertoneObservation,
  model: Float64Array,
  robust: boolean,
): Scatter {
  const { values: measured, orders, channels, width } = overtones;
  const orderAt = (entry: number): number =>
    Math.floor(((entry % channels.length) * orders.length) / channels.length);
  const sizes = magnitudes(overtones, measured);
  const byOrder = orders.map((_, order) => {
    const largest = sizes.reduce(
      (top, size, entry) => (orderAt(entry) === order && size > top ? size : top),
      0,
    );
    const errors = [...model.keys()]
      .filter((at) => orderAt(Math.floor(at / width)) === order)
      .map((at) => model[at] - measured[at]);
    const stride = (width * channels.length) / orders.length;
    // The channels of one point may all share an error, so they count as one.
    const shared = Math.sqrt(channels.length / orders.length);
    return shared * seriesOf(errors, USUAL_ERROR.overtone * largest, stride).standardError || 1;
  });
  const sigma = sizes.map((_, entry) => byOrder[orderAt(entry)]);
  return { sigma, wild: sigma.map(() => (robust ? WILD : Infinity)) };
}
