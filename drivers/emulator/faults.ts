import type { Random } from "../../src/numerics/random.js";

/** Those of a noisy line, which a run should ride out. */
export const LINE_FAULTS = ["garble", "late", "partial"] as const;
export const FAULT_KINDS = [...LINE_FAULTS, "silence", "unplug"] as const;

export type FaultKind = (typeof FAULT_KINDS)[number];

/** Strikes one reply of one port. */
export interface Fault {
  kind: FaultKind;
  port: string;
  /** Counted from 1. */
  reply: number;
}

export const pick = <T>(list: ArrayLike<T>, random: Random): T =>
  list[Math.floor(random.uniform() * list.length)];

/** One wrong byte. Half the time it is one digit for another, which leaves the reply well formed. */
export function garble(reply: string, random: Random): string {
  const digits = Array.from(reply.matchAll(/\d/g), ({ index }) => index);
  const subtle = digits.length > 0 && random.uniform() < 0.5;
  const at = subtle ? pick(digits, random) : Math.floor(random.uniform() * reply.length);
  const wrong = subtle
    ? pick("0123456789".replace(reply[at], ""), random)
    : String.fromCharCode(reply.charCodeAt(at) ^ (1 << Math.floor(random.uniform() * 8)));
  return reply.slice(0, at) + wrong + reply.slice(at + 1);
}

/** The start of a reply. Half the time its terminator still comes, so that it looks whole. */
export function cutShort(reply: string, terminator: string, random: Random): string {
  const kept = Math.floor(random.uniform() * (reply.length - terminator.length));
  return reply.slice(0, kept) + (random.uniform() < 0.5 ? terminator : "");
}
