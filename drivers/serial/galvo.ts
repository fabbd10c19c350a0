import { entryAt } from "../check-request.js";
import type { Clock } from "../clock.js";
import type { Positioner } from "../instruments.js";
import type { GalvoSettings } from "./settings.js";
import type { SrsLockIn } from "./srs-lock-in.js";

export function galvoPositioner(
  { axes, settleSeconds }: GalvoSettings,
  lockIn: SrsLockIn,
  clock: Clock,
): Positioner {
  return {
    identify: async () => ({ model: "galvo", settings: { outputs: axes.map((axis) => axis.output).join() } }),
    async moveTo(blade) {
      for (const { output, volts } of axes) await lockIn.setAuxiliary(output, entryAt(volts, blade, "blade"));
      await clock.sleep(settleSeconds);
    },
  };
}
