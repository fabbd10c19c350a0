import { peakVolts } from "./excitation/wave-drive.js";
import type { Drive, Exciter } from "./instruments.js";

/** Refuses a drive that an exciter cannot give as it is asked for. */
export function checkDrive(
  drive: Drive,
  exciter: Pick<Exciter, "channels" | "maxVolts">,
  name: string,
): void {
  const { channels, maxVolts } = exciter;
  if (drive.volts.length !== channels || drive.phaseRad.length !== channels) {
    throw new RangeError(`${name} drives ${channels} magnets, not ${drive.volts.length}`);
  }
  if (!(peakVolts(drive) <= maxVolts)) {
    throw new RangeError(`${name} gives at most ${maxVolts} V, not ${peakVolts(drive)} V`);
  }
  if (drive.volts.some((volts) => volts < 0) || !drive.phaseRad.every(Number.isFinite)) {
    throw new RangeError(`${name} needs amplitudes from 0 up, and finite phases`);
  }
  if (!(drive.frequencyHz > 0 && Number.isFinite(drive.frequencyHz))) {
    throw new RangeError(`${name} cannot give ${drive.frequencyHz} Hz`);
  }
}

/** The entry of a list of ranges or positions, counted from 0. */
export function entryAt<T>(list: readonly T[], index: number, what: string): T {
  if (!(index in list)) throw new RangeError(`there is no ${what} ${index + 1}`);
  return list[index];
}
