import { createHash } from "node:crypto";
import type { RunEvent, RunInfo } from "../../pipelines/run-file/events.js";

/** What has no value, or no finite one, is left out: InfluxDB has no null and refuses NaN. */
export type Fields = Record<string, number | string | boolean | null | undefined>;

export interface Row {
  measurement: string;
  /** Only numbers and the keys made here, which need no escaping in line protocol or in a query. */
  tags?: Record<string, string>;
  fields: Fields;
}

const MOST_KEY_CHARACTERS = 48;
/** Within InfluxDB's 64 kB, in any script. */
const MOST_TEXT_CHARACTERS = 8000;

function plain(name: string): string {
  const words = name.match(/[\p{L}\p{N}_.]+/gu) ?? [];
  return [...words.join("-")].slice(0, MOST_KEY_CHARACTERS).join("");
}

/** A tag for a user's name: the name itself if it is plain, and otherwise its words and a hash. */
export function nameKey(name: string): string {
  const words = plain(name);
  if (words === name && name !== "") return name;
  return `${words}-${createHash("sha256").update(name).digest("hex").slice(0, 6)}`;
}

/** Such as `20260301T0930Z-Bare-disk-3fa85f64`: it sorts by the start, reads well in a menu, and is unique. */
export function runKey({ name, id }: RunInfo, startMs: number): string {
  const start = new Date(startMs).toISOString().slice(0, 16).replace(/[-:]/g, "");
  return [`${start}Z`, plain(name), plain(id.slice(0, 8))].filter(Boolean).join("-");
}

/**
 * In nanoseconds. A row with the tags and time of another replaces it, so the digits below
 * the millisecond count events: no two collide, and one that is sent again lands on itself.
 */
export function timestampOf({ timeMs, seq }: RunEvent): string {
  return `${Math.floor(timeMs)}${String(seq % 1e6).padStart(6, "0")}`;
}

/** The client library adds a backslash to `\'` in a string, but writes any other object as it prints. */
function quoted(text: string): { toString(): string } {
  const line = text.slice(0, MOST_TEXT_CHARACTERS).replace(/\p{Cc}/gu, " ");
  return { toString: () => `"${line.replace(/["\\]/g, "\\$&")}"` };
}

/** Every number goes as a float, so that a field never changes its type. */
export function writableFields(fields: Fields): Record<string, unknown> {
  const writable: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(fields)) {
    if (typeof value === "string") writable[name] = quoted(value);
    else if (typeof value === "boolean" || Number.isFinite(value)) writable[name] = value;
  }
  return writable;
}
