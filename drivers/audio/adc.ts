import { formatNumber } from "../../src/format-number.js";
import type { Inputs, LockIn } from "../analogue/stages.js";
import { withDeadline } from "../deadline.js";
import type { Reading, ReadRequest } from "../instruments.js";
import type { AlsaStream, StartAlsa } from "./alsa-stream.js";
import { SAMPLE_BYTES } from "./samples.js";
import type { AdcSettings } from "./settings.js";
import { type ReferenceQuality, SoftwareLockIn } from "./software-lock-in.js";

const LEAST_REFERENCE = 1e-4;
/** A dropout or a slipped sample shows as power beside the sine. */
const LEAST_PURITY = 0.98;
/** Two crystals differ by a tenth of this. */
const CLOCK_TOLERANCE = 1e-3;

function referenceFault(found: ReferenceQuality, expectedHz: number): string | undefined {
  if (!(found.amplitude >= LEAST_REFERENCE)) return `holds no reference of ${formatNumber(expectedHz, 6)} Hz`;
  if (!(Math.abs(found.frequencyHz / expectedHz - 1) <= CLOCK_TOLERANCE)) {
    const [is, wanted] = [found.frequencyHz, expectedHz].map((hz) => formatNumber(hz, 6));
    return `holds a reference near ${is} Hz, not ${wanted} Hz: a sample rate is wrong, or samples were lost`;
  }
  return found.purity >= LEAST_PURITY ? undefined : "holds a reference that is broken or noisy";
}

/** Resolves when the lock-in has all that it needs. */
function record(stream: AlsaStream, lockIn: SoftwareLockIn, settings: AdcSettings): Promise<void> {
  const frameBytes = settings.channels * SAMPLE_BYTES[settings.format];
  let toSkip = Math.round(settings.leadSeconds * settings.rateHz) * frameBytes;
  let rest: Buffer = Buffer.alloc(0);
  return new Promise((resolve, reject) => {
    void stream.ended.then(reject);
    stream.output.on("data", (chunk: Buffer) => {
      const bytes = Buffer.concat([rest, chunk.subarray(toSkip)]);
      toSkip = Math.max(0, toSkip - chunk.length);
      const whole = bytes.length - (bytes.length % frameBytes);
      lockIn.add(bytes.subarray(0, whole));
      rest = bytes.subarray(whole);
      if (lockIn.isComplete) resolve();
    });
  });
}

/** Each reading is a recording of its own, so nothing older can be waiting in a buffer. */
async function read(
  settings: AdcSettings,
  start: StartAlsa,
  request: ReadRequest,
  inputs: Inputs,
): Promise<Reading> {
  const { referenceHz, harmonic, seconds, signal } = request;
  const { device, rateHz, referenceInput } = settings;
  signal?.throwIfAborted();
  if (harmonic * referenceHz > 0.4 * rateHz) {
    throw new RangeError(`the sound card cannot read ${harmonic * referenceHz} Hz at a rate of ${rateHz} Hz`);
  }
  const recording = {
    ...settings,
    referenceInput: referenceInput - 1,
    inputs: inputs.numbers.map((n) => n - 1),
  };
  const lockIn = new SoftwareLockIn(recording, referenceHz, harmonic, seconds);
  const stream = start("arecord", settings);
  const abandon = (): void => void stream.stop().catch(() => {});
  signal?.addEventListener("abort", abandon);
  try {
    const allowed = settings.leadSeconds + lockIn.frames / rateHz + settings.timeoutSeconds;
    const recorded = Promise.all([stream.ready, record(stream, lockIn, settings)]);
    await withDeadline(recorded, allowed, `arecord on ${device}: the device has stalled`);
  } finally {
    signal?.removeEventListener("abort", abandon);
    await stream.stop();
  }
  const fault = referenceFault(lockIn.referenceQuality(), referenceHz);
  if (fault) throw new Error(`input ${referenceInput} of ${device} ${fault}`);
  return lockIn.reading(settings.fullScaleVolts);
}

export async function openAdc(settings: AdcSettings, start: StartAlsa): Promise<LockIn> {
  const { device, rateHz, format, fullScaleVolts, referenceInput } = settings;
  const trial = start("arecord", settings);
  await trial.ready.finally(() => trial.stop());
  return {
    fullScales: [fullScaleVolts],
    identify: async () => ({
      model: "ALSA capture",
      settings: { device, rateHz, format, fullScaleVolts, referenceInput },
    }),
    read: (request, inputs) => read(settings, start, request, inputs),
  };
}
