// A garbled digit leaves a well-formed reply, so no single reply is believed on its form alone.
import { ATTEMPTS, type Line, type Parse } from "./line.js";

/** A decimal number and nothing else. */
export function decimal(text: string): number | undefined {
  const value = /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,3})?\s*$/i.test(text) ? Number(text) : NaN;
  return Number.isFinite(value) ? value : undefined;
}

/** A whole number from 0 to `most`. */
export function wholeUpTo(most: number): Parse<number> {
  return (text) => (/^\d+$/.test(text) && Number(text) <= most ? Number(text) : undefined);
}

export const printable: Parse<string> = (text) => (/^[ -~]+$/.test(text) ? text : undefined);

/** For what does not change: reads until the same comes twice running. */
export async function twice<T extends string | number>(line: Line, read: () => Promise<T>): Promise<T> {
  let last = await read();
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const next = await read();
    if (next === last) return next;
    line.warn(`answered ${JSON.stringify(last)} and then ${JSON.stringify(next)}; asking again`);
    last = next;
  }
  throw line.error("never gives the same answer twice");
}

/** For what wavers: the middle of three readings, which one wrong reply cannot push outside the true ones. */
export async function medianOfThree(read: () => Promise<number>): Promise<number> {
  return [await read(), await read(), await read()].sort((a, b) => a - b)[1];
}

export interface Setting<T> {
  command: string;
  query: string;
  parse: Parse<T>;
  agrees(value: T): boolean;
  /** For an instrument that takes a moment to obey. */
  pause?(): Promise<void>;
}

/** Sends a command that is not answered, until reading it back agrees. */
export async function setAndReadBack<T>(line: Line, setting: Setting<T>): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    await line.tell(setting.command);
    await setting.pause?.();
    const value = await line.ask(setting.query, setting.parse);
    if (setting.agrees(value)) return;
    const fault = `after "${setting.command}" it reads back ${JSON.stringify(value)}`;
    if (attempt === ATTEMPTS) throw line.error(fault);
    line.warn(`${fault}; setting it again`);
  }
}

/** Rejects if a setting has changed behind the driver's back, as by a hand on the panel or a power cut. */
export async function expectUnchanged<T extends string | number>(
  line: Line,
  what: string,
  expected: T,
  read: () => Promise<T>,
): Promise<void> {
  if ((await read()) === expected) return;
  const found = await twice(line, read);
  if (found !== expected)
    throw line.error(`its ${what} was changed from ${expected} to ${found} during the run`);
  line.warn(`misreported its ${what} once`);
}
