import type { NaturalFrequency } from "../formats/measurements.js";
import { InputError } from "../input/input-error.js";
import { describeRow } from "../modes/measured-modes.js";
import { indexOfLargest } from "../numerics/statistics.js";
import {
  type Cause,
  deadChannelCause,
  flawCauses,
  harmonicsCause,
  lacksHarmonics,
  microslipCause,
  unexplainedCause,
} from "./advice/causes.js";
import { aboutStability, aboutThePhases, findingsOf, type FitQuality, qualityOf } from "./advice/findings.js";
import { isBackbone, isSweep, largestPerPoint, type Observation } from "./data/observation.js";
import type { Posed } from "./data/pose.js";
import { tryMicroslip } from "./flaws/fit-flaws.js";
import { linearise, type Linearised } from "./flaws/linearised.js";
import { type FlawResult, flawResults } from "./flaws/results.js";
import { backboneError, type BackboneError } from "./intervals/backbone-error.js";
import { bandOf } from "./intervals/bands.js";
import { flawContribution, uncorrected } from "./intervals/budget.js";
import { type CrossValidation, leaveOneLevelOut, levelsOf } from "./intervals/cross-validation.js";
import { type Estimates, estimatesOf } from "./intervals/estimates.js";
import { type UncertainParameter, uncertainParameters } from "./intervals/uncertain-parameters.js";
import { inferredFrequency } from "./intervals/inferred-frequency.js";
import { omittedHarmonics } from "./intervals/omitted-harmonics.js";
import { overtoneError, sweepError, type SweepError } from "./intervals/prediction-error.js";
import { type Uncertainty, uncertaintyOf } from "./intervals/uncertainty.js";
import { unseenBlades } from "./intervals/unseen-blades.js";
import { Evaluator, type Modelled } from "./search/evaluator.js";
import { findFit, type SearchOptions } from "./search/find-fit.js";
import type { Fit } from "./search/assess.js";
import { isGood, pointsIn, systematicError } from "./search/fit.js";
import { highestHarmonic, settleHarmonics } from "./search/settle-harmonics.js";
import { valuesOf } from "./unknowns.js";

export interface FrequencyError extends Pick<
  NaturalFrequency,
  "nodalDiameter" | "contacts" | "direction" | "conditions"
> {
  name: string;
  family: number;
  measuredHz: number;
  modelHz: number;
  /** Model over measured, minus 1. */
  error: number;
  /** Where it was paired by its shape: the MAC with the model's mode. */
  mac?: number;
  /** False where it was left out of the fit, so that the model predicts it. */
  fitted: boolean;
}

/** What a calibration found. It is plain data. */
export interface Calibration extends Estimates {
  /** `harmonics` is the highest that was kept, and `harmonicError` the estimated error from that, as a share of a peak. */
  fit: FitQuality & { starts: number; harmonics: number; harmonicError: number };
  /** The ways in which the data show the rig to differ from its model, most telling first. */
  causes: Cause[];
  /** Every flaw that was allowed for, by name. */
  flaws: Record<string, FlawResult>;
  /** The parameters that the study does not fit, but gives an uncertainty. */
  uncertainParameters: Record<string, UncertainParameter>;
  /** The flaws and parameters whose errors no interval includes. */
  takenAsExact: string[];
  /** The values after each stage of the start. */
  stages: { name: string; parameters: Record<string, number> }[];
  /** The sweeps fitted, and those left out. */
  sweeps: SweepError[];
  validation: SweepError[];
  frequencies: FrequencyError[];
  backbones: BackboneError[];
  /** Of each sweep whose higher harmonics were fitted: their orders, and their error over their size. */
  higherHarmonics: { sweep: string; orders: number[]; rmsError: number }[];
  crossValidation?: CrossValidation;
  warnings: string[];
}

export interface CalibrationOptions extends SearchOptions {
  /** Parameters whose profile likelihood is wanted. */
  profile?: readonly string[];
  /** Also fit without each force level in turn, and predict it. */
  crossValidate?: boolean;
}

