import FFT from "fft.js";

export interface ComplexSeries {
  re: Float64Array;
  im: Float64Array;
}

export function nextPowerOfTwo(count: number): number {
  return 2 ** Math.ceil(Math.log2(Math.max(count, 4)));
}

/** A transform of any length as a convolution with a chirp: nk = (n² + k² − (k − n)²)/2 (Bluestein, 1970). */
function chirpTransformer(size: number): (block: Float64Array) => ComplexSeries {
  const length = nextPowerOfTwo(2 * size);
  const fft = new FFT(length);
  const angles = Float64Array.from({ length: size }, (_, n) => (Math.PI * ((n * n) % (2 * size))) / size);
  const [cos, sin] = [angles.map(Math.cos), angles.map(Math.sin)];
  const [work, spectrum, chirp] = [0, 1, 2].map(() => new Float64Array(2 * length));
  for (let n = 1 - size; n < size; n++) {
    work[2 * ((n + length) % length)] = cos[Math.abs(n)];
    work[2 * ((n + length) % length) + 1] = sin[Math.abs(n)];
  }
  fft.transform(chirp, work);
  return (block) => {
    work.fill(0);
    block.forEach((value, n) => {
      work[2 * n] = value * cos[n];
      work[2 * n + 1] = -value * sin[n];
    });
    fft.transform(spectrum, work);
    for (let at = 0; at < spectrum.length; at += 2) {
      const re = spectrum[at] * chirp[at] - spectrum[at + 1] * chirp[at + 1];
      spectrum[at + 1] = spectrum[at] * chirp[at + 1] + spectrum[at + 1] * chirp[at];
      spectrum[at] = re;
    }
    fft.inverseTransform(work, spectrum);
    const bins = new Float64Array((size >> 1) + 1);
    return {
      re: bins.map((_, k) => work[2 * k] * cos[k] + work[2 * k + 1] * sin[k]),
      im: bins.map((_, k) => work[2 * k + 1] * cos[k] - work[2 * k] * sin[k]),
    };
  };
}

/** Transforms real blocks of up to `size` samples, padded with zeros. Gives bins 0 to size/2. */
export function realTransformer(size: number): (block: Float64Array) => ComplexSeries {
  if (size !== nextPowerOfTwo(size)) return chirpTransformer(size);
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

/** Σ x[i]·x[i + lag] for each lag from 0 to the length. */
export function autocorrelation(values: Float64Array): Float64Array {
  const size = nextPowerOfTwo(2 * values.length);
  const transform = realTransformer(size);
  const { re, im } = transform(values);
  // The power is real and even, so its forward transform is its inverse one.
  const power = new Float64Array(size).map(
    (_, k) => re[Math.min(k, size - k)] ** 2 + im[Math.min(k, size - k)] ** 2,
  );
  return transform(power)
    .re.subarray(0, values.length)
    .map((sum) => sum / size);
}

export function withoutOffset(values: Float64Array, offset: number): Float64Array {
  return values.map((value) => value - offset);
}
