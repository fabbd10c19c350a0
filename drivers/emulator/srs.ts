// Written from the protocol, not from the driver's tables, so that a slip in either shows.
import type { Random } from "../../src/numerics/random.js";
import type { Bench, Cycle } from "./bench.js";
import type { Device } from "./device.js";
import type { Laser } from "./laser.js";

/** The entry of a sequence such as 1, 3, 10, 30, … */
const inSequence = (steps: readonly number[], index: number): number =>
  steps[index % steps.length] * 10 ** Math.floor(index / steps.length);

type Panel = Record<string, number>;

const COMMON = { ISRC: 0, ICPL: 0, SYNC: 0, OFSL: 1, PHAS: 0, HARM: 1 };
const MODELS = {
  sr830: {
    identity: "Stanford_Research_Systems,SR830,s/n00000,emulated ",
    terminator: "\r",
    panel: { ...COMMON, OUTX: 1, FMOD: 1, RSLP: 0, ILIN: 3, SENS: 26, OFLT: 8 },
    answers: (panel: Panel) => panel.OUTX === 0,
    external: (panel: Panel) => panel.FMOD === 0,
    fullScale: (panel: Panel) => 1e-9 * inSequence([2, 5, 10], panel.SENS),
    timeConstant: (panel: Panel) => 1e-5 * inSequence([1, 3], panel.OFLT),
    outputs: ["1", "2", "3", "4"],
    auxiliaries: ["1", "2", "3", "4"],
    mostSnapped: 6,
    bits: { input: 1, output: 4, unlocked: 8 },
  },
  sr860: {
    identity: "Stanford_Research_Systems,SR860,000000,emulated",
    terminator: "\n",
    panel: { ...COMMON, RSRC: 0, RTRG: 0, IRNG: 0, SCAL: 0, OFLT: 10 },
    answers: () => true,
    external: (panel: Panel) => panel.RSRC === 1,
    fullScale: (panel: Panel) => 1e-9 * inSequence([1, 2, 5], 27 - panel.SCAL),
    timeConstant: (panel: Panel) => 1e-6 * inSequence([1, 3], panel.OFLT),
    outputs: ["0", "1", "2", "3"],
    auxiliaries: ["0", "1", "2", "3"],
    mostSnapped: 3,
    bits: { input: 16, output: 1, unlocked: 8 },
  },
};

/** Zero to peak. */
const INPUT_LIMIT_VOLTS = 1.44;
/** Of full scale. */
const OUTPUT_LIMIT = 1.09;
/** On X and Y, over one cycle. */
const NOISE_VOLTS = 2e-5;

/** Such as 1.23456e-003. */
const scientific = (value: number): string =>
  value.toExponential(5).replace(/\d+$/, (exponent) => exponent.padStart(3, "0"));

/** An SR830 or SR860 on the vibrometer's output, with its low-pass filter and its latched status bits. */
export class EmulatedLockIn implements Device {
  readonly terminator: string;
  readonly panel: Panel;
  readonly auxiliaryVolts = [0, 0, 0, 0];
  private readonly model: (typeof MODELS)[keyof typeof MODELS];
  /** X and Y after each of the four poles. */
  private readonly poles = Array.from({ length: 4 }, () => ({ x: 0, y: 0 }));
  private latched = 0;
  private present = 0;

  constructor(
    kind: keyof typeof MODELS,
    private readonly bench: Bench,
    private readonly laser: Laser,
    private readonly random: Random,
  ) {
    this.model = MODELS[kind];
    this.terminator = this.model.terminator;
    this.panel = { ...this.model.panel };
    bench.onCycle((cycle) => this.detect(cycle));
  }

  answer(request: string): string[] {
    const replies = request.split(";").flatMap((part) => {
      const [, word, query, rest] =
        /^(\*?[A-Z]{3,4})(\??)(.*)$/.exec(part.toUpperCase().replaceAll(" ", "")) ?? [];
      if (word && !query) this.obey(word, rest.split(","));
      return (query ? this.query(word, rest.split(",")) : undefined) ?? [];
    });
    return this.model.answers(this.panel) ? replies : [];
  }

  private obey(word: string, [first, second]: string[]): void {
    const auxiliary = this.model.auxiliaries.indexOf(first);
    if (word === "AUXV" && auxiliary >= 0 && Math.abs(Number(second)) <= 10.5) {
      this.auxiliaryVolts[auxiliary] = Number(second);
    }
    if (word in this.panel && /^-?\d+(\.\d*)?$/.test(first)) this.panel[word] = Number(first);
    this.bench.harmonic = this.panel.HARM;
  }

  private query(word: string, values: string[]): string | undefined {
    const { model, panel } = this;
    if (word === "*IDN") return model.identity;
    if (word === "AUXV") return this.auxiliaryVolts[model.auxiliaries.indexOf(values[0])]?.toFixed(3);
    if (word === "SNAP") return this.snap(values);
    if (word !== "LIAS") return panel[word]?.toString();
    const locked = this.bench.reference && model.external(panel);
    const status = this.latched | (locked ? this.present : model.bits.unlocked);
    this.latched = 0;
    return String(status);
  }

  private snap(numbers: string[]): string | undefined {
    const { outputs, mostSnapped } = this.model;
    const { x, y } = this.poles[this.panel.OFSL] ?? this.poles[3];
    const values = [x, y, Math.hypot(x, y), (Math.atan2(y, x) * 180) / Math.PI];
    const valid =
      numbers.length >= 2 && numbers.length <= mostSnapped && numbers.every((n) => outputs.includes(n));
    return valid ? numbers.map((n) => scientific(values[outputs.indexOf(n)])).join(",") : undefined;
  }

  /** A signal √2·R·sin(n·ψ + θ) reads as R and θ, where the reference is sin ψ. */
  private detect(cycle: Cycle): void {
    const { model, panel, random } = this;
    const { volts, phaseRad } = this.laser.output(cycle);
    const referenceRad = (this.bench.reference?.phaseRad ?? 0) + Math.PI / 2;
    const angle = phaseRad + Math.PI / 2 - panel.HARM * referenceRad - (panel.PHAS * Math.PI) / 180;
    const [rms, fullScale] = [volts / Math.SQRT2, model.fullScale(panel)];
    const r = model.external(panel) ? Math.min(rms, OUTPUT_LIMIT * fullScale) : 0;
    this.present =
      (volts > INPUT_LIMIT_VOLTS ? model.bits.input : 0) | (rms > fullScale ? model.bits.output : 0);
    this.latched |= this.present;
    const share = 1 - Math.exp(-cycle.seconds / model.timeConstant(panel));
    let x = r * Math.cos(angle) + NOISE_VOLTS * random.normal();
    let y = r * Math.sin(angle) + NOISE_VOLTS * random.normal();
    for (const pole of this.poles) {
      x = pole.x += share * (x - pole.x);
      y = pole.y += share * (y - pole.y);
    }
  }
}
