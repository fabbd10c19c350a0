import { NO_REFERENCE, type ReferenceSource } from "../analogue/stages.js";
import { checkDrive } from "../check-request.js";
import type { Drive, Identity } from "../instruments.js";
import type { StartAlsa } from "./alsa-stream.js";
import { Playback } from "./playback.js";
import type { DacSettings } from "./settings.js";
import type { Tones } from "./synthesiser.js";

/** Of full scale, on an output of its own. */
const REFERENCE_LEVEL = 0.5;
/** Of the sample rate: above it the converter's filter is no longer flat. */
const HIGHEST_FREQUENCY = 0.4;

class Dac implements ReferenceSource {
  readonly maxVolts: number;
  private playback?: Playback;
  private tones?: Tones;
  private stopped: Promise<void> = Promise.resolve();
  private switchings = 0;

  constructor(
    private readonly settings: DacSettings,
    readonly channels: number,
    private readonly start: StartAlsa,
  ) {
    this.maxVolts = settings.fullScaleVolts;
  }

  /** Counted from 0. */
  private get referenceOutput(): number {
    return (this.settings.referenceOutput ?? 1) - 1;
  }

  async identify(): Promise<Identity> {
    const { device, rateHz, format, fullScaleVolts } = this.settings;
    const referenceOutput = this.referenceOutput + 1;
    return { model: "ALSA playback", settings: { device, rateHz, format, fullScaleVolts, referenceOutput } };
  }

  referencePhaseRad(): number {
    if (this.playback?.fault) throw this.playback.fault;
    if (!this.tones) throw new Error("the drive is off, so the lock-in has no reference");
    if (this.tones.amplitude[this.referenceOutput] === 0) throw new Error(NO_REFERENCE);
    return this.tones.phaseRad[this.referenceOutput];
  }

  /** A stream that broke is not started again here: every call fails until the drive has been switched off. */
  async set(drive: Drive): Promise<number> {
    const tones = this.tonesFor(drive);
    const { switchings } = this;
    await this.stopped;
    if (switchings !== this.switchings) throw new Error("the drive was switched off");
    this.playback ??= new Playback(this.start("aplay", this.settings), this.settings);
    await this.playback.play(tones);
    this.tones = tones;
    return drive.frequencyHz;
  }

  /** Ending the player drops what is buffered, where sending zeros would have to wait behind it. */
  off(): Promise<void> {
    this.switchings++;
    this.stopped = this.playback?.stop() ?? this.stopped;
    this.playback = this.tones = undefined;
    return this.stopped;
  }

  private tonesFor(drive: Drive): Tones {
    const { channels, rateHz, dcCoupled } = this.settings;
    checkDrive(drive, this, "the sound card");
    if (drive.biasVolts !== 0 && !dcCoupled)
      throw new RangeError("the sound card cannot give a bias (dcCoupled)");
    if (drive.frequencyHz > HIGHEST_FREQUENCY * rateHz) {
      throw new RangeError(`the sound card cannot give ${drive.frequencyHz} Hz at a rate of ${rateHz} Hz`);
    }
    const [amplitude, phaseRad, bias] = [0, 1, 2].map(() => new Float64Array(channels));
    amplitude[this.referenceOutput] = REFERENCE_LEVEL;
    amplitude.set(drive.volts.map((volts) => volts / this.maxVolts));
    phaseRad.set(drive.phaseRad);
    bias.fill(drive.biasVolts / this.maxVolts, 0, this.channels);
    return { frequencyHz: drive.frequencyHz, amplitude, phaseRad, bias };
  }
}

/** Tries the device, without playing anything. */
export async function openDac(
  settings: DacSettings,
  magnets: number,
  start: StartAlsa,
): Promise<ReferenceSource> {
  const trial = start("aplay", settings);
  await trial.ready.finally(() => trial.stop());
  return new Dac(settings, magnets, start);
}
