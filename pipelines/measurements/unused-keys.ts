import type { Mapping } from "../../src/formats/mapping.js";
import { foldName, listed, quoted } from "../../src/formats/names.js";
import { InputError } from "../../src/input/input-error.js";
import type { FileContent } from "./contents.js";

/** For each key: its flag, and why it can have had no effect. The type makes a new key need an entry. */
const KEYS: Record<Exclude<keyof Mapping, "files">, [flag: string, reason: string]> = {
  select: ["--select", "nothing has that in its name"],
  columns: ["--column", "no file has such a column"],
  scale: ["--scale", "no file has such a column"],
  channel: ["--channel", "nothing has exactly one response; for several, use --rename"],
  rename: ["--rename", "no channel has that name"],
  forceN: ["--force-level", "no response against frequency lacks its force"],
  frequencyHz: ["--frequency", "no table of points lacks its frequency"],
  sampleRateHz: ["--sample-rate", "there are no time signals"],
  conditions: ["--condition", "there is no measurement to hold it"],
  held: ["--held", "there is no sweep"],
  at: ["--at", "no channel has that name"],
  reference: ["--reference", "there is no response to a force or a base against frequency"],
  base: ["--base", "no channel of that name stands beside another motion"],
  baseLevel: ["--base-level", "no response against frequency lacks both a force and the motion of its base"],
  relative: ["--relative", "there is no base; name it with --base"],
  join: [
    "--join",
    "there are no separate signals to join; signals with the same name count as repeated tests",
  ],
  folded: ["--folded", "there is no sweep with a force or a base"],
  loops: ["--loops or --law", "there is no record of a force"],
  normalForceN: ["--normal-force", "there is no record of a force"],
  conjugate: ["--conjugate", "no curve against frequency has a phase"],
  decimal: ["--decimal", "there is no text table or workbook"],
};

/** The names inside a key's value, or one empty name for a key that is used whole. */
function entriesOf(key: string, value: unknown): string[] {
  if (value === undefined || value === false) return [];
  if (key === "select") return [value as string | string[]].flat();
  return typeof value === "object" && value ? Object.keys(value) : [""];
}

const CONDITION_SPELLINGS: [name: string, form: RegExp][] = [
  ["engineOrder", /^(engine.?order|eo)$/],
  ["deadWeightKg", /^dead.?weight.?(kg)?$/],
  ["dampers", /^dampers?$/],
];

function misspeltConditions({ conditions = {} }: Mapping): string[] {
  return Object.keys(conditions).flatMap((given) => {
    const meant = CONDITION_SPELLINGS.find(
      ([name, form]) => name !== given && form.test(foldName(given)),
    )?.[0];
    return meant ? `the condition ${quoted(given)} has no meaning to octorig. Did you mean ${meant}?` : [];
  });
}

export const unusedMapping = ({ files = "" }: Mapping): string =>
  `the mapping is for files named ${quoted(files)}, and there is none, so it is not used`;

/** Names every key of a mapping that changed nothing. A lost scale would change every amplitude, so it is an error. */
export function unusedKeys(mapping: Mapping, contents: readonly FileContent[]): string[] {
  if (contents.length === 0) return [];
  const mapped = contents.filter(({ isMapped }) => isMapped);
  if (mapped.length === 0) return [unusedMapping(mapping)];
  const { used } = mapped[0].applied;
  const onlyRuns = mapped.every(({ format }) => format === "run");
  const columns = listed([...new Set(mapped.flatMap(({ applied }) => [...applied.offered]))].map(quoted), 24);
  const notes = Object.entries(KEYS).flatMap(([key, [flag, reason]]) => {
    const unused = entriesOf(key, mapping[key as keyof Mapping]).filter(
      (entry) => !used.has(entry ? `${key}.${entry}` : key),
    );
    if (unused.length === 0) return [];
    const names = listed(unused.filter(Boolean).map(quoted));
    if (key === "scale" && !onlyRuns) {
      throw new InputError(`there is no column ${names} to scale. Found: ${columns}`, { within: "mapping" });
    }
    const cause = onlyRuns && key !== "select" ? "a run file is read as it was measured" : reason;
    const found = key === "columns" && columns ? `. Found: ${columns}` : "";
    return `${[flag, names].filter(Boolean).join(" ")} (mapping.${key}) is not used: ${cause}${found}`;
  });
  return [...notes, ...misspeltConditions(mapping)];
}