/** A calibration with what it was worked out from. */
export interface Calibrated {
  calibration: Calibration;
  fit: Fit;
  uncertainty: Uncertainty;
  linear: Linearised;
  /** The model's counterparts of the observations left out. */
  predicted: Modelled[];
  /** For those that are sweeps, the 95 % half-width of the largest response at each point. */
  bands: (Float64Array | undefined)[];
}

function sweepErrors(
  observations: readonly Observation[],
  modelled: readonly Modelled[],
  bands: Calibrated["bands"] = [],
): SweepError[] {
  return observations.flatMap((one, i) => {
    if (!isSweep(one)) return [];
    const [error, band] = [sweepError(one, modelled[i]), bands[i]];
    if (!band) return error;
    const sizes = largestPerPoint(one, modelled[i].values);
    const top = indexOfLargest(sizes);
    const reach = ((1 + error.peakError) * band[top]) / sizes[top];
    return { ...error, peakErrorInterval95: [error.peakError - reach, error.peakError + reach] };
  });
}

function frequencyErrors(
  observations: readonly Observation[],
  modelled: readonly Modelled[],
  fitted: boolean,
): FrequencyError[] {
  return observations.flatMap((one, i) =>
    one.kind !== "frequencies"
      ? []
      : one.rows.map((row, r) => {
          const { nodalDiameter, contacts, direction, conditions, family = 1, frequencyHz: measuredHz } = row;
          const modelHz = modelled[i].values[r];
          return {
            name: describeRow(row),
            ...{ nodalDiameter, contacts, direction, conditions, family, measuredHz },
            modelHz,
            mac: modelled[i].macs?.[r],
            error: modelHz / measuredHz - 1,
            fitted,
          };
        }),
  );
}

const backboneErrors = (
  observations: readonly Observation[],
  modelled: readonly Modelled[],
  fitted: boolean,
): BackboneError[] =>
  observations.flatMap((one, i) => (isBackbone(one) ? backboneError(one, modelled[i].values, fitted) : []));

function checkSolved({ evaluator, pattern }: Fit): void {
  const { observations } = evaluator.problem;
  observations.forEach((one, i) => {
    if (one.kind !== "frequencies" || pattern.failed[i].length === 0) return;
    throw new InputError("the model has no such mode", {
      within: describeRow(one.rows[pattern.failed[i][0]]),
    });
  });
  const failed = pattern.failed.flat().length;
  const points = pointsIn(observations);
  if (2 * failed > points)
    throw new Error(`the solver found no solution at ${failed} of ${points} points, so there is no fit`);
}

