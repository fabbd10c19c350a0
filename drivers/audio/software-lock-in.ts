import type { Reading } from "../instruments.js";
import { SAMPLE_BYTES, type SampleFormat, sampleAt } from "./samples.js";

export interface Recording {
  format: SampleFormat;
  channels: number;
  rateHz: number;
  /** Counted from 0. */
  referenceInput: number;
  inputs: readonly number[];
}

/** What was found on the reference input. */
export interface ReferenceQuality {
  /** Of full scale. */
  amplitude: number;
  /** The share of its alternating power that is in the expected sine. */
  purity: number;
  /** By the recorder's clock. */
  frequencyHz: number;
}

/** The Hann window keeps neighbouring harmonics out, given a few whole cycles. */
const LEAST_CYCLES = 4;
const CLIPPED = 0.999;

/**
 * Demodulates a recording as it arrives. The reference is demodulated in the same window, so that neither the
 * moment at which the recording began nor a slight difference of clocks enters the phase.
 */
export class SoftwareLockIn {
  /** How many it needs. */
  readonly frames: number;
  private done = 0;
  private readonly re: Float64Array;
  private readonly im: Float64Array;
  private readonly peak: Float64Array;
  /** Sums over the reference: its phasor in the window and in the window's slope, its mean and its square. */
  private readonly reference = { re: 0, im: 0, slopeRe: 0, slopeIm: 0, mean: 0, square: 0 };

  constructor(
    private readonly recording: Recording,
    private readonly referenceHz: number,
    private readonly harmonic: number,
    seconds: number,
  ) {
    const cycles = Math.max(LEAST_CYCLES, Math.ceil(seconds * referenceHz));
    this.frames = Math.round((cycles * recording.rateHz) / referenceHz);
    this.re = new Float64Array(recording.inputs.length);
    this.im = new Float64Array(recording.inputs.length);
    this.peak = new Float64Array(recording.inputs.length);
  }

  get isComplete(): boolean {
    return this.done === this.frames;
  }

  /** Takes whole frames. Any beyond its window are ignored. */
  add(bytes: Buffer): void {
    const { re, im, peak, reference, frames } = this;
    const { inputs, referenceInput, channels, format, rateHz } = this.recording;
    const size = SAMPLE_BYTES[format];
    for (let at = 0; at < bytes.length && this.done < frames; at += channels * size, this.done++) {
      const along = (2 * Math.PI * (this.done + 0.5)) / frames;
      const weight = (1 - Math.cos(along)) / frames;
      const angle = (2 * Math.PI * this.referenceHz * this.done) / rateHz;
      const cos = 2 * weight * Math.cos(this.harmonic * angle);
      const sin = 2 * weight * Math.sin(this.harmonic * angle);
      for (let i = 0; i < inputs.length; i++) {
        const sample = sampleAt(bytes, at + inputs[i] * size, size);
        re[i] += sample * cos;
        im[i] -= sample * sin;
        peak[i] = Math.max(peak[i], Math.abs(sample));
      }
      const sample = sampleAt(bytes, at + referenceInput * size, size);
      const [turnedRe, turnedIm] = [2 * sample * Math.cos(angle), -2 * sample * Math.sin(angle)];
      const slope = Math.sin(along) / frames;
      reference.re += weight * turnedRe;
      reference.im += weight * turnedIm;
      reference.slopeRe += slope * turnedRe;
      reference.slopeIm += slope * turnedIm;
      reference.mean += weight * sample;
      reference.square += weight * sample * sample;
    }
  }

  referenceQuality(): ReferenceQuality {
    const { re, im, slopeRe, slopeIm, mean, square } = this.reference;
    const power = re ** 2 + im ** 2;
    // By parts, ∫w′·e^(iδt) = −iδ·∫w·e^(iδt): the window's slope gives the offset δ of the frequency.
    const offsetHz = (((slopeRe * im - slopeIm * re) / power) * this.recording.rateHz) / this.frames;
    const purity = power / 2 / (square - mean ** 2);
    return { amplitude: Math.sqrt(power), purity, frequencyHz: this.referenceHz + offsetHz };
  }

  /** With the reference as a cosine of phase 0. */
  reading(fullScaleVolts: number): Reading {
    const { re, im, peak, reference } = this;
    const angle = -this.harmonic * Math.atan2(reference.im, reference.re);
    const [cos, sin] = [fullScaleVolts * Math.cos(angle), fullScaleVolts * Math.sin(angle)];
    return {
      re: re.map((x, i) => x * cos - im[i] * sin),
      im: re.map((x, i) => x * sin + im[i] * cos),
      overload: Array.from(peak, (most) => most >= CLIPPED),
    };
  }
}
