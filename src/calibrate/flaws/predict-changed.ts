import { MICROSLIP_SPREAD, withMicroslip } from "../../model/microslip.js";
import { type Model, parameterValues, type Setting } from "../../model/model.js";
import { type Complex, complex } from "../../numerics/complex.js";
import { predict, type Prediction, type PredictOptions } from "../../solver/predict.js";
import type { Variation } from "../../solver/variation.js";
import type { Channel } from "../../sweep.js";
import type { Change } from "./flaw.js";
import { spreadOf } from "./kinds/microslip.js";
import { rippleAt } from "./kinds/repeatability.js";

export type Amount = Change & { amount: number };

export interface Changed {
  /** How the rig differs from its model in this solve. Amounts of one kind add up. */
  changes: Amount[];
  /** Whether the derivative by each change is wanted. */
  byChanges: boolean;
}

export const totalOf = (changes: readonly Amount[], kind: Change["kind"]): number =>
  changes.reduce((sum, change) => (change.kind === kind ? sum + change.amount : sum), 0);

const rippleOf = (changes: readonly Amount[], part: "gain" | "phase", hz: number): number =>
  changes.reduce(
    (sum, change) =>
      change.kind === "ripple" && change.part === part ? sum + change.amount * rippleAt(change, hz) : sum,
    0,
  );

/** The setting with the changes of parameters in it, and the factor on each. A condition may be such a parameter. */
function changedSetting(
  model: Model,
  setting: Setting,
  changes: readonly Amount[],
): Required<Setting> & { factors: Map<string, number> } {
  const values = parameterValues(model, setting);
  const parameters = { ...setting.parameters };
  const factors = new Map<string, number>();
  for (const change of changes) {
    if (change.kind === "microslip") parameters[MICROSLIP_SPREAD.name] = spreadOf(change.amount);
    if (change.kind !== "parameter") continue;
    const factor = (factors.get(change.name) ?? 1) * Math.exp(change.amount);
    factors.set(change.name, factor);
    parameters[change.name] = factor * values[change.name];
  }
  const unchanged = Object.entries(setting.conditions ?? {}).filter(([name]) => !factors.has(name));
  return { parameters, conditions: Object.fromEntries(unchanged), factors };
}

function perSectorOf(
  changes: readonly Amount[],
  sectors: number,
  kind: Change["kind"],
  name?: string,
): Float64Array {
  const amounts = new Float64Array(sectors);
  for (const change of changes) {
    if (change.kind === kind && "sector" in change && (!("name" in change) || change.name === name))
      amounts[change.sector] += change.amount;
  }
  return amounts;
}

function variationOf(changes: readonly Amount[], sectors: number = 1): Variation {
  const has = (kind: Change["kind"]): boolean => changes.some((change) => change.kind === kind);
  const perSector = (kind: Change["kind"], name?: string): Float64Array =>
    perSectorOf(changes, sectors, kind, name);
  const variation: Variation = {};
  if (has("force")) variation.force = Math.exp(totalOf(changes, "force"));
  if (has("frequency")) variation.frequency = 1 + totalOf(changes, "frequency");
  if (has("higher-modes")) variation.higherModes = 1 + totalOf(changes, "higher-modes");
  // To first order, a blade's stiffness changes twice as much as its frequency.
  if (has("all-blades")) variation.allBlades = 1 + 2 * totalOf(changes, "all-blades");
  if (has("magnet-gain") || has("magnet-phase")) {
    const [gains, phases] = [perSector("magnet-gain").map((amount) => 1 + amount), perSector("magnet-phase")];
    variation.magnets = {
      re: gains.map((gain, j) => gain * Math.cos(phases[j])),
      im: gains.map((gain, j) => gain * Math.sin(phases[j])),
    };
  }
  if (has("blade")) variation.blades = perSector("blade").map((deviation) => 2 * deviation);
  const names = new Set(changes.flatMap((change) => (change.kind === "contact" ? change.name : [])));
  if (names.size > 0) {
    variation.contacts = Object.fromEntries(
      [...names].map((name) => [name, perSector("contact", name).map((amount) => 1 + amount)]),
    );
  }
  return variation;
}

