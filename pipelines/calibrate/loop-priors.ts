import { statSync } from "node:fs";
import { basename } from "node:path";
import { z } from "zod";
import { NORMAL_QUANTILE } from "../../src/numerics/covariance.js";
import type { Bounds, LoopPrior } from "../../src/calibrate/study-schema.js";
import { faultOfBounds } from "../../src/calibrate/unknowns.js";
import { formatEstimate, formatNumber } from "../../src/format-number.js";
import type { Mapping } from "../../src/formats/mapping.js";
import type { Measurements } from "../../src/formats/measurements.js";
import { matchPattern } from "../../src/formats/names.js";
import { identifyLoops } from "../../src/identify/loops/loops.js";
import { InputError } from "../../src/input/input-error.js";
import { decodeText } from "../../src/input/text.js";
import type { Model } from "../../src/model/model.js";
import { readBytes } from "../files.js";
import { readContents } from "../measurements/contents.js";
import { measurementsOf } from "../measurements/load.js";
import { splitSelector } from "../measurements/paths.js";

const estimate = z.object({
  value: z.number(),
  interval95: z.tuple([z.number().nullable(), z.number().nullable()]),
});
const lawSchema = z.object({
  ...{ law: z.string(), best: z.boolean(), fitError: z.number(), warnings: z.array(z.string()) },
  ...{ kt: estimate, slipForceN: estimate, mu: estimate.nullable(), shape: z.record(z.string(), estimate) },
});

/** A law fitted to loops, as far as a prior needs it. */
export type LawOfLoops = z.infer<typeof lawSchema>;

/** The laws in what `identify --json` printed. Undefined for any other file. */
export function storedLoopLaws(file: string): LawOfLoops[] | undefined {
  if (!/\.json$/i.test(file) || !statSync(file, { throwIfNoEntry: false })?.isFile()) return undefined;
  const text = decodeText(readBytes(file));
  if (!text.includes('"loopLaws"')) return undefined;
  try {
    return z.object({ loopLaws: z.array(lawSchema) }).parse(JSON.parse(text)).loopLaws;
  } catch {
    throw new InputError("is not whole, or was changed. Write it again with `octorig identify --json`", {
      file,
    });
  }
}

/** The study's mapping is about its other files too, so a key that finds nothing here is no fault. */
async function readLoops(path: string, { files, ...mapping }: Mapping): Promise<Measurements> {
  const applies =
    files === undefined || matchPattern(files, basename(splitSelector(path).path)) !== undefined;
  const own = { ...(applies && mapping), select: undefined, loops: true };
  return measurementsOf(await readContents([path], own), {});
}

/** The laws of a stored result, or those that fit the loops in a file. */
export async function loopLawsIn(path: string, mapping: Mapping = {}): Promise<LawOfLoops[]> {
  const stored = storedLoopLaws(path);
  const read = stored ? undefined : await readLoops(path, mapping);
  const { laws, notes } = read ? identifyLoops(read) : { laws: stored ?? [], notes: [] };
  if (laws.length > 0) return laws;
  throw new InputError(["holds no hysteresis loop to take a prior from", ...notes].join("\n"), {
    file: path,
  });
}

interface Use {
  key: string;
  law: string;
}

/** The keys of friction that a parameter stands for by itself, each with the law of its contact. */
function usesOf(part: unknown, name: string, within: Use): Use[] {
  if (typeof part !== "object" || part === null || ArrayBuffer.isView(part)) return [];
  const entry = part as { formula?: string; unit?: string; law?: string; friction?: { law?: string } };
  // A patch's kt is per area, and no loop of a whole contact gives that.
  if (entry.formula !== undefined) return entry.formula === name && entry.unit !== "N/m³" ? [within] : [];
  const law = entry.law ?? entry.friction?.law ?? within.law;
  return Object.entries(part).flatMap(([key, item]) =>
    usesOf(item, name, { law, key: /^(\d+|left|right)$/.test(key) ? within.key : key }),
  );
}