/** Finds the parameters, says how well the data fix them and why they may be off, and predicts what was left out. */
export async function calibratePosed(posed: Posed, options: CalibrationOptions = {}): Promise<Calibrated> {
  const { leftOut, allowances, deadChannels } = posed;
  const { observations, unknowns, settings } = posed.problem;
  if (options.crossValidate && levelsOf(observations).length < 2) {
    throw new InputError("leaving one level out needs sweeps at two force levels or more");
  }
  const { plain, stages, starts, ...search } = await findFit(posed, options);
  checkSolved(search.flawed);
  const { fit: flawed, truncation } = await settleHarmonics(
    search.flawed,
    settings.solver.harmonics !== undefined,
  );
  const tooFewHarmonics = lacksHarmonics(flawed, truncation) ? [harmonicsCause(flawed, truncation)] : [];
  const isExplained = (one: Fit): boolean =>
    isGood(one) || tooFewHarmonics.some(({ size }) => 2 * size > systematicError(one));
  const microslip = isExplained(flawed) ? undefined : allowances.microslip;
  if (microslip) options.onStage?.("trying microslip");
  const { fit: iwan, ownLaw } = microslip ? await tryMicroslip(plain, flawed, microslip) : {};
  const fit = ownLaw ?? flawed;

  options.onStage?.("intervals");
  const uncertainty = uncertaintyOf(fit);
  const linear = linearise(fit);
  // The flaws are judged under the law that fits.
  const explaining = iwan ? { fit: iwan, linear: linearise(iwan) } : { fit, linear };
  const takesModelAsSolved = settings.flaws === false && tooFewHarmonics.length === 0;
  const contributions = [
    flawContribution(explaining.fit, explaining.linear),
    ...inferredFrequency(explaining.fit, explaining.linear, allowances.setup.sectors),
    ...(await unseenBlades(explaining.fit, explaining.linear, allowances.setup.sectors)),
    ...(takesModelAsSolved ? [] : await omittedHarmonics(explaining.fit, explaining.linear, truncation)),
  ];
  if (iwan)
    contributions.push(
      uncorrected(
        "microslip",
        unknowns.map((_, k) => iwan.x[k] - fit.x[k]),
      ),
    );
  const estimates = await estimatesOf(fit, uncertainty, contributions, options.profile);
  const faults = [...(deadChannels.length > 0 ? [deadChannelCause(deadChannels)] : []), ...tooFewHarmonics];
  const causes = [
    ...faults,
    ...(iwan ? [microslipCause(iwan, fit, allowances.setup)] : []),
    ...flawCauses(explaining.fit, explaining.linear, allowances.setup),
    ...(isExplained(explaining.fit)
      ? []
      : [unexplainedCause(explaining.fit, microslip !== undefined && !iwan)]),
  ];

  const predicted = await new Evaluator({ ...fit.evaluator.problem, observations: leftOut }).at(fit.x, [
    ...fit.x.keys(),
  ]);
  const bands = leftOut.map((one, i) =>
    isSweep(one) && !one.phaseOnly && uncertainty.noiseKnown
      ? bandOf(one, predicted[i], { fit, uncertainty, linear })
      : undefined,
  );
  const validation = sweepErrors(leftOut, predicted, bands);
  const unsolved = validation
    .filter(({ failedPoints }) => failedPoints > 0)
    .map(({ sweep, failedPoints }) => `${sweep}: the solver found no solution at ${failedPoints} points.`);
  if (options.crossValidate) options.onStage?.("leaving one level out");
  const calibration = {
    ...estimates,
    fit: {
      ...qualityOf(fit, uncertainty),
      starts,
      harmonics: highestHarmonic(fit.evaluator.problem),
      harmonicError: truncation.error,
    },
    causes,
    flaws: flawResults(explaining.fit, explaining.linear, uncertainty.quantile, allowances),
    uncertainParameters: uncertainParameters(
      allowances.setup.model,
      explaining,
      estimates,
      uncertainty.quantile,
    ),
    takenAsExact: allowances.exact,
    stages: stages.map(({ name, x }) => ({ name, parameters: valuesOf(unknowns, x) })),
    sweeps: sweepErrors(observations, fit.modelled),
    validation,
    frequencies: [
      ...frequencyErrors(observations, fit.modelled, true),
      ...frequencyErrors(leftOut, predicted, false),
    ],
    backbones: [
      ...backboneErrors(observations, fit.modelled, true),
      ...backboneErrors(leftOut, predicted, false),
    ],
    higherHarmonics: observations.flatMap((one, i) =>
      one.kind === "overtones"
        ? { sweep: one.sweep.name, orders: one.orders, rmsError: overtoneError(one, fit.modelled[i].values) }
        : [],
    ),
    crossValidation: options.crossValidate ? await leaveOneLevelOut(fit) : undefined,
    warnings: [
      ...(await aboutThePhases(plain, explaining.fit)),
      ...findingsOf(fit, uncertainty, estimates),
      ...faults.map(({ message }) => message),
      ...(await aboutStability(fit)),
      ...unsolved,
      ...posed.notes,
    ],
  };
  return { calibration, fit, uncertainty, linear, predicted, bands };
}
