import type { Recording, Signal } from "../formats/measurements.js";
import { indexOfLargest, mean, rootMeanSquare } from "../numerics/statistics.js";
import { complexEnvelope } from "../signal/decay-envelope.js";
import type { Span } from "../signal/drop-outs.js";
import { nextPowerOfTwo, realTransformer, withoutOffset } from "../signal/fourier.js";
import { indices, traceOf } from "./envelope.js";
import { halfPowerBand } from "./half-power.js";
import { type Band, despiked, findSummits, isWithin } from "./peak-search.js";
import {
  analyseDecay,
  beats,
  type DecayFault,
  type FollowedDecay,
  type RingDownResult,
} from "./ring-down.js";

const SLICES = 64;
const MOST_MODES = 3;

/** From where a signal was last at its loudest, to its end or the next blow. Undefined if it does not die away. */
export function decaySpan(values: Float64Array): Span | undefined {
  const length = Math.floor(values.length / SLICES);
  if (length < 4) return undefined;
  const centred = withoutOffset(values, mean(values));
  const levels = indices(0, SLICES - 1).map((k) =>
    rootMeanSquare(centred.subarray(k * length, (k + 1) * length)),
  );
  const loudest = indexOfLargest(levels);
  const start = levels.findLastIndex(
    (level, k) =>
      k >= loudest &&
      levels.slice(loudest, k + 1).every((each) => each > 0.93 * levels[loudest]) &&
      level > 0,
  );
  if (start < 0) return undefined;
  const again = levels.findIndex(
    (level, k) =>
      k > start + 4 && level > 0.3 * levels[loudest] && level > 3 * Math.max(...levels.slice(k - 4, k)),
  );
  const after = levels.slice(start, again < 0 ? SLICES : again);
  const quarter = (k: number): number =>
    mean(after.slice((k * after.length) >> 2, ((k + 1) * after.length) >> 2));
  const falls = [1, 2, 3].every((k) => quarter(k) < 1.1 * quarter(k - 1) || quarter(k) < 0.2 * quarter(0));
  if (after.length < 8 || !falls || !(quarter(3) < 0.75 * quarter(0))) return undefined;
  // After a blow the decay starts at the largest sample; after a steady drive, where the level has begun to fall.
  const earliest = Math.max(loudest - 1, 0) * length;
  const top = earliest + indexOfLargest(centred.subarray(earliest, (start + 1) * length).map(Math.abs));
  const driven = start > 1 && levels[start - 2] > 0.97 * levels[start];
  return { from: driven ? (start + 1) * length : top, to: again < 0 ? values.length : again * length };
}

/** The taper at the end stops a decay that is cut short from ringing through the spectrum. */
function taperedSpectrum(values: Float64Array): Float64Array {
  const tapered = values.map((value, i) => value * Math.cos((Math.PI * i) / (2 * values.length)) ** 2);
  const { re, im } = realTransformer(nextPowerOfTwo(values.length))(tapered);
  return re.map((x, k) => Math.hypot(x, im[k]));
}

/** With fewer cycles in the record, the envelope's filter leaves nothing to follow. */
const FEWEST_CYCLES = 12;

interface Line {
  frequencyHz: number;
  /** Over that of the strongest. */
  height: number;
}

/** The lines of a decay's spectrum that have any weight, strongest first. */
function linesOf(values: Float64Array, sampleRateHz: number): Line[] {
  const size = nextPowerOfTwo(values.length);
  const height = despiked([...taperedSpectrum(values)]);
  const lowest = Math.ceil((FEWEST_CYCLES * size) / values.length);
  const top = height.slice(lowest).reduce((a, b) => Math.max(a, b), 0);
  const lines: number[] = [];
  const tall = indices(lowest, height.length - 2).filter(
    (k) => height[k] > 0.03 * top && height[k] >= height[k - 1] && height[k] > height[k + 1],
  );
  for (const k of tall.sort((a, b) => height[b] - height[a]).slice(0, 200)) {
    const dips = (other: number): boolean =>
      height.slice(Math.min(k, other), Math.max(k, other)).some((value) => value < height[k] / 3);
    if (lines.length < 20 && lines.every(dips)) lines.push(k);
  }
  return lines.map((k) => ({ frequencyHz: (k * sampleRateHz) / size, height: height[k] / top }));
}

/** Friction moves a mode's frequency by less than this share between slipping and sticking. */
const WIDEST_SHIFT = 0.3;

export function bandOf({ points }: FollowedDecay): Band {
  const frequencies = points.map(({ frequencyHz }) => frequencyHz);
  const margin = Math.max(...points.map(({ frequencyHz, zeta }) => 2 * zeta * frequencyHz));
  return { fromHz: Math.min(...frequencies) - margin, toHz: Math.max(...frequencies) + margin };
}

/** Whether one mode's frequency moves by more than its narrowest half-power band, so that its spectrum has several peaks. */
export function drifts(decay: FollowedDecay): boolean {
  const frequencies = decay.points.map(({ frequencyHz }) => frequencyHz);
  const narrowestHz = Math.min(...decay.points.map(({ frequencyHz, zeta }) => 2 * zeta * frequencyHz));
  return !beats(decay) && Math.max(...frequencies) - Math.min(...frequencies) > narrowestHz;
}

/**
 * Follows the strongest modes. A frequency that moves with the amplitude makes several lines, as close modes do. Taken
 * together, close modes beat and one mode does not, so the lines near each other are first tried as one.
 */
