import { formatNumber } from "../format-number.js";
import { asDisplacement, type MotionRatio, transmissibilityOf } from "../formats/base-motion.js";
import type { Recording, Signal } from "../formats/measurements.js";
import { isMotion } from "../formats/units.js";
import { indexOfLargest, mean, rootMeanSquare } from "../numerics/statistics.js";
import type { Span } from "../signal/drop-outs.js";
import { withoutOffset } from "../signal/fourier.js";
import { blowBlocks, overlappingBlocks } from "../signal/frf-estimators.js";
import { findPeriods, linesOfOnePeriod } from "../signal/periods.js";
import type { Channel, Quantity, Sweep } from "../sweep.js";
import { averagedFrfs, settledPeriods } from "./broadband-recording.js";
import { bandOf, drifts, ringDownsOf } from "./decay-recording.js";
import { highestPeak, identifySweep } from "./identify-sweep.js";
import type { RingDownResult } from "./ring-down.js";
import { type SinePass, sinePasses } from "./sine-recording.js";
import { type Derivation, type FromRecordings, passName, type ResponseSignal } from "./derivation.js";

/** Steps, or a sweep slow enough for its resonance. A periodic chirp is a swept sine too, but a fast one. */
function isQuasiSteady({ method, level, ...pass }: SinePass): boolean {
  if (method === "stepped") return true;
  const { peaks } = identifySweep({
    ...pass,
    name: "",
    quantity: "velocity",
    forceN: level,
    conditions: {},
  });
  return highestPeak(peaks)?.warningCodes.includes("fast-sweep") === false;
}

/** A shaker's force is often distorted by a few per cent. Beyond this, it outweighs the harmonics that friction makes. */
const MOST_DISTORTION = 0.05;

function distortionNote(
  name: string,
  { driveHarmonics, frequencyHz }: Pick<SinePass, "driveHarmonics" | "frequencyHz">,
  input: Signal,
): string[] {
  const distortion = frequencyHz.map((_, i) =>
    Math.hypot(...driveHarmonics.flatMap(({ re, im }) => [re[i] || 0, im[i] || 0])),
  );
  const worst = indexOfLargest(distortion);
  if (!(distortion[worst] > MOST_DISTORTION)) return [];
  return [
    `${name}: ${input.name} is not a pure sine. Its higher harmonics reach ${formatNumber(100 * distortion[worst], 2)} % of the first, at ${formatNumber(frequencyHz[worst])} Hz, so those of the response are not due to the structure alone`,
  ];
}

/** From where the force has stopped for good, if that leaves a tenth of the recording. */
function spanAfterForce({ values }: Signal): Span | undefined {
  const rest = mean(values.subarray(-Math.ceil(values.length / 10)));
  const size = withoutOffset(values, rest).map(Math.abs);
  const highest = size[indexOfLargest(size)];
  const from = size.findLastIndex((value) => value > 0.1 * highest) + 8;
  return from < 0.9 * values.length ? { from, to: values.length } : undefined;
}

/** `level` is the amplitude of a sine at the base. Without it the channels are ratios already. */
function overBase(
  ratio: MotionRatio,
  baseQuantity: Quantity,
  derivation: Derivation,
  level?: Float64Array,
): FromRecordings["sweeps"][number] {
  const perLevel = (values: Float64Array): Float64Array =>
    values.map((value, i) => value / (level?.[i] ?? 1));
  const divided = <T extends Pick<Channel, "re" | "im">>(own: T): T => ({
    ...own,
    re: perLevel(own.re),
    im: perLevel(own.im),
  });
  const dividedWhole = (channel: Channel): Channel => ({
    ...divided(channel),
    ...(channel.harmonics && { harmonics: channel.harmonics.map(divided) }),
  });
  const converted = (channels: Channel[]): Sweep =>
    transmissibilityOf({ ...ratio, channels: channels.map(dividedWhole) }, baseQuantity);
  const { averaging } = derivation;
  return {
    ...converted(ratio.channels),
    ...(level && { baseDisplacement: asDisplacement(level, baseQuantity, ratio.frequencyHz) }),
    derivation: {
      ...derivation,
      averaging: averaging && { ...averaging, h2: converted(averaging.h2).channels },
    },
  };
}

