import type { Point, SweepInfo } from "../../run-file/events.js";

/** An adaptive step changes the complex mobility by about this fraction of itself. */
export const RESOLUTION = 0.2;
const MOST_GROWTH = 1.5;

/** Both ends are measured, so the last step may be a shorter one. */
export function evenPointCount({ fromHz, toHz, stepHz = Infinity }: SweepInfo): number {
  return Math.max(1, Math.ceil(Math.abs(toHz - fromHz) / stepHz - 1e-6)) + 1;
}

/** |ΔH| / |H| over all blades, where H is velocity over force. */
function relativeChange(before: Point, last: Point): number {
  let [change, size] = [0, 0];
  last.re.forEach((re, j) => {
    const [nowRe, nowIm] = [re / last.forceN, last.im[j] / last.forceN];
    change += (nowRe - before.re[j] / before.forceN) ** 2 + (nowIm - before.im[j] / before.forceN) ** 2;
    size += nowRe ** 2 + nowIm ** 2;
  });
  return size > 0 ? Math.sqrt(change / size) : 0;
}

/**
 * |H| / |dH/df| is the distance to the nearest pole, so steps of a fixed share of it shrink ahead of a
 * resonance. The sweep never has to turn back, which would change what friction remembers.
 */
function adaptiveStep(before: Point | undefined, last: Point, maxStepHz: number): number {
  if (!before) return maxStepHz / 8;
  const taken = Math.abs(last.frequencyHz - before.frequencyHz);
  if ([...before.flags, ...last.flags].includes("overload")) return taken;
  return taken * Math.min(MOST_GROWTH, RESOLUTION / relativeChange(before, last));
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
  next(before: Point | undefined, last: Point | undefined): number | undefined {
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
    const wanted = Math.max(finest, Math.min(maxStepHz, adaptiveStep(before, last, maxStepHz)));
    const step = this.gridHz > 0 ? Math.ceil(wanted / this.gridHz - 0.5) * this.gridHz : wanted;
    return (this.askedHz = leftHz - step < finest ? toHz : atHz + sign * step);
  }
}
