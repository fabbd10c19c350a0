import type { Phasors } from "../../../drivers/instruments.js";
import type { Point, SweepInfo } from "../../run-file/events.js";
import { rmsOf } from "./steadiness.js";

/** An adaptive step changes the complex mobility by about this fraction of itself. */
export const RESOLUTION = 0.2;
const MOST_GROWTH = 1.5;
/** Or by this many times the scatter, if that is more. */
const ABOVE_NOISE = 3;

/** Both ends are measured, so the last step may be a shorter one. */
export function evenPointCount({ fromHz, toHz, stepHz = Infinity }: SweepInfo): number {
  return Math.max(1, Math.ceil(Math.abs(toHz - fromHz) / stepHz - 1e-6)) + 1;
}

/** What is known of a point just measured, beyond what is stored. */
interface Quality {
  lit: readonly boolean[];
  scatter: number;
}

function mobilityOf({ re, im, forceN }: Point): Phasors {
  const perNewton = (velocity: number): number => velocity / forceN;
  return { re: Float64Array.from(re, perNewton), im: Float64Array.from(im, perNewton) };
}

/**
 * With H the mobility, |H| / |dH/df| is the distance to the nearest pole, so steps of a fixed share of it
 * shrink ahead of a resonance. The sweep never has to turn back, which would change what friction remembers.
 */
function adaptiveStep(before: Point, last: Point, quality?: Quality): number {
  const taken = Math.abs(last.frequencyHz - before.frequencyHz);
  if ([...before.flags, ...last.flags].includes("overload")) return taken;
  const { lit = last.re.map(() => true), scatter = 0 } = quality ?? {};
  const change = rmsOf(mobilityOf(last), lit, mobilityOf(before));
  // Noise does not shrink with the step, and would drive it down to the finest for nothing.
  const wanted = Math.max(RESOLUTION * rmsOf(mobilityOf(last), lit), (ABOVE_NOISE * scatter) / last.forceN);
  return taken * (change > 0 ? Math.min(MOST_GROWTH, wanted / change) : MOST_GROWTH);
}

/** The frequencies of a stepped sine, each chosen from the points before it. */
export class Stepper {
  private askedHz?: number;

  /** `gridHz` is the generator's step in the force's frequency, or 0. */
  constructor(
    private readonly sweep: SweepInfo,
    private readonly gridHz: number,
  ) {}

  /** Undefined when the sweep is complete. */
  next(before: Point | undefined, last: Point | undefined, quality?: Quality): number | undefined {
    const { fromHz, toHz, stepHz, minStepHz = 0, maxStepHz = Infinity } = this.sweep;
    if (!last) return fromHz;
    const sign = Math.sign(toHz - fromHz);
    // From the frequency asked for, so that a generator which rounds cannot hold the sweep back.
    const atHz = this.askedHz ?? last.frequencyHz;
    const leftHz = sign * (toHz - atHz);
    if (stepHz !== undefined) {
      const left = evenPointCount(this.sweep) - last.number;
      if (left > 1) return fromHz + sign * last.number * stepHz;
      return left === 1 && leftHz > this.gridHz / 2 ? toHz : undefined;
    }
    const finest = Math.max(minStepHz, this.gridHz);
    if (leftHz < finest / 2) return undefined;
    const adapted = before ? adaptiveStep(before, last, quality) : maxStepHz / 8;
    const wanted = Math.max(finest, Math.min(maxStepHz, adapted));
    const step = this.gridHz > 0 ? Math.ceil(wanted / this.gridHz - 0.5) * this.gridHz : wanted;
    return (this.askedHz = leftHz - step < finest ? toHz : atHz + sign * step);
  }
}
