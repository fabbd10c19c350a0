import { z } from "zod";
import { InputError } from "../input/input-error.js";
import type { Direction, Structure } from "../structure/structure.js";
import { ModelFault, numeric, within } from "./numeric.js";

export const directionSchema = z
  .record(z.string(), numeric())
  .describe('Weights by degree of freedom, counted from 1. "next.3" is number 3 of the next sector.');

export const excitationSchema = z
  .record(z.string(), z.union([numeric(), z.tuple([numeric(), numeric()])]))
  .describe("The force per newton on each degree of freedom: a weight, or [re, im].");

export const NEXT = "next.";

/** Turns named weights into degrees of freedom. */
export function buildDirection(structure: Structure, weights: Readonly<Record<string, number>>): Direction {
  return Object.entries(weights).flatMap(([name, weight]) =>
    within([name], () => {
      const next = name.startsWith(NEXT);
      if (next && structure.sectors === 1) throw new InputError("only a cyclic structure has a next sector");
      return structure.locate(next ? name.slice(NEXT.length) : name).map((term) => ({
        dof: term.dof,
        weight: weight * term.weight,
        sector: (term.sector ?? 0) + (next ? 1 : 0),
      }));
    }),
  );
}

/** The direction under `key` of an entry, which must move something. */
export function directionAt<K extends string>(
  structure: Structure,
  entry: Record<K, Readonly<Record<string, number>>>,
  key: K,
): Direction {
  const direction = within([key], () => buildDirection(structure, entry[key]));
  if (direction.some(({ weight }) => weight !== 0)) return direction;
  throw new ModelFault([key], "needs at least one degree of freedom with a weight other than 0");
}

/** `locate` for a structure whose degrees of freedom are known by their numbers. */
export function locateNumbered(name: string, size: number): Direction {
  const number = /^\d+$/.test(name) ? Number(name) : NaN;
  if (number >= 1 && number <= size) return [{ dof: number - 1, weight: 1 }];
  throw new InputError(`there is no degree of freedom "${name}": they are numbered from 1 to ${size}`);
}
