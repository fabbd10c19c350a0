import { formatNumber } from "../format-number.js";
import type { Measurements, Spectrum } from "../formats/measurements.js";
import { listed } from "../formats/names.js";
import { siUnit } from "../formats/units.js";
import { type Channel, type Conditions, type Sweep } from "../sweep.js";
import { coherenceCurves, type Coherences, isIncoherent } from "./coherence.js";
import { fitModes, type FittedPeak, withWarning } from "./curve-fit.js";
import { type Envelope, indices } from "./envelope.js";
import type { Derivation, FromRecordings } from "./derivation.js";
import { withRecordingsAnalysed } from "./from-recordings.js";
import { identifySweep } from "./identify-sweep.js";
import { acrossLevels, type LevelSeries } from "./levels.js";
import { identifyLoops } from "./loops/loops.js";
import type { FittedLaw, IdentifiedLoop } from "./loops/results.js";
import type { IdentifiedMistuning } from "./mistuning/mistuning.js";
import { contentAtPoint, type NodalDiameterContent } from "./nodal-diameters.js";
import { isWithin } from "./peak-search.js";
import { identifyPhaseResonance, isPhaseResonance, type PhaseResonance } from "./phase-resonance.js";
import { findRepeats, type Repeats } from "./repeats.js";
import type { RingDownResult } from "./ring-down.js";
import { screen } from "./screening.js";

export interface IdentifiedPeak extends FittedPeak {
  /** At the peak's highest point, where the sweep has every blade with its phase. */
  nodalDiameters?: NodalDiameterContent[];
  /** Where they were measured: the second harmonic and those above it over the first, on the peak's channel. */
  harmonicRatios?: number[];
  /** Of an averaged FRF, on the peak's channel. */
  coherence?: number;
}

export interface IdentifiedSweep {
  name: string;
  quantity: Spectrum["quantity"];
  /** Of every amplitude here. */
  unit: string;
  /** False for a spectrum, whose amplitude is that of the response alone, or the square root of its power. */
  dividedByForce: boolean;
  /** With `base`, every amplitude is a transmissibility, which has no unit. */
  drivenBy?: Sweep["drivenBy"];
  held?: Sweep["held"];
  conditions: Conditions;
  simulated: boolean;
  envelope: Envelope;
  peaks: IdentifiedPeak[];
  warnings: string[];
  derivation?: Derivation;
  /** What was identified. A spectrum stands here as a sweep at 1 N. */
  sweep: Sweep;
}

export interface Identification {
  sweeps: IdentifiedSweep[];
  levels: LevelSeries[];
  repeats: Repeats[];
  ringDowns: RingDownResult[];
  /** From sweeps whose phase was held at resonance. */
  backbones: PhaseResonance[];
  /** Hysteresis loops, and the friction laws fitted to them together. */
  loops: IdentifiedLoop[];
  loopLaws: FittedLaw[];
  /** Only on request. */
  mistuning?: IdentifiedMistuning;
  /** Some of the data come from a simulation, not from hardware. */
  simulated: boolean;
  /** What was skipped, assumed or rejected. */
  notes: string[];
}

const LEAST_COHERENCE = 0.9;

function withDetail(peak: FittedPeak, sweep: Sweep, coherences: Coherences): IdentifiedPeak {
  const channel = sweep.channels.findIndex(({ name }) => name === peak.channel);
  const size = (own?: Pick<Channel, "re" | "im">): number =>
    own ? Math.hypot(own.re[peak.point], own.im[peak.point]) : NaN;
  const { harmonics } = sweep.channels[channel];
  const orders = harmonics && indices(2, Math.max(...harmonics.map(({ order }) => order)));
  const coherence = coherences[channel]?.[peak.point];
  const detailed = {
    ...peak,
    nodalDiameters: contentAtPoint(sweep, peak.point),
    harmonicRatios: orders?.map(
      (order) => size(harmonics?.find((own) => own.order === order)) / size(sweep.channels[channel]),
    ),
    coherence,
  };
  if (coherence === undefined || coherence >= LEAST_COHERENCE) return detailed;
  const message = `The coherence at the peak is only ${formatNumber(coherence, 2)}: leakage, noise or nonlinearity lowers H1 there and overstates damping. Record for longer.`;
  return withWarning(detailed, "low-coherence", message);
}

function identifyOne(sweep: FromRecordings["sweeps"][number], stated: Coherences = []): IdentifiedSweep {
  const { name, quantity, conditions, simulated = false, derivation } = sweep;
  const { scatter, bands, averaging } = derivation ?? {};
  const coherences = averaging?.coherence?.map(({ values }) => values) ?? stated;
  const incoherent: string[] = [];
  const isUnrelated = (point: number): boolean => {
    const unrelated = isIncoherent(sweep, coherences, averaging?.averages, point);
    if (unrelated) incoherent.push(formatNumber(sweep.frequencyHz[point], 5));
    return unrelated;
  };
  const found = identifySweep(sweep, { scatter, bands, isUnrelated });
  if (incoherent.length > 0) {
    found.warnings.push(
      `The maxima at ${listed(incoherent, 6)} Hz are not listed: they have no coherence with the input, as noise or hum has.`,
    );
  }
  const screened = screen(sweep);
  const fitted = fitModes(screened, found, { bands });
  const isTransmissibility = sweep.drivenBy === "base";
  return {
    name,
    quantity,
    unit: isTransmissibility ? "" : siUnit(quantity, true),
    dividedByForce: !isTransmissibility,
    drivenBy: sweep.drivenBy,
    held: sweep.held,
    conditions,
    simulated,
    envelope: found.envelope,
    peaks: fitted.peaks.map((peak) => withDetail(peak, screened.sweep, coherences)),
    warnings: [...found.warnings, ...fitted.warnings],
    derivation,
    sweep,
  };
}

