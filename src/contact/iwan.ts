import { type Friction, parallelSliders } from "./jenkins.js";
import type { ContactLaw } from "./law.js";

export interface Microslip extends Friction {
  /** The density of sliders grows as (slip displacement)^chi, so the loss per cycle goes as amplitude^(3 + chi). */
  chi: number;
  /** Stiffness of the sliders that give way only at gross slip, over that of the rest. */
  beta: number;
  sliders: number;
}

/** Segalman's four-parameter Iwan joint: stiffness kt at rest, gross slip at mu·preload. */
export function iwan({ chi, beta, sliders, ...friction }: Microslip): ContactLaw {
  // Bands of slip displacement, as fractions of that at gross slip, narrower towards 0.
  const moment = (band: number, power: number): number =>
    (((band + 1) / sliders) ** (2 * power) - (band / sliders) ** (2 * power)) * ((chi + 1) / power);
  const bands = Array.from({ length: sliders }, (_, band) => ({
    stiffness: moment(band, chi + 1),
    force: moment(band, chi + 2),
  }));
  if (beta > 0) bands.push({ stiffness: beta, force: beta });
  const totalForce = beta + (chi + 1) / (chi + 2);
  return parallelSliders(
    friction,
    bands.map(({ stiffness, force }) => ({ stiffness: stiffness / (1 + beta), force: force / totalForce })),
  );
}
