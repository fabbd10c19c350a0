import { median } from "../../numerics/statistics.js";
import { isBare, sameConditions } from "../../sweep.js";
import type { BackboneObservation, SweepObservation } from "./observation.js";

/** Two sweeps of one level, band and direction under the same conditions. */
function repeats(a: SweepObservation, b: SweepObservation): boolean {
  const ends = ({ frequencyHz }: SweepObservation): number[] => [frequencyHz[0], frequencyHz.at(-1) ?? NaN];
  const [[fromA, toA], [fromB, toB]] = [ends(a), ends(b)];
  return (
    sameConditions(a.conditions, b.conditions) &&
    Math.abs(median(a.forceN) / median(b.forceN) - 1) < 0.02 &&
    Math.max(Math.abs(fromA - fromB), Math.abs(toA - toB)) < 0.25 * Math.abs(toA - fromA)
  );
}

/** A backbone was taken on the mounting of the sweeps that state the same one. Without sweeps, it has its own number. */
export function backbonesWithMountings(
  backbones: readonly BackboneObservation[],
  sweeps: readonly SweepObservation[],
): BackboneObservation[] {
  const loaded = sweeps.filter((one) => !isBare(one));
  const stated = [
    ...new Set([...loaded, ...backbones.filter((one) => !isBare(one))].map((one) => one.conditions.mounting)),
  ];
  return backbones.map((one) => {
    if (isBare(one)) return one;
    const alike = loaded.findLast(({ conditions }) => conditions.mounting === one.conditions.mounting);
    return {
      ...one,
      mounting: loaded.length > 0 ? alike?.mounting : stated.indexOf(one.conditions.mounting),
    };
  });
}

/**
 * Numbers the mountings of the dampers from 0. The condition `mounting` tells them apart. Without it, the dampers
 * may have been put in anew after a sweep of the bare disk, and where a series of sweeps begins again.
 */
export function withMountings(sweeps: readonly SweepObservation[]): SweepObservation[] {
  const stated = [...new Set(sweeps.filter((one) => !isBare(one)).map((one) => one.conditions.mounting))];
  if (stated.some((value) => value !== undefined)) {
    return sweeps.map((one) =>
      isBare(one) ? one : { ...one, mounting: stated.indexOf(one.conditions.mounting) },
    );
  }
  let mounting = 0;
  let series: SweepObservation[] = [];
  return sweeps.map((sweep, i) => {
    if (isBare(sweep)) return sweep;
    // One sweep that is repeated at the end only checks for drift.
    const goesOn = series.length > 1 && i + 1 < sweeps.length && repeats(series[1], sweeps[i + 1]);
    const beginsAgain = goesOn && repeats(series[0], sweep) && !repeats(sweeps[i - 1], sweep);
    if (series.length > 0 && (isBare(sweeps[i - 1]) || beginsAgain)) {
      mounting++;
      series = [];
    }
    series.push(sweep);
    return { ...sweep, mounting };
  });
}
