import { formatNumber } from "../../format-number.js";
import { groupBy } from "../../formats/curve.js";
import type { Measurements, Recording } from "../../formats/measurements.js";
import { mean, quantile } from "../../numerics/statistics.js";
import { conditionsKey } from "../../sweep.js";
import { indices } from "../envelope.js";
import { type Cycles, evenEdges, FEWEST_SAMPLES, findCycles, rangeOf } from "./cycles.js";
import { fitEllipse, fitLaw, isRival, type LawFit, ranked } from "./law-fit.js";
import { LOOP_LAWS, type LoopLaw } from "./loop-laws.js";
import { weighted, type WeightedLoop } from "./loop-model.js";
import { harmonicOf, meanLoop, type MeanLoop } from "./mean-loop.js";
import { isCalledLoop, type LoopRecord, loopRecordsOf } from "./records.js";
import { type FittedLaw, fittedLaw, type IdentifiedLoop, identifiedLoop } from "./results.js";

export interface LoopOptions {
  /** The one law to fit. Otherwise all are, and each loop's values come from its best. */
  law?: string;
  /** A force and a displacement at one frequency may be a forced response too. With `keep`, only a clear loop is taken for one. */
  doubtful?: "take" | "keep";
}

export interface Hysteresis {
  loops: IdentifiedLoop[];
  laws: FittedLaw[];
  notes: string[];
  /** Those that hold no loops. */
  recordings: Recording[];
}

interface Analysed {
  result: IdentifiedLoop;
  loop: WeightedLoop;
  fits: LawFit[];
  ellipse?: LawFit;
}

/** Of a record whose every cycle has another amplitude, so many are enough to show how the loop grows. */
const MOST_LOOPS = 16;

function whyNoLoop({ displacement, force, normalForce }: LoopRecord): string | undefined {
  if (rangeOf(displacement) === 0 || rangeOf(force) === 0)
    return "the force or the displacement never changes. Check the sensors and their cables";
  return typeof normalForce === "object" && !(mean(normalForce) > 0)
    ? "the normal force has no mean, as with an AC-coupled sensor. Ignore its column, and give --normal-force"
    : undefined;
}

function analyse(
  record: LoopRecord,
  { groups }: Cycles,
  laws: readonly LoopLaw[],
  notes: string[],
): Analysed[] {
  const fault =
    whyNoLoop(record) ??
    (groups.length === 0 &&
      `there is no whole loop. The displacement must go there and back at least once, well above its noise, with ${FEWEST_SAMPLES} samples or more in a cycle. If the rows are amplitudes, give their frequency with --frequency`);
  if (fault) {
    notes.push(`${record.name}: ${fault}`);
    return [];
  }
  const count = Math.min(groups.length, MOST_LOOPS);
  if (count < groups.length)
    notes.push(`${record.name}: of ${groups.length} amplitudes, ${count} evenly spaced ones are analysed`);
  return indices(0, count - 1).flatMap((k) => {
    const loop = weighted(
      meanLoop(record, groups[Math.round((k * (groups.length - 1)) / (count - 1)) || 0]),
      laws,
    );
    const name = count > 1 ? `${record.name}, loop ${k + 1}` : record.name;
    const fits = laws.flatMap((law) => fitLaw(law, [loop]) ?? []);
    const ellipse = fitEllipse(loop);
    const [best] = ranked(ellipse && isRival(ellipse) ? [...fits, ellipse] : fits);
    if (best) return [{ result: identifiedLoop(name, record.conditions, best), loop, fits, ellipse }];
    notes.push(`${name}: no law fits this loop. Check that the columns are the force and the displacement`);
    return [];
  });
}

/** Harmonics 2 to 5 over the first. */
function distortionOf(loop: MeanLoop, values: Float64Array): number {
  return (
    Math.hypot(...indices(2, 5).flatMap((order) => harmonicOf(loop, values, order))) /
    Math.hypot(...harmonicOf(loop, values, 1))
  );
}

/** Force and motion cycle together at one frequency, as they do in no sweep, blow or random test. */
function isSteadyCycling(record: LoopRecord, { groups, edges }: Cycles): boolean {
  const span = (edges.at(-1) ?? 0) - (edges[0] ?? 0);
  if (
    groups.length === 0 ||
    span < 0.3 * record.force.length ||
    evenEdges(edges).wander > 0.15 ||
    whyNoLoop(record)
  )
    return false;
  const loop = meanLoop(record, edges);
  // Noise and blows leave almost nothing at the frequency of the motion. Steps of amplitude leave far more than this.
  return Math.hypot(...harmonicOf(loop, loop.force, 1)) > quantile(loop.cycleForces, 1) / 5;
}

/** The motion is imposed and the force follows it as friction does. On a structure, it is the force that is a sine. */
function isContact({ loop, result, ellipse }: Analysed): boolean {
  const isImposed = distortionOf(loop, loop.force) > 2 * distortionOf(loop, loop.displacement);
  return isImposed && result.regime !== "linear" && result.fitError < 0.7 * (ellipse?.misfit ?? Infinity);
}

function jointFits(analysed: readonly Analysed[], laws: readonly LoopLaw[]): FittedLaw[] {
  const sets = groupBy(analysed, ({ result }) =>
    JSON.stringify([conditionsKey(result.conditions), result.normalForceN === null]),
  );
  return [...sets.values()].flatMap((set) => {
    const loops = set.map(({ loop }) => loop);
    const fits = set.length === 1 ? set[0].fits : laws.flatMap((law) => fitLaw(law, loops) ?? []);
    const about = { loops: set.map(({ result }) => result.name), conditions: set[0].result.conditions };
    return ranked(fits).map((fit, rank) => {
      const own = set.flatMap((each) => each.fits.filter(({ model }) => model.law === fit.model.law));
      return fittedLaw(fit, own, { ...about, best: rank === 0 });
    });
  });
}

/** Finds the hysteresis loops among tables and time signals, and fits friction laws to them. */
export function identifyLoops(
  { loops = [], recordings = [] }: Partial<Measurements>,
  options: LoopOptions = {},
): Hysteresis {
  const laws = LOOP_LAWS.filter(({ name }) => name === (options.law ?? name));
  const notes: string[] = [];
  const analysed = loops.flatMap((table) => {
    const { records, notes: own } = loopRecordsOf(table);
    notes.push(...own);
    return records.flatMap((record) => analyse(record, findCycles(record.displacement), laws, notes));
  });
  const others = recordings.filter((recording) => {
    const { records, notes: own } = loopRecordsOf(recording);
    const isCalled = isCalledLoop(recording);
    const cycles = records.map(({ displacement }) => findCycles(displacement));
    if (
      !isCalled &&
      !(records.length > 0 && records.every((record, k) => isSteadyCycling(record, cycles[k])))
    )
      return true;
    const found = records.flatMap((record, k) => analyse(record, cycles[k], laws, own));
    const isLikely =
      options.doubtful !== "keep" && recording.signals.some(({ quantity }) => quantity === "displacement");
    if (!isCalled && !isLikely && !found.some(isContact)) {
      if (found.some(({ result }) => result.regime !== "linear")) {
        notes.push(
          `${recording.name}: is taken as a forced response at ${formatNumber(found[0].result.frequencyHz)} Hz. If it is the hysteresis loop of a contact, add --loops`,
        );
      }
      return true;
    }
    notes.push(...own);
    analysed.push(...found);
    return false;
  });
  return {
    loops: analysed.map(({ result }) => result),
    laws: jointFits(analysed, laws),
    notes,
    recordings: others,
  };
}