/** The channels times a factor per point. */
function scaled(channels: readonly Channel[], factorAt: (point: number) => Complex): Channel[] {
  const factors = Array.from(channels[0].re, (_, point) => factorAt(point));
  return channels.map(({ name, re, im }) => {
    const result = { name, re: new Float64Array(re.length), im: new Float64Array(re.length) };
    for (let i = 0; i < re.length; i++) {
      result.re[i] = re[i] * factors[i].re - im[i] * factors[i].im;
      result.im[i] = re[i] * factors[i].im + im[i] * factors[i].re;
    }
    return result;
  });
}

const byOutput = (channels: readonly Channel[], factorOf: (output: number) => number): Channel[] =>
  channels.flatMap((channel, output) => mixed(factorOf(output), [channel]));

/** a·first + b·second. */
function mixed(
  a: number,
  first: readonly Channel[],
  b: number = 0,
  second: readonly Channel[] = first,
): Channel[] {
  return first.map(({ name, re, im }, c) => ({
    name,
    re: re.map((value, i) => a * value + b * second[c].re[i]),
    im: im.map((value, i) => a * value + b * second[c].im[i]),
  }));
}

/** A derivative that the solver was asked for. */
export function given<T>(derivative: T | undefined): T {
  if (derivative === undefined) throw new Error("the solver did not give a derivative that it was asked for");
  return derivative;
}

const AMPLITUDE_STEP = 1e-4;
const iwanModels = new WeakMap<Model, Model>();

function modelFor(model: Model, changes: readonly Amount[]): Model {
  if (!changes.some(({ kind }) => kind === "microslip")) return model;
  if (!iwanModels.has(model)) iwanModels.set(model, withMicroslip(model) ?? model);
  return iwanModels.get(model) ?? model;
}

/** A rig with some changes: what the solver needs of them, and what its sensor does to the motion. */
export interface ChangedRig {
  model: Model;
  setting: Required<Setting>;
  /** On each parameter that is changed. */
  factors: Map<string, number>;
  variation: Variation;
  gain: number;
  /** The angle by which the reading leads the motion. */
  turn(frequencyHz: number): number;
}

export function changedRig(
  nominal: Model,
  asked: Setting & { sectors?: number },
  changes: readonly Amount[],
): ChangedRig {
  const model = modelFor(nominal, changes);
  const { factors, ...setting } = changedSetting(model, asked, changes);
  const [lagPerHz, lead] = [2e-3 * Math.PI * totalOf(changes, "delay"), totalOf(changes, "phase")];
  return {
    ...{ model, setting, factors, variation: variationOf(changes, asked.sectors) },
    gain: Math.exp(totalOf(changes, "sensor")),
    turn: (frequencyHz) => lead - lagPerHz * frequencyHz,
  };
}

type Derivatives = NonNullable<PredictOptions["derivatives"]>;

/** The parameters that were asked for, and then those whose changes are to be differentiated by. */
export function derivativesFor(
  { factors }: ChangedRig,
  { derivatives = [], changes, byChanges }: Changed & { derivatives?: Derivatives },
): Derivatives {
  const hasMicroslip = changes.some(({ kind }) => kind === "microslip");
  const changed = byChanges ? [...factors.keys(), ...(hasMicroslip ? [MICROSLIP_SPREAD.name] : [])] : [];
  const extra = changed.filter((name) => !derivatives.some((one) => one.name === name));
  return [...derivatives, ...extra.map((name) => ({ name }))];
}

