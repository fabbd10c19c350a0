import FFT from "fft.js";

export interface ComplexSeries {
  re: Float64Array;
  im: Float64Array;
}

export function nextPowerOfTwo(count: number): number {
  return 2 ** Math.ceil(Math.log2(Math.max(count, 4)));
}

/** Transforms real blocks of up to `size` samples, a power of two, padded with zeros. Gives bins 0 to size/2. */
export function realTransformer(size: number): (block: Float64Array) => ComplexSeries {
  const fft = new FFT(size);
  const [padded, out] = [new Float64Array(size), new Float64Array(2 * size)];
  return (block) => {
    padded.fill(0, block.length).set(block);
    fft.realTransform(out, padded);
    const bins = { re: new Float64Array(size / 2 + 1), im: new Float64Array(size / 2 + 1) };
    for (let k = 0; k <= size / 2; k++) {
      bins.re[k] = out[2 * k];
      bins.im[k] = out[2 * k + 1];
    }
    return bins;
  };
}

/** The Hann window at `position`, which runs from 0 to 1. */
export function hann(position: number): number {
  return 0.5 - 0.5 * Math.cos(2 * Math.PI * position);
}

/** Angles made continuous, in place: each differs from the one before by at most π. */
export function unwrap(angles: Float64Array): Float64Array {
  for (let i = 1; i < angles.length; i++) {
    angles[i] -= 2 * Math.PI * Math.round((angles[i] - angles[i - 1]) / (2 * Math.PI));
  }
  return angles;
}

/** The signal plus i times its Hilbert transform. It should have no mean. */
export function analyticSignal(values: Float64Array): ComplexSeries {
  const size = nextPowerOfTwo(values.length);
  const fft = new FFT(size);
  const [padded, spectrum] = [new Float64Array(2 * size), new Float64Array(2 * size)];
  padded.set(values);
  fft.realTransform(spectrum, padded.subarray(0, size));
  fft.inverseTransform(padded, spectrum.fill(0, size).fill(0, 0, 2));
  return { re: values, im: values.map((_, i) => 2 * padded[2 * i + 1]) };
}

export function withoutOffset(values: Float64Array, offset: number): Float64Array {
  return values.map((value) => value - offset);
}

export function rootMeanSquare(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] * values[i];
  return Math.sqrt(sum / values.length);
}