const valuesOf = ({
  kt,
  mu,
  slipForceN,
  shape,
}: LawOfLoops): Record<string, LawOfLoops["mu"] | undefined> => ({ kt, mu, slipForce: slipForceN, ...shape });

/** The prior that loops give a parameter, with a sentence that says so; or why they give none. */
export function priorFromLoops(
  laws: readonly LawOfLoops[],
  model: Model,
  name: string,
  { key: asked, uncertainty = 0 }: Omit<LoopPrior, "from"> = {},
): { prior: NonNullable<Bounds["prior"]>; note: string } | string {
  const bests = laws.filter(({ best }) => best);
  if (bests.length !== 1)
    return "the loops were measured under several conditions. Keep those of one, as with FILE#NAME";
  const keys = [...new Set(laws.flatMap((fit) => Object.keys(valuesOf(fit))))];
  const uses = usesOf(model.spec, name, { key: "", law: "jenkins" });
  const use = uses.find(({ key }) => keys.includes(key));
  const key = asked ?? use?.key ?? (name === "slipForce" ? name : undefined);
  if (key === undefined || !keys.includes(key))
    return `say which value of the loops "${name}" is, with \`prior: {from: FILE, key: kt}\`. They give ${keys.join(", ")}`;
  const wanted = (use ?? uses[0])?.law;
  const fit = laws.find(({ law }) => law === wanted) ?? bests[0];
  const found = valuesOf(fit)[key];
  if (found === null)
    return "the loops have no normal force, so they give no μ. Give it with --normal-force or mapping.normalForceN";
  const [low, high] = found?.interval95 ?? [null, null];
  if (!found || low === null || high === null)
    return `the loops do not fix ${key} for the law ${fit.law}. Measure one that reaches gross slip`;
  const standardError = Math.hypot((high - low) / (2 * NORMAL_QUANTILE), uncertainty * found.value);
  const misses = (own: LawOfLoops): string => `${formatNumber(100 * own.fitError, 2)} %`;
  const note = [
    `The prior of ${name} is ${formatEstimate(found.value, standardError)} (standard error): ${key} of the law ${fit.law}, fitted to hysteresis loops.`,
    ...(fit.best
      ? []
      : [`That law misses them by ${misses(fit)}, and ${bests[0].law} by ${misses(bests[0])}.`]),
    ...(uncertainty > 0
      ? []
      : [
          "It takes the model's contact to be the one that gave the loops; `prior.uncertainty` allows for a difference.",
        ]),
  ];
  return { prior: { value: found.value, standardError }, note: note.join(" ") };
}

/** Gives each fitted parameter that has no prior the one from the loops among a study's measurements. */
export function withLoopPriors<T extends { model: Model; fit: Record<string, Bounds> }>(
  candidate: T,
  laws: readonly LawOfLoops[],
  notes: string[],
): T {
  if (laws.length === 0) return candidate;
  const { model } = candidate;
  const entries = Object.entries(candidate.fit).map(([name, bounds]): [string, Bounds] => {
    const found = bounds.prior ? "it has a prior of its own" : priorFromLoops(laws, model, name);
    if (typeof found === "string") {
      const isFriction = usesOf(model.spec, name, { key: "", law: "" }).some(({ key }) =>
        /^(kt|mu|preload|chi|beta)$/.test(key),
      );
      if (isFriction) notes.push(`The hysteresis loops are not used for ${name}: ${found}.`);
      return [name, bounds];
    }
    const fault = faultOfBounds(model, name, { ...bounds, prior: found.prior });
    if (fault) throw new InputError(`from the hysteresis loops, ${fault}`, { within: `fit.${name}` });
    notes.push(found.note);
    return [name, { ...bounds, prior: found.prior }];
  });
  if (entries.every(([name, bounds]) => bounds === candidate.fit[name]))
    notes.push("The hysteresis loops give no fitted parameter a prior, and are not used.");
  return { ...candidate, fit: Object.fromEntries(entries) };
}
