import type { Words } from "../serial/novatech-box.js";
import type { NovatechSettings } from "../serial/settings.js";
import type { Bench } from "./bench.js";
import type { Device } from "./device.js";

const hex = (value: number, digits: number): string => value.toString(16).toUpperCase().padStart(digits, "0");

/** A 409B as it is delivered: echo on, and each command applied at once. */
class Box implements Device {
  readonly terminator = "\r\n";
  /** Whether QUE shows words that still wait for an update. The manual does not say. */
  showsLoaded = true;
  updateMode = "a";
  /** What is at the outputs. */
  active: Words[];
  /** The phase accumulators, in turns. */
  readonly turns: number[];
  private readonly loaded: Words[];
  private echo = true;
  private clearsPhase = false;

  constructor(
    private readonly pulseUpdate: (box: Box) => void,
    index: number,
  ) {
    this.loaded = Array.from({ length: 4 }, () => ({ frequency: 1e8, phase: 0, amplitude: 0 }));
    this.active = structuredClone(this.loaded);
    // Boxes are never switched on at one instant.
    this.turns = this.loaded.map(() => 0.382 * index);
  }

  answer(request: string): string[] {
    const echoed = this.echo ? [request] : [];
    return [...echoed, ...(/^QUE$/i.test(request) ? this.status() : [this.obey(request.toLowerCase())])];
  }

  update(): void {
    this.active = structuredClone(this.loaded);
    if (this.clearsPhase) this.turns.fill(0);
  }

  private status(): string[] {
    const rows = (this.showsLoaded ? this.loaded : this.active).map(
      ({ frequency, phase, amplitude }) =>
        `${hex(frequency, 8)} ${hex(phase, 4)} ${hex(amplitude, 4)} 0000 00000000 00000000 000301`,
    );
    return [...rows, "80 BC0000 0000 6102 21"];
  }

  private obey(command: string): string {
    const word = /^([fpv])([0-3]) +(\S+)$/.exec(command);
    if (word) return this.load(word[1], this.loaded[Number(word[2])], Number(word[3]));
    const [, letter, mode] = /^([emi]) +(\w)$/.exec(command) ?? [];
    if (!letter) return "?0";
    if (letter === "e" && "de".includes(mode)) this.echo = mode === "e";
    else if (letter === "m" && "an".includes(mode)) this.clearsPhase = mode === "a";
    else if (letter === "i" && "ame".includes(mode)) this.updateMode = mode;
    else if (letter === "i" && mode === "p") this.pulseUpdate(this);
    else return "?6";
    return "OK";
  }

  private load(letter: string, words: Words, value: number): string {
    const whole = Number.isInteger(value) && value >= 0;
    if (letter === "f") {
      if (!(value >= 0 && value <= 171)) return "?1";
      words.frequency = Math.round(value * 1e7);
    } else if (letter === "p") {
      if (!whole || value > 16_383) return "?4";
      words.phase = value;
    } else {
      if (!whole) return "?7";
      words.amplitude = Math.min(value, 1023);
    }
    if (this.updateMode === "a") this.pulseUpdate(this);
    return "OK";
  }
}

/** Boxes on one clock, with the first one's update line wired to the others. */
export class EmulatedNovatechBank {
  readonly boxes: Box[];
  private updatedAt: number;

  constructor(
    private readonly bench: Bench,
    private readonly settings: NovatechSettings,
  ) {
    this.updatedAt = bench.seconds;
    this.boxes = settings.ports.map((_, index) => new Box((box) => this.update(box), index));
  }

  /** Some magnet is being given a signal. */
  get energised(): boolean {
    const channels = this.boxes.flatMap(({ active }) => active);
    return channels.slice(0, this.bench.rig.exciter.channels).some(({ amplitude }) => amplitude > 0);
  }

  private update(source: Box): void {
    const seconds = this.bench.seconds - this.updatedAt;
    this.updatedAt = this.bench.seconds;
    for (const box of this.boxes) {
      box.active.forEach(
        ({ frequency }, c) => (box.turns[c] = (box.turns[c] + 0.1 * frequency * seconds) % 1),
      );
      if (box === source || (source === this.boxes[0] && box.updateMode === "e")) box.update();
    }
    this.driveBench();
  }

  /** θ is the accumulator of the first channel. A channel at another frequency adds nothing at this one. */
  private driveBench(): void {
    const { bench, boxes, settings } = this;
    const { frequency } = boxes[0].active[0];
    const outputs = boxes.flatMap(({ active, turns }) =>
      active.map((words, c) => ({
        volts: words.frequency === frequency ? (settings.fullScaleVolts * words.amplitude) / 1023 : 0,
        phaseRad: 2 * Math.PI * (turns[c] - boxes[0].turns[0] + words.phase / 16_384),
      })),
    );
    const magnets = outputs.slice(0, bench.rig.exciter.channels);
    const reference = outputs[(settings.referenceOutput ?? 1) - 1];
    const drive = {
      frequencyHz: frequency / 10,
      volts: Float64Array.from(magnets, ({ volts }) => volts),
      phaseRad: Float64Array.from(magnets, ({ phaseRad }) => phaseRad),
      biasVolts: 0,
    };
    bench.drive(drive, reference.volts > 0 ? reference.phaseRad : undefined);
  }
}
