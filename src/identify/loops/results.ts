import { formatNumber } from "../../format-number.js";
import { dot } from "../../numerics/vector.js";
import { NORMAL_QUANTILE, studentQuantile } from "../../numerics/covariance.js";
import { mean, standardDeviation } from "../../numerics/statistics.js";
import { curveAt, curveSlope } from "../../signal/periodic-curve.js";
import type { Conditions } from "../../sweep.js";
import { rangeOf } from "./cycles.js";
import type { LawFit } from "./law-fit.js";
import { STUCK } from "./loop-laws.js";
import type { WeightedLoop } from "./loop-model.js";
import { sharesOf } from "./mean-loop.js";

/** An open end is null. */
export interface LoopEstimate {
  value: number;
  interval95: [number | null, number | null];
}

/** What a fit gives of the contact and the rig. SI. */
export interface ContactValues {
  law: string;
  /** The slope after a reversal, less the residual stiffness. */
  kt: LoopEstimate;
  /** At the mean normal force. Without gross slip its interval has no upper end. */
  slipForceN: LoopEstimate;
  /** Null where the normal force is not known. */
  mu: LoopEstimate | null;
  /** The law's other keys, such as chi. */
  shape: Record<string, LoopEstimate>;
  /** The slope during slip. Inertia makes it negative. Null without gross slip, where it is part of kt. */
  residualStiffness: LoopEstimate | null;
  /** Of the force behind the displacement, where the data show one. It is taken out of every value. */
  lagDegrees: number;
  fitError: number;
}

/** The cycles of one amplitude in one record. */
export interface IdentifiedLoop extends ContactValues {
  name: string;
  conditions: Conditions;
  regime: "gross slip" | "microslip" | "linear";
  cycles: number;
  frequencyHz: number | null;
  /** Half of peak to peak, in metres. */
  amplitude: number;
  normalForceN: number | null;
  /** The area of the measured loop. */
  energyJ: LoopEstimate;
  warnings: string[];
  /** The mean loop, and the fit at the same points. */
  curve: {
    displacement: Float64Array;
    force: Float64Array;
    fittedDisplacement: Float64Array;
    fittedForce: Float64Array;
  };
}

/** One law, fitted to all the loops that share their conditions. */
export interface FittedLaw extends ContactValues {
  loops: string[];
  conditions: Conditions;
  /** Of these loops' laws, the simplest that no other clearly beats. */
  best: boolean;
  warnings: string[];
}

const closed = (end: number): number | null => (Number.isFinite(end) ? end : null);
const around = (value: number, half: number): LoopEstimate => ({
  value,
  interval95: [closed(value - half), closed(value + half)],
});

/** A logarithm that is known no better than this has no interval worth giving. */
const WIDEST_LOG = 5;

/** Exact loops come out within this share, from the smoothing of the path and the steps along it. */
const FINEST = 0.003;
/** A law's few sliders move its other keys by about this from those of a continuous joint. */
const FINEST_SHAPE = 0.005;

function aroundLog(value: number, fromFit: number): LoopEstimate {
  const half = Math.hypot(fromFit, FINEST);
  return {
    value,
    interval95: half < WIDEST_LOG ? [value * Math.exp(-half), value * Math.exp(half)] : [null, null],
  };
}

/** Half the 95 % interval of the mean of some values, as a share of it. */
function halfOfMean(values: readonly number[]): number {
  if (values.length < 2) return 0;
  return (
    (studentQuantile(0.975, values.length - 1) * standardDeviation(values)) /
    (Math.sqrt(values.length) * mean(values))
  );
}

/** With fewer cycles, their scatter says too little. */
const FEWEST_FOR_SCATTER = 4;
const cycleScatter = ({ cycleForces }: WeightedLoop): number =>
  cycleForces.length < FEWEST_FOR_SCATTER ? 0 : halfOfMean(cycleForces);