function followModes(values: Float64Array, sampleRateHz: number): (FollowedDecay | DecayFault)[] {
  const lines = linesOf(values, sampleRateHz);
  const follow = (own: readonly Line[]): FollowedDecay | DecayFault => {
    const frequencies = own.map(({ frequencyHz }) => frequencyHz);
    const centreHz = (Math.min(...frequencies) + Math.max(...frequencies)) / 2;
    const apart = lines
      .filter((line) => !own.includes(line))
      .map(({ frequencyHz }) => Math.abs(frequencyHz - centreHz));
    const halfBandHz = Math.min(0.9 * Math.min(sampleRateHz - 2 * centreHz, ...apart), 0.5 * centreHz);
    return analyseDecay(complexEnvelope(values, sampleRateHz, centreHz, halfBandHz), 3);
  };
  const found: (FollowedDecay | DecayFault)[] = [];
  const taken = new Set<Line>();
  for (const line of lines.filter(({ height }) => height > 0.1)) {
    if (taken.has(line) || found.length === MOST_MODES) continue;
    const near = lines.filter(
      (other) => !taken.has(other) && Math.abs(other.frequencyHz / line.frequencyHz - 1) < WIDEST_SHIFT,
    );
    const together = follow(near);
    const isOneMode =
      typeof together !== "string" &&
      !beats(together) &&
      near.every(({ frequencyHz }) => isWithin(frequencyHz, bandOf(together)));
    for (const own of isOneMode ? near : [line]) taken.add(own);
    found.push(isOneMode || near.length === 1 ? together : follow([line]));
  }
  return found;
}

/** The samples up to the last that sits on a flat top, where the recorder's range ended. */
function clippedLength(values: Float64Array): number {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const isTop = (value: number): boolean => Math.abs(value) === largest;
  const tops = values.filter(isTop).length;
  const isFlat = values.some((value, i) => isTop(value) && value === values[i - 1]);
  // A coarse converter repeats the largest value too, but only for a part of one cycle.
  const cycles = values.filter((value, i) => isTop(value) && value !== values[i - 1]).length;
  return tops > 4 && isFlat && cycles > 2 ? values.findLastIndex(isTop) + 1 : 0;
}

const ADVICE: Record<DecayFault, string> = {
  short: `it has too few cycles. It takes about ${FEWEST_CYCLES} above the noise: record for longer, or use a sweep where the damping is high`,
  noisy:
    "it sinks into the noise before it has fallen enough. Excite it harder, or use a more sensitive range",
  steady: "it falls by less than 15 %. Record for longer, with the drive off",
};

/** The decay of each strong mode of one signal over a span in which nothing drives it, strongest first. */
export function ringDownsOf(
  recording: Recording,
  signal: Signal,
  span: Span,
): { decays: RingDownResult[]; remarks: string[] } {
  const { name, sampleRateHz, startSeconds, conditions } = recording;
  const clipped = clippedLength(signal.values.subarray(span.from, span.to));
  const from = span.from + clipped;
  const free = signal.values.subarray(from, span.to);
  const followed = free.length < 64 ? [] : followModes(withoutOffset(free, mean(free)), sampleRateHz);
  const later = (seconds: number): number => seconds + startSeconds + from / sampleRateHz;
  const decays = followed
    .filter((decay) => typeof decay !== "string")
    .map((decay) => ({
      ...{ name, channel: signal.name, quantity: signal.quantity, unit: signal.unit, conditions },
      ...decay,
      points: decay.points.map((point) => ({
        ...point,
        fromSeconds: later(point.fromSeconds),
        toSeconds: later(point.toSeconds),
      })),
      envelope: { ...decay.envelope, seconds: decay.envelope.seconds.map(later) },
    }));
  const remarks =
    clipped > 0
      ? [
          `${signal.name} is clipped until ${later(0).toFixed(3)} s, so its decay is followed from there. Use a wider range`,
        ]
      : [];
  if (decays.length === 0) {
    remarks.push(
      `the decay of ${signal.name} cannot be followed: ${ADVICE[followed.find((decay) => typeof decay === "string") ?? "short"]}`,
    );
  }
  return { decays, remarks };
}

/**
 * Where the spectrum of a decay may have a peak, one in each band. Ripple from the end of the record vanishes under a
 * taper, and ripple from a frequency that moves lies in the band of its mode.
 */
export function modeBands(
  signals: readonly Signal[],
  { from, to }: Span,
  sampleRateHz: number,
  decays: readonly FollowedDecay[],
): Band[] {
  const spectra = signals
    .map(({ values }) => values.subarray(from, to))
    .map((free) => taperedSpectrum(withoutOffset(free, mean(free))));
  const stepHz = sampleRateHz / nextPowerOfTwo(to - from);
  const trace = traceOf({
    frequencyHz: spectra[0].map((_, k) => k * stepHz),
    amplitude: spectra[0].map((_, k) => Math.max(...spectra.map((spectrum) => spectrum[k]))),
  });
  const smooth = despiked(trace.amplitude);
  const tapered = findSummits(trace).map((summit): Band => {
    const { frequencyHz, lowerHz, upperHz } = halfPowerBand(trace, smooth, summit);
    return { fromHz: (lowerHz ?? frequencyHz) - stepHz, toHz: (upperHz ?? frequencyHz) + stepHz };
  });
  const single = decays.filter((decay) => !beats(decay)).map(bandOf);
  // The taper blurs modes that beat into one line, so there every peak stands.
  const beating = decays.filter(beats).map((decay) => ({ ...bandOf(decay), holdsSeveral: true }));
  return [...beating, ...single, ...tapered];
}
