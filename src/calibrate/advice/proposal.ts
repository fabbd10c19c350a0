import { groupBy } from "../../formats/curve.js";
import { gramMatrix } from "../../numerics/bounded-step.js";
import { modulus } from "../../numerics/complex.js";
import { indexOfLargest, median } from "../../numerics/statistics.js";
import { conditionsKey, Dampers, fromDisplacement, isBare } from "../../sweep.js";
import type { Calibrated } from "../calibration.js";
import { baseFrequency } from "../flaws/kinds/base-frequency.js";
import { Linearised } from "../flaws/linearised.js";
import { adviceOnFlaws, type Proposal } from "./largest-share.js";
import { Evaluator, type Modelled } from "../search/evaluator.js";
import { sigmaOf } from "../search/noise.js";
import { isSweep, largestPerPoint, magnitudes, type SweepObservation } from "../data/observation.js";
import { covarianceOfUnknowns } from "../intervals/uncertainty.js";
import { slopeOf, valueOf } from "../unknowns.js";

export interface Outlook {
  /** Per unknown, that from noise as it is now. Infinite where the data leave it open. */
  precision: number[];
  /** Friction is still open above: all that helps is a force at which something slips. */
  seeksSlip: boolean;
  proposals: Proposal[];
  /** Where flaws make up most of an interval: what would help, or that no sweep can. */
  advice?: string;
}

const FORCE_RATIO = 1.8;
const MOST_FORCES = 7;
const MOST_CONDITIONS = 3;
const POINTS = 9;
/** A band reaches down to this share of its peak. */
const BAND_EDGE = 0.6;
/** Nothing is proposed beyond this many times the highest force measured, where the model is untested. */
const LONGEST_REACH = 5;
const CHEAP = { harmonics: 1, samples: 32 };

const rounded = (value: number, digits: number): number => Number(value.toPrecision(digits));

/** Per point, the largest velocity in m/s among `values`, which are in the sweep's own quantity. */
export function largestVelocities(sweep: SweepObservation, values: Float64Array): Float64Array {
  return largestPerPoint(sweep, values).map((size, point) => {
    const hz = sweep.frequencyHz[point];
    const displacement = size / modulus(fromDisplacement(sweep.quantity, hz));
    return displacement * modulus(fromDisplacement("velocity", hz));
  });
}

function forcesToTry(sweeps: readonly SweepObservation[], mostForceN: number): number[] {
  const levels = sweeps.map(({ forceN }) => median(forceN));
  const top = Math.min(mostForceN, LONGEST_REACH * Math.max(...levels));
  const bottom = Math.min(top, Math.min(...levels) / FORCE_RATIO);
  const count = Math.min(Math.ceil(Math.log(top / bottom) / Math.log(FORCE_RATIO)), MOST_FORCES - 1);
  const below = Array.from({ length: count }, (_, i) => rounded(bottom * (top / bottom) ** (i / count), 2));
  return [
    ...below.filter((force) => force < top),
    top === mostForceN ? top : Math.min(rounded(top, 2), mostForceN),
  ];
}

/** A sweep like `measured` that has yet to be taken. */
function planned(measured: SweepObservation, frequencyHz: Float64Array, force: number): SweepObservation {
  const values = new Float64Array(frequencyHz.length * measured.channels.length * measured.width);
  return { ...measured, frequencyHz, forceN: frequencyHz.map(() => force), values, held: false };
}

const evenly = (from: number, to: number, count: number): Float64Array =>
  Float64Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));

/** Even steps over the band measured, and the measured points too, which crowd at a sharp resonance. */
function searchGrid(sweeps: readonly SweepObservation[]): Float64Array {
  const all = Float64Array.from(sweeps.flatMap(({ frequencyHz }) => [...frequencyHz])).sort();
  const picked = evenly(0, all.length - 1, 30).map((at) => all[Math.round(at)]);
  return Float64Array.from(new Set([...picked, ...evenly(all[0], all[all.length - 1], 30)])).sort();
}

function bandAround(frequencyHz: Float64Array, sizes: Float64Array): [number, number] {
  const top = indexOfLargest(sizes);
  const edge = BAND_EDGE * sizes[top];
  const [from, to] = [-1, 1].map((side) => {
    let at = top;
    while (sizes[at + side] > edge) at += side;
    if (!(sizes[at + side] >= 0)) return frequencyHz[at];
    const share = (sizes[at] - edge) / (sizes[at] - sizes[at + side]);
    return frequencyHz[at] + share * (frequencyHz[at + side] - frequencyHz[at]);
  });
  const digits = 2 + Math.ceil(Math.log10(to / (to - from)));
  return to > from ? [rounded(from, digits), rounded(to, digits)] : [from, to];
}