/** Close linear modes fit a blow's response to within its noise. Modes that stand in for friction missed it by 11 %. */
const LINEAR_FIT_ERROR = 0.03;

/** A frequency that moves after a blow is one mode with friction, unless linear modes explain the response. */
function identifyDriven(sweep: FromRecordings["sweeps"][number], stated: Coherences): IdentifiedSweep {
  const linear = identifyOne(sweep, stated);
  const { derivation } = sweep;
  const smeared = (derivation?.drifting ?? []).filter((band) => {
    const own = linear.peaks.filter(({ frequencyHz }) => isWithin(frequencyHz, band));
    const isSplit = own.length > 1 || own[0]?.modes.length > 1;
    return isSplit && own.some(({ fitError }) => (fitError ?? 1) > LINEAR_FIT_ERROR);
  });
  if (!derivation || smeared.length === 0) return linear;
  const bands = [...smeared, { fromHz: 0, toHz: Number.MAX_VALUE, holdsSeveral: true }];
  const found = identifyOne({ ...sweep, derivation: { ...derivation, bands } }, stated);
  found.warnings.push(
    "Several peaks are listed as one: the ring-down shows a single mode whose frequency moves as it dies away. Trust the ring-down.",
  );
  return found;
}

function rootUnit({ unit, kind, derivation }: FromRecordings["spectra"][number]): string {
  if (kind === "amplitude") return unit;
  if (!unit) return "";
  if (!derivation) return `√(${unit})`;
  return derivation.method === "decay" ? `(${unit})·s` : `(${unit})/√Hz`;
}

/** Without a force, a spectrum's phase has no reference, so only its magnitude is used. */
function identifySpectrum(spectrum: FromRecordings["spectra"][number]): IdentifiedSweep {
  const { name, kind, quantity, frequencyHz, conditions, derivation } = spectrum;
  const channels = spectrum.channels.map(({ name, re, im, harmonics }) => ({
    name,
    harmonics,
    re: re.map((x, i) => Math.hypot(x, im[i]) ** (kind === "power" ? 0.5 : 1)),
    im: new Float64Array(re.length),
  }));
  const found = identifyOne({
    name,
    quantity: quantity === "force" || quantity === "other" ? "displacement" : quantity,
    frequencyHz,
    forceN: frequencyHz.map(() => 1),
    channels,
    conditions,
    magnitudeOnly: true,
    forceUnknown: true,
    derivation,
  });
  return { ...found, quantity, unit: rootUnit(spectrum), dividedByForce: false };
}

/** Everything that measurements show without a model. Pass `{ sweeps }` alone if that is all there is. */
export function identify(
  measurements: Partial<Measurements>,
  options: { law?: string } = {},
): Identification {
  const { recordings, ...hysteresis } = identifyLoops(measurements, options);
  const { sweeps = [], spectra = [], others = [], notes = [] } = measurements;
  const all = withRecordingsAnalysed({
    sweeps,
    recordings,
    spectra,
    notes,
    naturalFrequencies: [],
    others: [],
  });
  const responses = all.spectra.filter(({ quantity }) => quantity !== "force");
  const held = all.sweeps.filter(isPhaseResonance);
  const swept = all.sweeps.filter((sweep) => !isPhaseResonance(sweep));
  const stated = swept.map((sweep) => coherenceCurves(sweep, others));
  const used = new Set(stated.flat());
  const identified = [
    ...swept.map((sweep, k) =>
      identifyDriven(
        sweep,
        stated[k].map((curve) => curve?.re),
      ),
    ),
    ...responses.map(identifySpectrum),
  ];
  const forces = all.spectra.filter(({ quantity }) => quantity === "force");
  return {
    sweeps: identified,
    levels: acrossLevels(identified),
    repeats: findRepeats(identified),
    ringDowns: all.decays,
    backbones: held.map((sweep) => identifyPhaseResonance(sweep, swept)),
    loops: hysteresis.loops,
    loopLaws: hysteresis.laws,
    simulated: [...identified, ...held].some(({ simulated }) => simulated),
    notes: [
      ...all.notes,
      ...hysteresis.notes,
      ...others
        .filter((curve) => !used.has(curve))
        .map(({ name, kind }) => `${name}: is passed over, being no response (${kind})`),
      ...forces.map(({ name }) => `${name}: is the spectrum of a force, not of a response`),
    ],
  };
}
