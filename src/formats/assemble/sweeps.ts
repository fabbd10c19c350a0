import { formatNumber } from "../../format-number.js";
import type { Channel, Quantity, Sweep } from "../../sweep.js";
import { axisValues, type Curve, sameAxis } from "../curve.js";
import type { Mapping } from "../mapping.js";
import { quoted } from "../names.js";
import { isMotion } from "../units.js";
import { type Aligned, channelsOf, inBladeOrder, spread } from "./channels.js";

/** Turns a response spectrum so that its phase is counted from the force's. */
function referToForce(curve: Curve, force: Curve): Curve {
  const { re, im } = curve;
  if (!im || !force.im || curve.kind === "frf") return curve;
  force.im.forEach((value, i) => {
    const angle = Math.atan2(value * force.factor, force.re[i] * force.factor);
    [re[i], im[i]] = [
      re[i] * Math.cos(angle) + im[i] * Math.sin(angle),
      im[i] * Math.cos(angle) - re[i] * Math.sin(angle),
    ];
  });
  return curve;
}

/** The force at the frequencies of a curve that lacks some of its points. Undefined if it has others. */
function atFrequencies(curve: Curve, force: Curve, size: Float64Array): Float64Array | undefined {
  const keyOf = (hz: number): string => hz.toPrecision(6);
  const forces = new Map(Array.from(axisValues(force), (hz, i) => [keyOf(hz), size[i]]));
  const found = axisValues(curve).map((hz) => forces.get(keyOf(hz)) ?? NaN);
  return found.some(Number.isNaN) ? undefined : found;
}

/** Gives a force to the responses of one group: from its only force spectrum, or else from the mapping. */
export function withForces(curves: readonly Curve[], mapping: Mapping): Curve[] {
  const forces = curves.filter(({ kind, quantity }) => kind === "spectrum" && quantity === "force");
  const lacksForce = (curve: Curve): boolean =>
    curve.forceN === undefined &&
    isMotion(curve.quantity) &&
    (curve.kind === "spectrum" || curve.kind === "frf");
  const force = forces.length === 1 ? forces[0] : undefined;
  const size = force?.re.map((value, i) => Math.abs(force.factor) * Math.hypot(value, force.im?.[i] ?? 0));
  let served = false;
  const completed = curves.map((curve): Curve => {
    const fits = force && lacksForce(curve) && sameAxis(curve, force);
    const matched = fits
      ? size
      : force && size && lacksForce(curve) && curve.kind === "frf"
        ? atFrequencies(curve, force, size)
        : undefined;
    served ||= matched !== undefined;
    const forceN = matched ?? (lacksForce(curve) ? mapping.forceN : curve.forceN);
    const kind = curve.kind === "spectrum" && isMotion(curve.quantity) && forceN ? "response" : curve.kind;
    return { ...(fits ? referToForce(curve, force) : curve), forceN, kind };
  });
  return completed.filter((_, i) => !served || curves[i] !== force);
}

/** Brings every channel to the sweep's one force per point. Returns the largest relative change. */
function bringToForce(aligned: Aligned, channels: Channel[], forceN: Float64Array): number {
  let largest = 0;
  aligned.curves.forEach((curve, c) => {
    const stated = curve.forceN ?? 1;
    const own = typeof stated === "number" ? undefined : spread(stated, aligned, c);
    const { re, im } = channels[c];
    for (let i = 0; i < re.length; i++) {
      const force = own ? own[i] : (stated as number);
      if (Number.isNaN(forceN[i])) forceN[i] = force;
      if (Number.isNaN(re[i]) || !(force > 0)) continue;
      largest = Math.max(largest, Math.abs(forceN[i] / force - 1));
      const factor = curve.kind === "frf" ? forceN[i] : forceN[i] / force;
      re[i] *= factor;
      im[i] *= factor;
    }
  });
  return largest;
}

function flagsOf({ curves, slots, frequencyHz }: Aligned): string[][] | undefined {
  if (!curves.some(({ flags }) => flags?.some((list) => list.length > 0))) return undefined;
  const all = Array.from(frequencyHz, () => new Set<string>());
  curves.forEach(({ flags }, c) =>
    flags?.forEach((list, i) => list.forEach((flag) => all[slots?.[c][i] ?? i].add(flag))),
  );
  return all.map((flags) => [...flags]);
}

/** Leaves out the points that have no force, as a force spectrum has at 0 Hz. */
function withoutUnforced(sweep: Sweep): Sweep {
  if (sweep.forceN.every((force) => force > 0)) return sweep;
  const forced = (_: unknown, i: number): boolean => sweep.forceN[i] > 0;
  return {
    ...sweep,
    frequencyHz: sweep.frequencyHz.filter(forced),
    forceN: sweep.forceN.filter(forced),
    channels: sweep.channels.map(({ name, re, im }) => ({
      name,
      re: re.filter(forced),
      im: im.filter(forced),
    })),
    ...(sweep.flags && { flags: sweep.flags.filter(forced) }),
  };
}

export function sweepOf(aligned: Aligned, name: string, mapping: Mapping, notes: string[]): Sweep {
  const [first] = aligned.curves;
  const { channels, magnitudeOnly } = channelsOf(aligned, mapping, notes);
  const forceN = new Float64Array(aligned.frequencyHz.length).fill(NaN);
  const change = bringToForce(aligned, channels, forceN);
  if (change > 0.01) {
    notes.push(
      `in ${quoted(name)} the force differs between channels by up to ${formatNumber(100 * change, 2)} %; ` +
        "each response was scaled to the first channel's force",
    );
  }
  const flags = flagsOf(aligned);
  return withoutUnforced({
    name,
    quantity: first.quantity as Quantity,
    frequencyHz: aligned.frequencyHz,
    forceN,
    channels: inBladeOrder(channels),
    conditions: { ...mapping.conditions, ...first.conditions },
    ...(magnitudeOnly && { magnitudeOnly }),
    ...(first.forceN === undefined && { forceUnknown: true }),
    ...(flags && { flags }),
    ...(first.simulated && { simulated: true }),
    ...(first.sweepRateHzPerSecond && { sweepRateHzPerSecond: first.sweepRateHzPerSecond }),
  });
}