/** 95 % half-widths over the values, from the variances of the coordinates. */
function relativeReach({ fit, uncertainty }: Calibrated, variances: readonly number[]): number[] {
  return fit.evaluator.problem.unknowns.map(
    (unknown, k) =>
      (uncertainty.quantile * Math.sqrt(variances[k]) * slopeOf(unknown, fit.x[k])) /
      Math.abs(valueOf(unknown, fit.x[k])),
  );
}

function proposalOf(
  calibrated: Calibrated,
  sweep: SweepObservation,
  modelled: Modelled,
  peakVelocity: number,
): Proposal {
  const { fit, uncertainty } = calibrated;
  const sizes = magnitudes(sweep, modelled.values);
  const peak = sizes[indexOfLargest(sizes)];
  const sigma = sizes.map((size) => sigmaOf(fit.noise, size, peak));
  const added = gramMatrix(
    modelled.slopes.map((slope) =>
      modelled.values.map((_, at) => (slope ? slope[at] / sigma[Math.floor(at / sweep.width)] || 0 : 0)),
    ),
  );
  const { matrix, loose } = covarianceOfUnknowns(
    uncertainty.information.map((row, i) =>
      row.map((entry, j) => entry + added[i][j] / uncertainty.variance),
    ),
  );
  const { conditions, frequencyHz, forceN } = sweep;
  const [fromHz, toHz, points] = [frequencyHz[0], frequencyHz[frequencyHz.length - 1], frequencyHz.length];
  return {
    ...{ conditions, forceN: forceN[0], fromHz, toHz, points, peakVelocity },
    precision: relativeReach(
      calibrated,
      matrix.map((row, k) => (loose[k] ? Infinity : row[k])),
    ),
    wholePrecision: relativeReach(
      calibrated,
      new Linearised(fit, uncertainty.costAgainstPriors, added).variances(),
    ),
  };
}

const solve = (
  { fit }: Calibrated,
  observations: SweepObservation[],
  x: Float64Array,
  by?: number[],
): Promise<Modelled[]> => new Evaluator({ ...fit.evaluator.problem, observations }, CHEAP).at(x, by);

/** A sweep that might be taken, with the top of its curve. */
interface Candidate {
  sweep: SweepObservation;
  peakVelocity: number;
  peakHz: number;
}

/** A phase-resonance test passes through the tops of the sweeps. One ends at each of the two highest forces. */
function backbonesThrough(rising: readonly Candidate[]): Candidate[] {
  return [rising.slice(0, -1), rising].flatMap((tops) => {
    if (tops.length < 3) return [];
    const frequencyHz = Float64Array.from(tops, ({ peakHz }) => peakHz);
    const forceN = Float64Array.from(tops, ({ sweep }) => sweep.forceN[0]);
    return { ...tops[tops.length - 1], sweep: { ...planned(tops[0].sweep, frequencyHz, 0), forceN } };
  });
}

async function proposalsUnder(
  calibrated: Calibrated,
  sweeps: readonly SweepObservation[],
  mostForceN: number,
  open: readonly boolean[],
): Promise<Proposal[]> {
  const { problem } = calibrated.fit.evaluator;
  const grid = searchGrid(sweeps);
  const searched = forcesToTry(sweeps, mostForceN).map((force) => planned(sweeps[0], grid, force));
  // While slip has not been seen, the response may be as large as that of stuck contacts.
  const cautious = calibrated.fit.x.map((value, k) => (open[k] ? problem.unknowns[k].upper : value));
  const shapes = (await solve(calibrated, searched, cautious)).map(({ values }, i) =>
    largestVelocities(searched[i], values),
  );
  const found = searched.flatMap((sweep, i) => {
    const sizes = shapes[i];
    const band = open.includes(true) ? [grid[0], grid[grid.length - 1]] : bandAround(grid, sizes);
    if (sizes.some(Number.isNaN) || !(band[1] > band[0])) return [];
    const points = open.includes(true) ? 2 * POINTS : POINTS;
    return {
      peakVelocity: Math.max(...sizes),
      peakHz: grid[indexOfLargest(sizes)],
      sweep: planned(sweep, evenly(band[0], band[1], points), sweep.forceN[0]),
    };
  });
  const { x } = calibrated.fit;
  const backbones = open.includes(true) ? [] : backbonesThrough(found);
  const all = [...found, ...backbones];
  const modelled = await solve(
    calibrated,
    all.map(({ sweep }) => sweep),
    x,
    [...x.keys()],
  );
  return all.map(({ sweep, peakVelocity }, i) => {
    const proposal = proposalOf(calibrated, sweep, modelled[i], peakVelocity);
    if (i < found.length) return proposal;
    const [fromForceN, forceN] = [sweep.forceN[0], sweep.forceN[sweep.forceN.length - 1]];
    return { ...proposal, fromForceN, forceN, fromHz: grid[0], toHz: grid[grid.length - 1] };
  });
}

