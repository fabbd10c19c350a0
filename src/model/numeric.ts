import { z } from "zod";
import { InputError } from "../input/input-error.js";
import { suggestName } from "../input/nearest-name.js";
import type { KeyPath } from "../input/schema-issue.js";
import { evaluateFormula } from "./formula.js";

/** What a number means, which a parameter that stands for it takes on. */
export interface Meaning {
  unit?: string;
  range?: "positive" | "non-negative" | "whole";
  /** The stage of a calibration that finds it. */
  role?: "damping" | "contact-stiffness" | "friction";
}

/** A parameter's name or a formula, written where a number belongs. */
export interface Formula extends Meaning {
  formula: string;
}

export type Numeric = number | Formula;

/** A part of a model with every formula worked out. */
export type Resolved<T> = T extends Formula
  ? number
  : T extends ArrayBufferView
    ? T
    : T extends object
      ? { [K in keyof T]: Resolved<T[K]> }
      : T;

const RANGES = {
  any: z.number(),
  positive: z.number().positive(),
  "non-negative": z.number().nonnegative(),
  whole: z.int(),
};

/** The schema of a number that may be written as a parameter or a formula. */
export function numeric(meaning: Meaning = {}): z.ZodType<Numeric, number | string> {
  const formula = z.string().transform((text): Formula => ({ formula: text.trim(), ...meaning }));
  return z.union([RANGES[meaning.range ?? "any"], formula]);
}

/** A fault in the entry at `path` of a model. Whoever knows the file turns it into an InputError with the line. */
export class ModelFault extends Error {
  constructor(
    readonly path: KeyPath,
    reason: string,
  ) {
    super(reason);
  }
}

/** Runs `work`, whose faults lie at or below `path`. An InputError that names a file of its own passes through. */
export function within<T>(path: KeyPath, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof ModelFault) throw new ModelFault([...path, ...error.path], error.message);
    if (error instanceof InputError && !error.place.file) throw new ModelFault(path, error.reason);
    throw error;
  }
}

const isFormula = (value: object): value is Formula =>
  "formula" in value && typeof value.formula === "string";

/** Copies `part` with each formula replaced by what `replace` makes of it. Lists of plain numbers are shared. */
function mapFormulas(part: unknown, replace: (formula: Formula) => number): unknown {
  if (typeof part !== "object" || part === null || ArrayBuffer.isView(part)) return part;
  if (isFormula(part)) return replace(part);
  const inner = (key: PropertyKey, item: unknown): unknown =>
    typeof item === "object" ? within([key], () => mapFormulas(item, replace)) : item;
  if (!Array.isArray(part))
    return Object.fromEntries(Object.entries(part).map(([k, item]) => [k, inner(k, item)]));
  return part.some((item) => typeof item === "object") ? part.map((item, i) => inner(i, item)) : part;
}

type Parameters = Readonly<Record<string, number>>;

function evaluate(formula: string, parameters: Parameters, used?: (name: string) => void): number {
  const lookUp = (name: string): number => {
    if (!Object.hasOwn(parameters, name)) {
      throw new InputError(`unknown parameter "${name}". ${suggestName(name, Object.keys(parameters))}`);
    }
    used?.(name);
    return parameters[name];
  };
  return Object.hasOwn(parameters, formula) ? lookUp(formula) : evaluateFormula(formula, lookUp);
}

const RANGE_WORDS = {
  any: "finite",
  positive: "above 0",
  "non-negative": "at least 0",
  whole: "a whole number",
};

/** Works out every formula in `part`. */
export function resolve<T>(part: T, parameters: Parameters): Resolved<T> {
  return mapFormulas(part, ({ formula, range = "any" as const }) => {
    const value = evaluate(formula, parameters);
    if (RANGES[range].safeParse(value).success) return value;
    throw new InputError(`must be ${RANGE_WORDS[range]}, but ${formula} is ${value}`);
  }) as Resolved<T>;
}

/** Every use of a parameter in `part`, with the formula that it stands in. */
export function parameterUses(part: unknown, parameters: Parameters): { name: string; use: Formula }[] {
  const uses: { name: string; use: Formula }[] = [];
  mapFormulas(part, (use) => evaluate(use.formula, parameters, (name) => uses.push({ name, use })));
  return uses;
}
