import { type ComplexSeries, hann } from "./fourier.js";

/** A slowly changing complex amplitude z(t): the signal is Re(z·exp(2πi·carrierHz·t)). */
export interface ComplexEnvelope extends ComplexSeries {
  carrierHz: number;
  seconds: Float64Array;
}

/**
 * The part of a signal within `halfBandHz` of a carrier. The filter only sees whole windows of the signal, so it
 * passes a decaying sine with its frequency and rate of decay unchanged, and has no transient at either end.
 */
export function complexEnvelope(
  values: Float64Array,
  sampleRateHz: number,
  carrierHz: number,
  halfBandHz: number,
): ComplexEnvelope {
  // A squared Hann window has its first zero at three bins, and side lobes below −46 dB that fall away fast.
  const length = Math.round((3 * sampleRateHz) / halfBandHz);
  const hop = Math.max(1, Math.round(length / 8));
  const turn = (2 * Math.PI * carrierHz) / sampleRateHz;
  const window = new Float64Array(length).map((_, i) => (hann((i + 0.5) / length) ** 2 * 16) / (3 * length));
  const cos = window.map((weight, i) => weight * Math.cos(turn * i));
  const sin = window.map((weight, i) => -weight * Math.sin(turn * i));
  const count = Math.max(0, Math.floor((values.length - length) / hop) + 1);
  const [re, im] = [new Float64Array(count), new Float64Array(count)];
  for (let k = 0; k < count; k++) {
    let [a, b] = [0, 0];
    for (let i = 0, at = k * hop; i < length; i++, at++) {
      a += cos[i] * values[at];
      b += sin[i] * values[at];
    }
    const angle = -turn * k * hop;
    re[k] = a * Math.cos(angle) - b * Math.sin(angle);
    im[k] = a * Math.sin(angle) + b * Math.cos(angle);
  }
  return { carrierHz, seconds: re.map((_, k) => (k * hop + (length - 1) / 2) / sampleRateHz), re, im };
}
