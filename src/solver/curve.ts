import { STICK } from "../contact/law.js";
import type { Balance } from "./balance/balance.js";
import { slippingArea } from "./balance/slipping-area.js";

/** One term of Re Σ (re + i·im)·e^(i·order·ωt): the displacement of each output, m. */
export interface HigherHarmonic {
  order: number;
  re: number[];
  im: number[];
}

export interface CurvePoint {
  frequencyHz: number;
  /** First-harmonic displacement of each output, m. NaN where the point did not converge. */
  re: number[];
  im: number[];
  converged: boolean;
  /** Whether any contact slips or opens during the cycle. */
  slipping: boolean;
  /** Of a model with patches: the share of their area that slips during the cycle. */
  slippingArea?: number;
  /** Whether a small disturbance dies away. Null where that was not tested. */
  stable?: boolean | null;
  /** Of time integration: whether the motion repeats with the drive's period. If not, the outputs are means. */
  periodic?: boolean;
  /** With the option `higherHarmonics`. */
  higher?: HigherHarmonic[];
}

export interface Peak {
  frequencyHz: number;
  /** The largest displacement of any output, m. */
  amplitude: number;
  output: string;
  /** The response is largest at an end of the band, so this is no resonance. */
  atEdge: boolean;
}

/** A point with the solver's unknowns there. */
export interface Solved extends CurvePoint {
  state: Float64Array;
  amplitude: number;
  /** Whether any contact is more than a spring. A cubic one is, although it never slips. */
  nonlinear?: boolean;
  /** Of a peak: the points on either side that are as good as it. A sharp peak lies on a fold, and they do not. */
  shoulders?: Solved[];
  /** A sweep jumps to this point. It may be the highest of the sweep, but is no resonance. */
  landing?: boolean;
}

/** The points of a response curve, and the highest found between them. */
export interface SolvedCurve {
  points: Solved[];
  top: Solved | undefined;
  /** Where a traced branch was lost, and taken up again further on. */
  lostAtHz: number[];
  /** The steps of a grid in which the response jumps. */
  jumps?: Jump[];
  /** A peak of the branch above all that the grid reaches. */
  higher?: Solved;
}

export interface Jump {
  fromHz: number;
  toHz: number;
}

/** Of a peak's height: a point above this is as good as the peak. */
export const SHOULDER = 0.95;

/** Takes the share of the work that is done. */
export type Progress = (fraction: number) => void;

export interface Band {
  fromHz: number;
  toHz: number;
  forceN: number;
}

export function isInBand({ frequencyHz }: CurvePoint, { fromHz, toHz }: Band): boolean {
  return (frequencyHz - fromHz) * (frequencyHz - toHz) <= 0;
}

/** `count` frequencies in even steps, with both ends exact. */
export function evenGrid(fromHz: number, toHz: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) =>
    i > 0 && i === count - 1 ? toHz : fromHz + (i * (toHz - fromHz)) / Math.max(count - 1, 1),
  );
}

/** A point whose outputs are given as pairs. */
export function solvedPoint(
  frequencyHz: number,
  pairs: Float64Array,
  slipping: boolean,
  state: Float64Array,
): Solved {
  const re: number[] = [];
  const im: number[] = [];
  let square = 0;
  for (let i = 0; i < pairs.length; i += 2) {
    re.push(pairs[i]);
    im.push(pairs[i + 1]);
    square = Math.max(square, pairs[i] ** 2 + pairs[i + 1] ** 2);
  }
  return { frequencyHz, re, im, converged: true, slipping, state, amplitude: Math.sqrt(square) };
}

export function anySlips({ contacts }: Balance): boolean {
  return contacts.elements.some(
    ({ cycle, active }) => active !== 0 && cycle.state.some((state) => state !== STICK),
  );
}

/** A law with a force but no friction. A frictional contact that sticks may have a constant excess, and is linear. */
const isCubic = ({ active, contact }: Balance["contacts"]["elements"][number]): boolean =>
  active !== 0 && !contact.law.friction;

/** Whether the contacts were plain springs where their forces were last evaluated. */
export const isLinear = (balance: Balance): boolean =>
  !anySlips(balance) && !balance.contacts.elements.some(isCubic);

/** The outputs at `state`, where the balance's contact forces were last evaluated. */
export function solvedAt(balance: Balance, state: Float64Array): Solved {
  const pairs = new Float64Array(2 * balance.system.outputNames.length);
  balance.structure.outputs(balance.contacts.excess, pairs);
  const point = solvedPoint(
    balance.structure.frequencyHz,
    pairs,
    anySlips(balance),
    state.slice(0, balance.size),
  );
  point.nonlinear = !isLinear(balance);
  point.slippingArea = slippingArea(balance);
  return point;
}

export function unsolved(outputNames: readonly string[], frequencyHz: number): Solved {
  const blank = outputNames.map(() => NaN);
  const state = new Float64Array();
  return { frequencyHz, re: blank, im: blank, converged: false, slipping: false, state, amplitude: NaN };
}

/** Indices of the points that stand above both neighbours, highest first. */
export function crests(points: readonly Solved[]): number[] {
  const height = (i: number): number => points[i].amplitude;
  return [...points.keys()]
    .filter((i) => i > 0 && i + 1 < points.length && height(i) > height(i - 1) && height(i) >= height(i + 1))
    .sort((a, b) => height(b) - height(a));
}

export function highest(points: readonly Solved[]): Solved | undefined {
  const solved = points.filter(({ converged }) => converged);
  return solved.reduce<Solved | undefined>(
    (top, p) => (top && top.amplitude >= p.amplitude ? top : p),
    undefined,
  );
}
