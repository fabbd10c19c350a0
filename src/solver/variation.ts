import type { ContactLaw } from "../contact/law.js";
import { InputError } from "../input/input-error.js";
import { assemble, type AssemblyOptions } from "../model/assemble.js";
import { type Model, parameterValues } from "../model/model.js";
import type { Assembly } from "../structure/assembly.js";
import { withAllBladesStiffer, withStifferBlades } from "../structure/stiffer-blades.js";
import type { Direction } from "../structure/structure.js";
import type { Channel } from "../sweep.js";

/** How a real rig differs from its model. */
export interface Variation {
  /** Factor on every natural frequency of the bare structure, cyclic or not. The contacts are not included. */
  frequency?: number;
  /** A further factor on the frequencies of the modes, as the harmonics above the first meet them. */
  higherModes?: number;
  /** Factor on the stiffness of every blade of a wheel. */
  allBlades?: number;
  /** Factor on the whole excitation. */
  force?: number;
  /** Complex factor on each sector's excitation force. */
  magnets?: { re: ArrayLike<number>; im: ArrayLike<number> };
  /** Relative change of each blade's stiffness (see `bladeStiffnessOf`), added to the model's own mistuning. */
  blades?: ArrayLike<number>;
  /** By model parameter that acts on the contacts' laws alone, such as k_t and μ: the factor on it in each sector. */
  contacts?: Record<string, ArrayLike<number>>;
}

/** The derivatives of the outputs by the fields of a `Variation`, as [sector][output]. */
export interface VariationDerivatives {
  frequency?: Channel[];
  higherModes?: Channel[];
  allBlades?: Channel[];
  force?: Channel[];
  magnets?: { re: Channel[][]; im: Channel[][] };
  blades?: Channel[][];
  contacts?: Record<string, Channel[][]>;
}

/** The fields that hold for all sectors alike. */
export const OVERALL_FIELDS = ["frequency", "higherModes", "allBlades", "force"] as const;

export const overallPart = (variation: Variation = {}): Variation =>
  Object.fromEntries(OVERALL_FIELDS.map((name) => [name, variation[name]]));

/** Each list of values per sector, with the value that changes nothing. */
function sectorFields(variation: Variation): { name: string; values: ArrayLike<number>; neutral: number }[] {
  const { magnets, blades, contacts = {} } = variation;
  const fields = Object.entries(contacts).map(([name, values]) => ({ name, values, neutral: 1 }));
  if (blades) fields.push({ name: "blades", values: blades, neutral: 0 });
  if (magnets) {
    fields.push({ name: "magnets", values: magnets.re, neutral: 1 });
    fields.push({ name: "magnets", values: magnets.im, neutral: 0 });
  }
  return fields;
}

export function hasSectorFields(variation: Variation): boolean {
  return sectorFields(variation).length > 0;
}

/** Leaves out the values per sector where none changes anything, so that a tuned wheel is solved as one sector. */
export function simplified(variation: Variation | undefined): Variation | undefined {
  if (!variation) return undefined;
  const uniform = sectorFields(variation).every(({ values, neutral }) =>
    Array.from(values).every((value) => value === neutral),
  );
  return uniform ? overallPart(variation) : variation;
}

export function checkVariation(variation: Variation, sectors: number): void {
  for (const name of OVERALL_FIELDS) {
    const factor = variation[name] ?? 1;
    if (!(factor > 0 && Number.isFinite(factor)))
      throw new InputError(`the factor on the ${name} must be above 0, not ${factor}`);
  }
  for (const { name, values } of sectorFields(variation)) {
    if (sectors === 1) throw new InputError(`${name} can differ between sectors only on a cyclic structure`);
    if (values.length !== sectors || !Array.from(values).every(Number.isFinite))
      throw new InputError(`${name} needs a number for each of the ${sectors} sectors`);
  }
}

function sameDirection(a: Direction, b: Direction): boolean {
  return (
    a.length === b.length &&
    a.every(
      ({ dof, weight, sector }, i) => dof === b[i].dof && weight === b[i].weight && sector === b[i].sector,
    )
  );
}

/** Whether two assemblies of one model differ in nothing but their contacts' laws. */
export function differInLawsOnly(a: Assembly, b: Assembly): boolean {
  const directions = ({ contacts, staticLoad, excitation, outputs }: Assembly): Direction[] => [
    ...contacts.flatMap((contact) => contact.directions),
    ...outputs.map(({ direction }) => direction),
    staticLoad,
    excitation.re,
    excitation.im,
  ];
  const numbers = ({ damping, bodyInertia, engineOrder }: Assembly): string =>
    JSON.stringify([damping, bodyInertia, engineOrder]);
  const first = directions(a);
  const second = directions(b);
  return (
    a.structure.matrices === b.structure.matrices &&
    numbers(a) === numbers(b) &&
    first.length === second.length &&
    first.every((direction, i) => sameDirection(direction, second[i]))
  );
}

/** Per sector, the law of each contact with the parameters scaled by that sector's `factors`. */
export function sectorLaws(
  model: Model,
  options: AssemblyOptions,
  factors: NonNullable<Variation["contacts"]>,
): ContactLaw[][] {
  const nominal = assemble(model, options);
  const values = parameterValues(model, options);
  const known = new Map<string, ContactLaw[]>();
  return Array.from({ length: nominal.structure.sectors }, (_, sector) => {
    const scaled = Object.fromEntries(
      Object.entries(factors).map(([name, factor]) => [name, factor[sector] * values[name]]),
    );
    const key = Object.values(scaled).join();
    const found = known.get(key);
    if (found) return found;
    const own = assemble(model, {
      ...options,
      parameters: { ...options.parameters, ...scaled },
      conditions: { ...options.conditions, ...scaled },
    });
    if (!differInLawsOnly(own, nominal)) {
      throw new InputError(
        `only a parameter that acts on the contacts' laws alone can differ between sectors: check ${Object.keys(factors).join(", ")}`,
      );
    }
    const laws = own.contacts.map(({ law }) => law);
    known.set(key, laws);
    return laws;
  });
}

/** The assembly of a model under a variation. With any value per sector, it is a whole wheel. */
export function vary(
  assembly: Assembly,
  model: Model,
  options: AssemblyOptions & { variation?: Variation },
): Assembly {
  const { variation } = options;
  if (!variation) return assembly;
  checkVariation(variation, assembly.structure.sectors);
  const structure = withAllBladesStiffer(assembly.structure, (variation.allBlades ?? 1) - 1);
  const stronger = (direction: Direction): Direction =>
    direction.map((term) => ({ ...term, weight: (variation.force ?? 1) * term.weight }));
  const excitation = { re: stronger(assembly.excitation.re), im: stronger(assembly.excitation.im) };
  const base = assembly.base && {
    ...assembly.base,
    shape: assembly.base.shape.map((value) => (variation.force ?? 1) * value),
  };
  const { frequency: frequencyFactor, higherModes: higherModesFactor } = variation;
  const scaled = { ...assembly, structure, excitation, base, frequencyFactor, higherModesFactor };
  if (!hasSectorFields(variation)) return scaled;
  return {
    ...scaled,
    structure: withStifferBlades(structure, variation.blades ?? new Float64Array(structure.sectors)),
    magnets: variation.magnets,
    sectorLaws: variation.contacts && sectorLaws(model, options, variation.contacts),
  };
}
