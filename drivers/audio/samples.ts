import type { StreamSettings } from "./settings.js";

export type SampleFormat = StreamSettings["format"];

export const SAMPLE_BYTES: Record<SampleFormat, number> = { S32_LE: 4, S24_3LE: 3, S16_LE: 2 };

/** Samples from −1 to 1, as little-endian whole numbers. */
export function encodeSamples(samples: Float64Array, format: SampleFormat): Buffer {
  const size = SAMPLE_BYTES[format];
  const fullScale = 2 ** (8 * size - 1) - 1;
  const bytes = Buffer.allocUnsafe(samples.length * size);
  for (let i = 0, at = 0; i < samples.length; i++) {
    const word = Math.floor(samples[i] * fullScale + 0.5) | 0;
    for (let byte = 0; byte < size; byte++) bytes[at++] = word >> (8 * byte);
  }
  return bytes;
}

/** The sample that starts at `offset`, from −1 to 1. */
export function sampleAt(bytes: Buffer, offset: number, size: number): number {
  let word = 0;
  for (let byte = 0; byte < size; byte++) word = (word >>> 8) | (bytes[offset + byte] << 24);
  return word / 2 ** 31;
}
