import { forceHarmonic } from "../excitation/magnet-law.js";
import { peakVolts } from "../excitation/wave-drive.js";
import type { Drive, Exciter } from "../instruments.js";
import { MAX_FORCE_HZ, MAX_VOLTS } from "./settings.js";
import type { Simulation } from "./simulation.js";

function checkDrive(drive: Drive, channels: number): void {
  if (drive.volts.length !== channels || drive.phaseRad.length !== channels) {
    throw new RangeError(`the virtual exciter has ${channels} channels`);
  }
  if (!(peakVolts(drive) <= MAX_VOLTS) || !drive.phaseRad.every(Number.isFinite)) {
    throw new RangeError(`the virtual exciter gives at most ${MAX_VOLTS} V, at a finite phase`);
  }
  if (!(drive.frequencyHz > 0 && drive.frequencyHz * forceHarmonic(drive.biasVolts) <= MAX_FORCE_HZ)) {
    throw new RangeError(`the virtual rig takes forces from above 0 to ${MAX_FORCE_HZ} Hz`);
  }
}

export function virtualExciter(simulation: Simulation, channels: number, frequencyStepHz?: number): Exciter {
  return {
    channels,
    maxVolts: MAX_VOLTS,
    frequencyStepHz,
    identify: async () => ({ model: "virtual exciter" }),
    async set(drive) {
      const frequencyHz = frequencyStepHz
        ? Math.round(drive.frequencyHz / frequencyStepHz) * frequencyStepHz
        : drive.frequencyHz;
      checkDrive({ ...drive, frequencyHz }, channels);
      simulation.drive({ ...drive, frequencyHz });
      return frequencyHz;
    },
    off: async () => simulation.off(),
  };
}