/** Dampers raise a resonance, so the bare one is sought from this share of their band upwards, in steps of 0.2 %. */
const BARE_SEARCH = { from: 0.5, points: 300 };
/** Its place is what the sweep is to find. So its band is widened by this many deviations of the base frequency. */
const BARE_SWEEP = { deviations: 2.5, mostPoints: 101 };

/** A sweep through the resonance with the dampers out, no faster than any response so far. */
async function bareProposal(
  calibrated: Calibrated,
  sweeps: readonly SweepObservation[],
): Promise<Proposal | undefined> {
  const { x } = calibrated.fit;
  const bare = {
    ...sweeps[0],
    conditions: { ...sweeps[0].conditions, dampers: Dampers.out },
    mounting: undefined,
  };
  const measuredHz = searchGrid(sweeps);
  const grid = evenly(
    BARE_SEARCH.from * measuredHz[0],
    measuredHz[measuredHz.length - 1],
    BARE_SEARCH.points,
  );
  const searched = planned(bare, grid, 1);
  const perNewton = largestVelocities(searched, (await solve(calibrated, [searched], x))[0].values);
  const [fromHz, toHz] = bandAround(grid, perNewton);
  const fastest = Math.max(...sweeps.map((sweep) => Math.max(...largestVelocities(sweep, sweep.values))));
  const force = rounded((BAND_EDGE * fastest) / Math.max(...perNewton), 1);
  if (!(toHz > fromHz && force > 0)) return undefined;
  const doubt = calibrated.calibration.flaws[baseFrequency.name]?.prior ?? 0;
  const margin = BARE_SWEEP.deviations * doubt * toHz;
  const points = Math.ceil(POINTS * (1 + (2 * margin) / (toHz - fromHz)));
  const [from, to] = [Math.max(fromHz - margin, grid[0]), toHz + margin].map((hz) => rounded(hz, 4));
  const sweep = planned(bare, evenly(from, to, Math.min(points, BARE_SWEEP.mostPoints)), force);
  const [modelled] = await solve(calibrated, [sweep], x, [...x.keys()]);
  return proposalOf(calibrated, sweep, modelled, force * Math.max(...perNewton));
}

/**
 * Short sweeps through the resonance, at forces up to `mostForceN`, each with the precision that it would bring if
 * its errors were like those so far. They keep the last sweep's conditions, unless a parameter differs by condition.
 */
export async function outlookOf(calibrated: Calibrated, mostForceN: number): Promise<Outlook> {
  const { unknowns, observations } = calibrated.fit.evaluator.problem;
  const estimates = unknowns.map(({ label }) => calibrated.calibration.parameters[label]);
  const open = unknowns.map(({ role }, k) => role === "friction" && estimates[k].open[1]);
  const latestFirst = observations.filter(isSweep).reverse();
  const groups = [...groupBy(latestFirst, ({ conditions }) => conditionsKey(conditions)).values()];
  const tried = groups.slice(0, unknowns.some(({ under }) => under) ? MOST_CONDITIONS : 1);
  const proposals: Proposal[] = [];
  for (const sweeps of tried) proposals.push(...(await proposalsUnder(calibrated, sweeps, mostForceN, open)));
  const now = relativeReach(calibrated, calibrated.linear.variances());
  const mayGoBare = groups.length > 0 && !open.includes(true) && !observations.some(isBare);
  const bare = mayGoBare ? await bareProposal(calibrated, groups[0]) : undefined;
  return {
    advice: open.includes(true)
      ? undefined
      : adviceOnFlaws(calibrated, now, [
          ...proposals.filter(({ fromForceN }) => fromForceN === undefined),
          ...(bare ? [bare] : []),
        ]),
    precision: estimates.map(({ value, noiseInterval95: [low, high], identifiable }) =>
      identifiable ? (high - low) / 2 / Math.abs(value) : Infinity,
    ),
    seeksSlip: open.includes(true),
    proposals,
  };
}
