import { checkDrive } from "../check-request.js";
import { forceHarmonic } from "../excitation/magnet-law.js";
import type { Exciter } from "../instruments.js";
import { MAX_FORCE_HZ, MAX_VOLTS } from "./settings.js";
import type { Simulation } from "./simulation.js";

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
      checkDrive({ ...drive, frequencyHz }, { channels, maxVolts: MAX_VOLTS }, "the virtual exciter");
      if (frequencyHz * forceHarmonic(drive.biasVolts) > MAX_FORCE_HZ) {
        throw new RangeError(`the virtual rig takes forces up to ${MAX_FORCE_HZ} Hz`);
      }
      simulation.drive({ ...drive, frequencyHz });
      return frequencyHz;
    },
    off: async () => simulation.off(),
  };
}