/** The responses to a force or to a moving base. A base's sweeps come out as motion over motion. */
export function addDriven(
  recording: Recording,
  input: Signal,
  responses: ResponseSignal[],
  quantity: Quantity,
  found: FromRecordings,
): void {
  const { name, sampleRateHz, conditions, held } = recording;
  const blows = blowBlocks(input.values);
  const free = blows?.spans.length ? blows.spans[0] : spanAfterForce(input);
  const decays: RingDownResult[] = [];
  if (free) {
    const tail = spanAfterForce({ ...input, values: input.values.subarray(0, free.to) });
    const span = { from: tail?.from ?? free.from, to: free.to };
    decays.push(...responses.flatMap((response) => ringDownsOf(recording, response, span).decays));
  }
  found.decays.push(...decays);
  const add = (
    measured: Pick<Sweep, "name" | "frequencyHz" | "channels">,
    derivation: Derivation,
    level?: Float64Array,
  ): void => {
    const { frequencyHz } = measured;
    const channels = measured.channels.map((channel, c) => ({
      ...channel,
      ...(responses[c].at && { at: responses[c].at }),
    }));
    const sweep = {
      ...measured,
      channels,
      quantity,
      conditions,
      ...(held && { held }),
      ...(input.at && { reference: input.at }),
    };
    if (isMotion(input.quantity)) found.sweeps.push(overBase(sweep, input.quantity, derivation, level));
    else if (level) found.sweeps.push({ ...sweep, forceN: level, derivation });
    else found.sweeps.push({ ...sweep, forceN: frequencyHz.map(() => 1), forceUnknown: true, derivation });
  };
  const passes = blows ? undefined : sinePasses(input.values, responses, sampleRateHz);
  const periods = blows || passes?.some(isQuasiSteady) ? undefined : findPeriods(input.values);
  if (periods) {
    const { unsettled, ...blocks } = settledPeriods(periods, responses);
    const { frequencyHz, channels, ...estimate } = averagedFrfs(
      input.values,
      responses,
      blocks,
      sampleRateHz,
    );
    add({ name, frequencyHz, channels }, { method: "periodic", ...estimate });
    found.notes.push(
      `${name}: the input repeats every ${periods.period} samples; the result rests on ${estimate.averaging.averages} of its periods, without the transient`,
    );
    if (unsettled > 0) {
      found.notes.push(
        `${name}: the response still changes by ${formatNumber(100 * unsettled, 2)} % in the last period, so it may not have settled. Record more periods`,
      );
    }
    return;
  }
  passes?.forEach(({ method, level, ...pass }, k) => {
    add({ ...pass, name: passName(name, passes, k) }, { method }, level);
    found.notes.push(...distortionNote(passName(name, passes, k), pass, input));
  });
  if (passes) return;
  const lines = blows ? undefined : linesOfOnePeriod(input.values);
  if (lines) {
    const whole = { spans: [{ from: 0, to: input.values.length }], windowed: false, lines };
    const { frequencyHz, channels, ...estimate } = averagedFrfs(input.values, responses, whole, sampleRateHz);
    add({ name, frequencyHz, channels }, { method: "periodic", ...estimate });
    found.notes.push(
      `${name}: the input looks like one whole period of a multisine, so no window is used. The response must have settled before the record began; with two periods or more, that is checked`,
    );
    return;
  }
  const blocks = blows?.spans.length ? blows : overlappingBlocks(input.values.length);
  const { frequencyHz, channels, ...estimate } = averagedFrfs(input.values, responses, blocks, sampleRateHz);
  const drifting = blocks.windowed ? [] : decays.filter(drifts).map(bandOf);
  add(
    { name, frequencyHz, channels },
    { method: blocks.windowed ? "random" : "hammer", ...estimate, drifting },
  );
  if (blows?.doubleHits)
    found.notes.push(`${name}: the hammer bounced in ${blows.doubleHits} of ${blows.spans.length} blows`);
  const ringing = ({ values }: Signal): boolean =>
    blocks.spans.some(({ from, to }) => {
      const [own, tenth] = [
        withoutOffset(values.subarray(from, to), mean(values)),
        Math.ceil((to - from) / 10),
      ];
      return rootMeanSquare(own.subarray(-tenth)) > 0.1 * rootMeanSquare(own.subarray(0, tenth));
    });
  if (!blocks.windowed && responses.some(ringing)) {
    found.notes.push(
      `${name}: the response has not died away by the end of the record, so the FRF leaks and overstates damping; trust the ring-down`,
    );
  }
}