/** `least` holds half intervals, of the logarithms of kt and the slip force, that the result is not to fall below. */
function contactValues(
  { model, solution: { unknowns }, half, slides, misfit }: LawFit,
  least: { kt?: number; slip?: number } = {},
): ContactValues {
  const { reference, forceScale, stiffnessScale, law } = model;
  const held = Math.max(
    ...model.loops.map(
      (loop, k) =>
        (Math.min(rangeOf(loop.force), rangeOf(model.forcesOf(unknowns, k)?.friction ?? loop.force)) / 2) *
        (mean(reference.normalForce ?? [1]) / mean(loop.normalForce ?? [1])),
    ),
  );
  const slip = forceScale * Math.exp(unknowns.slip ?? 0);
  const slipForceN: LoopEstimate = slides
    ? aroundLog(slip, Math.max(Math.hypot(half.slip, cycleScatter(reference)), least.slip ?? 0))
    : { value: Math.max(slip, held), interval95: [held, null] };
  const normal = reference.normalForce && mean(reference.normalForce);
  const overNormal = (force: number | null): number | null => force && force / (normal ?? NaN);
  const shape = law.shape.map(({ name, least: lowest }): [string, LoopEstimate] => {
    const { value, interval95 } = around(
      model.shapeOf(unknowns)[name],
      Math.hypot(half[name] ?? Infinity, FINEST_SHAPE),
    );
    return [name, { value, interval95: [interval95[0] && Math.max(interval95[0], lowest), interval95[1]] }];
  });
  return {
    law: law.name,
    kt: aroundLog(stiffnessScale * Math.exp(unknowns.kt), Math.max(half.kt, least.kt ?? 0)),
    slipForceN,
    mu: normal
      ? {
          value: slipForceN.value / normal,
          interval95: [overNormal(slipForceN.interval95[0]), overNormal(slipForceN.interval95[1])],
        }
      : null,
    shape: Object.fromEntries(shape),
    residualStiffness:
      "spring" in half ? around(stiffnessScale * (unknowns.spring ?? 0), stiffnessScale * half.spring) : null,
    lagDegrees: 360 * model.lagOf(unknowns, reference),
    fitError: misfit,
  };
}

/** Noise aside, a law that misses by more than this share has the wrong shape. */
const POOR_FIT = 0.1;

/** ∮ F dx, with the displacement delayed as the force is. The law fills in the corners between coarse samples. */
function energyOf({ model, solution: { unknowns }, half, misfit }: LawFit): LoopEstimate {
  const [loop] = model.loops;
  const [shares, velocity] = [sharesOf(loop), curveSlope(loop.path)];
  const strokes = (lag: number): Float64Array =>
    loop.phase.map((at, j) => 2 * Math.PI * shares[j] * curveAt(velocity, at - lag));
  const lag = model.lagOf(unknowns, loop);
  const total = model.forcesOf(unknowns, 0)?.total ?? velocity.map(() => 0);
  const beyondLaw = loop.forceOnPath.map((force, j) => force - curveAt(total, loop.phase[j] - lag));
  const energy = (2 * Math.PI * dot(total, velocity)) / total.length + dot(beyondLaw, strokes(lag));
  const noise = Math.hypot(...strokes(lag).map((stroke, j) => stroke / loop.weight[j]));
  // A law of the wrong shape says nothing of the lag, and the area stands as it was measured.
  const doubt = misfit > POOR_FIT ? 0 : 0.01 * Math.min(half.lag ?? 0, 3);
  const byLag = dot(loop.force, strokes(lag + doubt)) - dot(loop.force, strokes(lag));
  return around(
    energy,
    Math.hypot(NORMAL_QUANTILE * noise, byLag, FINEST * energy, cycleScatter(loop) * energy),
  );
}

/** Wear or warming shows as a change of the force by more than this share from the first cycles to the last. */
const STEADY_FORCE = 0.1;

/** In hundredths of a turn: 0.2° is not worth a warning. */
const SMALLEST_LAG = 0.05;

function fitWarnings({ model, solution: { unknowns, converged }, misfit, slides }: LawFit): string[] {
  const { law, reference } = model;
  const { spring = 0, viscous, inertia } = unknowns;
  const share = (size: number): string => `${formatNumber(100 * Math.abs(size), 2)} % of the force`;
  return [
    !converged && `The fit of ${law.name} stopped before it had converged.`,
    misfit > POOR_FIT &&
      `The fit misses the force by ${formatNumber(100 * misfit, 2)} %, so its values are only equivalent ones. Look for noise, backlash or a loose sensor.`,
    law === STUCK &&
      "The loop is a line or an ellipse, with no sign of slip. Its area may come from viscous damping or from a lag between the channels. Measure at a larger amplitude.",
    law !== STUCK &&
      !slides &&
      "The contact does not reach gross slip. The slip force has only a lower bound, and kt includes any stiffness beside the contact. Measure at a larger amplitude.",
    Math.abs(unknowns.lag ?? 0) > SMALLEST_LAG &&
      `The force ${unknowns.lag > 0 ? "lags" : "leads"} the displacement by ${formatNumber(Math.abs(360 * model.lagOf(unknowns, reference)), 2)}°, as a filter in one channel would make it. This is taken out.`,
    spring < -0.02 &&
      "The force falls during slip, as the inertia of a mass between the contact and the force sensor makes it. This is taken out of kt.",
    viscous !== undefined &&
      law !== STUCK &&
      `A part that goes with the velocity, ${share(viscous)}, is fitted beside the law. It counts in the energy, but not in the slip force.`,
    inertia !== undefined &&
      `A part that goes with the acceleration, ${share(inertia)}, is fitted beside the law.`,
  ].filter((text) => text !== false);
}

