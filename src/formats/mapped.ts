import type { Mapping } from "./mapping.js";
import { foldName, matchPattern } from "./names.js";
import { type Header, parseHeader } from "./table/header.js";
import { parseUnit } from "./units.js";

/** A mapping at work: it remembers which of its keys found something. */
export class AppliedMapping {
  /** The names that keys were tried against. */
  readonly offered = new Set<string>();

  constructor(
    readonly mapping: Mapping,
    /** As `columns.KEY` or `scale.KEY`. */
    readonly used: Set<string> = new Set(),
  ) {}

  /** A name wins over a position, and a position over a pattern. */
  private keyFor(
    section: "columns" | "scale",
    names: readonly string[],
    position?: number,
  ): string | undefined {
    const keys = Object.keys(this.mapping[section] ?? {});
    if (keys.length === 0) return undefined;
    this.offered.add(names[0]);
    const key =
      keys.find((key) => names.includes(key)) ??
      keys.find((key) => names.some((name) => foldName(name) === foldName(key))) ??
      keys.find((key) => key === String(position)) ??
      keys.find((key) => names.some((name) => matchPattern(key, name) !== undefined));
    if (key !== undefined) this.used.add(`${section}.${key}`);
    return key;
  }

  scaleOf(names: readonly string[], position?: number): number {
    const key = this.keyFor("scale", names, position);
    return key === undefined ? 1 : (this.mapping.scale?.[key] ?? 1);
  }

  /** The header that the mapping gives in place of the file's own, if it gives one. */
  headerOf(own: Header, names: readonly string[], position?: number): Header | "ignore" | undefined {
    const key = this.keyFor("columns", names, position);
    const text = key === undefined ? undefined : this.mapping.columns?.[key];
    if (key === undefined || text === undefined) return undefined;
    if (foldName(text) === "ignore") return "ignore";
    const given = parseUnit(text) ? parseHeader("", text) : parseHeader(text);
    const { unit, unitText } = given.unitText ? given : own;
    if (given.name === "") return { ...own, unit, unitText };
    // "a" and "b", mapped to the two parts of one response, must not become two channels.
    const keepsChannel = !given.part || key.includes("*") || own.channel.startsWith("blade-");
    const channel = given.channel || (keepsChannel ? own.channel : "");
    return { ...given, unit, unitText, channel, part: given.part ?? own.part };
  }
}

/** The sentence that ends an error: the flags, and the study file's lines, that would say what is missing. */
export function mappingAdvice(columns: readonly (readonly [name: string, header: string])[]): string {
  const shellWord = (text: string): string =>
    /["$`\\!]/.test(text) ? `'${text.replaceAll("'", "'\\''")}'` : `"${text}"`;
  const flags = columns.map(([name, header]) => `--column ${shellWord(`${name}=${header}`)}`);
  const entries = columns.map((entry) => entry.map((text) => JSON.stringify(text)).join(": "));
  return (
    `Say it with flags like these, with the true quantities and units:\n  ${flags.join(" ")}\n` +
    `or in the study file:\n  mapping: { columns: { ${entries.join(", ")} } }`
  );
}
