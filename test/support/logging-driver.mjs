/** One blade with no dynamics, as a user's driver. Each order to the magnet is logged before it returns. */
import { appendFileSync, existsSync } from "node:fs";

let volts = 0;
const identify = async () => ({ model: "logging driver" });

export function exciter({ options: { log, trouble } }) {
  return {
    channels: 1,
    maxVolts: 10,
    identify,
    async set(drive) {
      [volts] = drive.volts;
      appendFileSync(log, `${2 * drive.frequencyHz}\n`);
      if (existsSync(`${trouble}.throw`)) setImmediate(() => JSON.parse("a slip in a driver"));
      if (existsSync(`${trouble}.exit`)) process.exit(3);
      return drive.frequencyHz;
    },
    async off() {
      volts = 0;
      appendFileSync(log, "off\n");
    },
  };
}

/** The mobility is f·(1 − 2i)/1000, so a stored point can be checked exactly. */
export function vibrometer({ clock }) {
  return {
    channels: 1,
    ranges: [1],
    rangeSettleSeconds: 0,
    identify,
    setRange: async () => {},
    async read({ referenceHz, seconds, signal }) {
      await clock.sleep(seconds, signal);
      const velocity = (0.25 * volts ** 2 * 2 * referenceHz) / 1000;
      return { re: [velocity], im: [-2 * velocity], overload: [false] };
    },
  };
}
