import { setImmediate } from "node:timers/promises";
import { type Clock, wallClock } from "../clock.js";

/** Time that passes only in `sleep`: as fast as can be, or at most `speed` times as fast as the wall clock. */
export function simulatedClock(speed: number = Infinity): Clock {
  let now = 0;
  let dueAt = 0;
  return {
    now: () => now,
    async sleep(seconds, signal) {
      // Credit for being late is capped, so that a pause is not followed by a rush.
      dueAt = Math.max(dueAt, wallClock.now() - 0.05) + seconds / speed;
      const early = dueAt - wallClock.now();
      // Even an instant sleep turns the event loop, so that signals and listeners get their turn.
      await (early > 0.002 ? wallClock.sleep(early, signal) : setImmediate());
      signal?.throwIfAborted();
      now += seconds;
    },
  };
}
