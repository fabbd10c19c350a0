import { startAlsa } from "../audio/alsa-stream.js";
import { type Clock, wallClock } from "../clock.js";
import { openSerialPort } from "../serial/port.js";
import type { Transports } from "./parts.js";
import type { HardwareSettings } from "./settings.js";

/** The wall clock, `speed` times as fast. Two processes that use it agree on how long things take. */
export function fastClock(speed: number): Clock {
  const now = (): number => wallClock.now() * speed;
  return {
    now,
    async sleep(seconds, signal) {
      // A timer may fire up to a millisecond early, which is long at this speed.
      const due = now() + seconds;
      do await wallClock.sleep((due - now()) / speed, signal);
      while (now() < due);
    },
  };
}

export function realTransports({ emulated }: HardwareSettings): Transports {
  return { clock: emulated ? fastClock(emulated.speed) : wallClock, openPort: openSerialPort, startAlsa };
}