export function identifiedLoop(name: string, conditions: Conditions, fit: LawFit): IdentifiedLoop {
  const {
    model,
    solution: { unknowns },
  } = fit;
  const [loop] = model.loops;
  const { cycleForces, displacement, force, phase, path } = loop;
  const quarter = Math.ceil(cycleForces.length / 4);
  const change = mean(cycleForces.slice(-quarter)) / mean(cycleForces.slice(0, quarter)) - 1;
  const warnings = [
    loop.reversed &&
      "The force has the opposite sign to that of a contact which takes up energy, and was reversed.",
    Math.abs(change) > STEADY_FORCE &&
      `The force changes by ${formatNumber(100 * change, 2)} % from the first cycles to the last. The values are a mean over them.`,
  ].filter((text) => text !== false);
  return {
    name,
    conditions,
    regime: model.law === STUCK ? "linear" : fit.slides ? "gross slip" : "microslip",
    cycles: cycleForces.length,
    frequencyHz: loop.frequencyHz ?? null,
    amplitude: loop.amplitude,
    normalForceN: loop.normalForce ? mean(loop.normalForce) : null,
    ...contactValues(fit),
    energyJ: energyOf(fit),
    warnings: [...warnings, ...fitWarnings(fit)],
    curve: {
      displacement,
      force,
      fittedDisplacement: phase.map((at) => curveAt(path, at)),
      fittedForce: model.predicted(unknowns, 0) ?? force,
    },
  };
}

/** Half the interval of the mean of the loops' own values, where they differ by more than their intervals allow. */
function disagreement(estimates: readonly (LoopEstimate | null)[]): number | undefined {
  const known = estimates.flatMap((own) =>
    own?.interval95[1] ? [{ value: own.value, half: own.interval95[1] - own.value }] : [],
  );
  const weights = known.map(({ half }) => half ** -2);
  const centre =
    known.reduce((sum, { value }, k) => sum + weights[k] * value, 0) / weights.reduce((a, b) => a + b, 0);
  // One part in a hundred is below what a user would call a difference, however exact the loops are.
  const outside = known.filter(
    ({ value, half }) => Math.abs(value - centre) > Math.max(1.5 * half, 0.01 * centre),
  );
  const values = Float64Array.from(known, ({ value }) => value);
  // Student's t for two or three values reaches far beyond all of them.
  return outside.length > 0.1 * known.length
    ? Math.min(halfOfMean([...values]), rangeOf(values.map(Math.log)))
    : undefined;
}

/** `own` are the same law's fits to each loop alone. */
export function fittedLaw(
  fit: LawFit,
  own: readonly LawFit[],
  about: Pick<FittedLaw, "loops" | "conditions" | "best">,
): FittedLaw {
  const values = own.filter(({ slides }) => slides === fit.slides).map((each) => contactValues(each));
  const least = {
    kt: disagreement(values.map(({ kt }) => kt)),
    slip: disagreement(values.map(({ mu, slipForceN }) => mu ?? slipForceN)),
  };
  const differing = [
    least.kt && "kt",
    least.slip && (fit.model.reference.normalForce ? "μ" : "the slip force"),
  ].filter(Boolean);
  const warnings =
    differing.length > 0
      ? [
          `The loops differ in ${differing.join(" and ")} by more than their own intervals, so the joint interval is widened. If they are of different contacts or loads, identify them apart.`,
        ]
      : [];
  return { ...about, ...contactValues(fit, least), warnings: [...warnings, ...fitWarnings(fit)] };
}
