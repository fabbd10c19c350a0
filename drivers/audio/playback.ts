import { withDeadline } from "../deadline.js";
import type { AlsaStream } from "./alsa-stream.js";
import { encodeSamples, SAMPLE_BYTES } from "./samples.js";
import type { DacSettings } from "./settings.js";
import { Synthesiser, type Tones } from "./synthesiser.js";

const BLOCK_SECONDS = 0.02;
/** More than the pipe to the player holds. */
const PIPE_BYTES = 256 * 1024;

/**
 * One unbroken stream, paced by the device taking it. It is fed from the main thread on purpose: a process that
 * hangs starves it, and the drive stops.
 */
export class Playback {
  /** Set once the stream has ended, for whatever reason. */
  fault?: Error;
  private readonly synthesiser: Synthesiser;
  private readonly block: Float64Array;
  private framesSent = 0;
  private waiting: { frames: number; resolve(): void; reject(error: Error): void }[] = [];

  constructor(
    private readonly stream: AlsaStream,
    private readonly settings: DacSettings,
  ) {
    this.synthesiser = new Synthesiser(settings.channels, settings.rateHz);
    this.block = new Float64Array(Math.round(BLOCK_SECONDS * settings.rateHz) * settings.channels);
    void stream.ended.then((error) => this.fail(error));
    this.feed();
  }

  /** Resolves once so much has been sent after the change that no buffer can still be holding it back. */
  async play(tones: Tones): Promise<void> {
    const { channels, format, rateHz, timeoutSeconds, device } = this.settings;
    // Only silence is sent until the rate is known to be right.
    const bufferFrames = await this.stream.ready;
    if (this.fault) throw this.fault;
    this.synthesiser.set(tones);
    // The player holds up to a quarter of a buffer of its own. One block may be under way, and one is the glide.
    const delay =
      PIPE_BYTES / (channels * SAMPLE_BYTES[format]) + 1.25 * bufferFrames + 2 * BLOCK_SECONDS * rateHz;
    const played = new Promise<void>((resolve, reject) =>
      this.waiting.push({ frames: this.framesSent + delay, resolve, reject }),
    );
    await withDeadline(played, delay / rateHz + timeoutSeconds, `aplay on ${device}: the device has stalled`);
  }

  stop(): Promise<void> {
    this.fail(new Error("the drive was switched off"));
    return this.stream.stop();
  }

  private fail(error: Error): void {
    this.fault ??= error;
    for (const { reject } of this.waiting.splice(0)) reject(this.fault);
  }

  private feed(): void {
    if (this.fault) return;
    this.synthesiser.render(this.block);
    this.stream.input.write(encodeSamples(this.block, this.settings.format), (error) => {
      if (error) return;
      this.framesSent += this.block.length / this.settings.channels;
      while (this.waiting.length > 0 && this.waiting[0].frames <= this.framesSent)
        this.waiting.shift()?.resolve();
      setImmediate(() => this.feed());
    });
  }
}
