import { setTimeout } from "node:timers/promises";

/** Time as the rig experiences it. A simulated rig has its own, which runs as fast as it can be computed. */
export interface Clock {
  /** Seconds from an arbitrary start. Never goes back. */
  now(): number;
  /** Rejects when `signal` fires. */
  sleep(seconds: number, signal?: AbortSignal): Promise<void>;
}

export const wallClock: Clock = {
  now: () => performance.now() / 1000,
  sleep: (seconds, signal) => setTimeout(seconds * 1000, undefined, { signal }),
};