/** What the sensor of a changed rig reads, with the derivatives by the parameters and then by each change. */
export function predictChanged(
  nominal: Model,
  job: PredictOptions & Changed & { sectors: number },
): Prediction & { byChange: Channel[][] } {
  const { frequencyHz, byChanges, derivatives: asked = [] } = job;
  // A change of nothing must not cost a solve of the whole wheel.
  const changes = job.changes.filter(({ kind, amount }) => byChanges || amount !== 0 || kind === "microslip");
  const rig = changedRig(nominal, job, changes);
  const { model, setting, factors, variation, gain, turn } = rig;
  const derivatives = derivativesFor(rig, job);
  const heldAt = (sensorGain: number): PredictOptions["held"] =>
    job.held && { ...job.held, amplitude: job.held.amplitude.map((read) => read / sensorGain) };
  const options = { ...job, ...setting, variation, held: heldAt(gain) };
  const solved = predict(model, { ...options, derivatives, byVariation: byChanges });
  const { channels, variationDerivatives: by = {} } = solved;
  const scales = channels.map(() => 1);
  for (const change of changes) if (change.kind === "channel") scales[change.output] += change.amount;

  /** With the response held, a sensor that reads high also makes the true amplitude lower. */
  function bySensor(): Channel[] {
    if (!job.held) return channels;
    const held = heldAt(gain * (1 + AMPLITUDE_STEP));
    const lower = predict(model, { ...options, derivatives: [], held, start: solved.states }).channels;
    return mixed(1 - 1 / AMPLITUDE_STEP, channels, 1 / AMPLITUDE_STEP, lower);
  }
  const byName = (name: string): Channel[] =>
    solved.derivatives[derivatives.findIndex((one) => one.name === name)];
  function slopeOf(change: Change): Channel[] {
    switch (change.kind) {
      case "force":
        return mixed(variation.force ?? 1, given(by.force));
      case "sensor":
        return bySensor();
      case "delay":
        return scaled(channels, (point) => complex(0, -2e-3 * Math.PI * frequencyHz[point]));
      case "phase":
        return scaled(channels, () => complex(0, 1));
      case "frequency":
        return given(by.frequency);
      case "higher-modes":
        return given(by.higherModes);
      case "all-blades":
        return mixed(2, given(by.allBlades));
      case "channel":
        return byOutput(channels, (output) => (output === change.output ? 1 / scales[output] : 0));
      case "microslip":
        return mixed(setting.parameters[MICROSLIP_SPREAD.name], byName(MICROSLIP_SPREAD.name));
      case "parameter":
        return mixed(setting.parameters[change.name], byName(change.name));
      case "blade":
        return mixed(2, given(by.blades)[change.sector]);
      case "contact":
        return given(by.contacts)[change.name][change.sector];
      case "ripple":
        return scaled(channels, (point) => {
          const share = rippleAt(change, frequencyHz[point]);
          return change.part === "gain" ? complex(share) : complex(0, share);
        });
      case "decay-damping":
      case "decay-frequency":
        return mixed(0, channels);
      default: {
        const { re, im } = given(variation.magnets);
        const phase = perSectorOf(changes, job.sectors, "magnet-phase")[change.sector];
        const [a, b] =
          change.kind === "magnet-gain"
            ? [Math.cos(phase), Math.sin(phase)]
            : [-im[change.sector], re[change.sector]];
        return mixed(a, given(by.magnets).re[change.sector], b, given(by.magnets).im[change.sector]);
      }
    }
  }

  function reading(point: number): Complex {
    const hz = frequencyHz[point];
    const [size, angle] = [
      gain * Math.exp(rippleOf(changes, "gain", hz)),
      turn(hz) + rippleOf(changes, "phase", hz),
    ];
    return complex(size * Math.cos(angle), size * Math.sin(angle));
  }
  const readings = Array.from(frequencyHz, (_, point) => reading(point));
  const isTrue = readings.every(({ re, im }) => re === 1 && im === 0);
  const areAlike = scales.every((scale) => scale === 1);
  function read(motion: Channel[]): Channel[] {
    const shared = isTrue ? motion : scaled(motion, (point) => readings[point]);
    return areAlike ? shared : byOutput(shared, (output) => scales[output]);
  }
  return {
    ...solved,
    channels: read(channels),
    derivatives: asked.map(({ name }) => read(mixed(factors.get(name) ?? 1, byName(name)))),
    stateDerivatives: solved.stateDerivatives.slice(0, asked.length),
    byChange: byChanges ? changes.map((change) => read(slopeOf(change))) : [],
  };
}
