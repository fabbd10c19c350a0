import { bladeChannel } from "../sweep.js";

/** One line of visible text. */
export function cleanName(text: string): string {
  return text
    .normalize("NFC")
    .replace(/\p{Cc}\[[\d;]*m|[\u200b\ufeff]/gu, "")
    .replace(/[\p{Cc}\s]/gu, " ")
    .trim();
}

/** The form in which two spellings of one name are equal. */
export function foldName(text: string): string {
  return cleanName(text).normalize("NFKC").toLowerCase().replace(/ +/g, " ");
}

/** A user's text inside a message. */
export function quoted(text: string): string {
  const name = cleanName(text.slice(0, 200));
  return `"${name.length > 60 ? `${name.slice(0, 60)}…` : name}"`;
}

export function listed(items: readonly string[], most: number = 12): string {
  const more = items.length - most;
  return items.slice(0, most).join(", ") + (more > 0 ? ` and ${more} more` : "");
}

/** What the first `*` of `pattern` stands for in `name`, or undefined if they do not fit. Case is ignored. */
export function matchPattern(pattern: string, name: string): string | undefined {
  const [first, ...rest] = foldName(pattern).split("*");
  const text = foldName(name);
  const last = rest.pop();
  if (last === undefined) return text === first ? "" : undefined;
  const end = text.length - last.length;
  if (!text.startsWith(first) || !text.endsWith(last) || end < first.length) return undefined;
  let [at, starEnd] = [first.length, end];
  for (const piece of rest) {
    const found = text.indexOf(piece, at);
    if (found < 0 || found + piece.length > end) return undefined;
    starEnd = Math.min(starEnd, found);
    at = found + piece.length;
  }
  return text.slice(first.length, starEnd);
}

/** Whether `name` contains `wanted`, whatever their case and punctuation. A number matches only whole. */
export function containsName(name: string, wanted: string): boolean {
  if (wanted.includes("*")) return matchPattern(wanted, name) !== undefined;
  const pieces = (text: string): string =>
    (foldName(text).match(/\d+(?:[.,]\d+)?|\p{L}/gu) ?? []).map((piece) => `${piece}|`).join("");
  return pieces(wanted) === "" ? name.includes(wanted) : `|${pieces(name)}`.includes(`|${pieces(wanted)}`);
}

/** `Blade 3`, `blade_03` and `blade #3` are all `blade-3`. */
export function channelName(text: string): string {
  const folded = foldName(text);
  const blade = /^blade[\s_#.:(-]*(?:no\.? ?)?(\d{1,4})\)?$/.exec(folded);
  if (blade) return bladeChannel(Number(blade[1]) - 1);
  return folded === "envelope" ? folded : cleanName(text);
}

/** Hands out names, numbering those that were handed out before. */
export function uniqueNamer(): (name: string) => string {
  const counts = new Map<string, number>();
  return (name) => {
    let unique = name;
    while (counts.has(unique)) {
      const count = (counts.get(name) ?? 1) + 1;
      counts.set(name, count);
      unique = `${name} (${count})`;
    }
    counts.set(unique, 1);
    return unique;
  };
}
