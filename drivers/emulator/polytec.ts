import type { Ofv3001Settings, Ofv5000Settings } from "../serial/settings.js";
import type { Bench } from "./bench.js";
import type { Device } from "./device.js";
import { FOCUSED_LEVEL, type Laser } from "./laser.js";

/** The ranges of a VD-09, in (m/s)/V. The top one changes its unit. */
const VD_09 = new Map([
  ...[5, 10].map((size) => [`${size}mm/s/V`, size / 1000] as const),
  ...[20, 50, 100, 200, 500].flatMap((size) =>
    ["", " LP"].map((end) => [`${size}mm/s/V${end}`, size / 1000] as const),
  ),
  ["1m/s/V", 1],
]);
const FOCUS_SECONDS = 3;

/** An OFV-5000 with one VD-09. It starts with echo on, and passes over what it does not understand. */
export function emulatedOfv5000(bench: Bench, laser: Laser, settings: Ofv5000Settings): Device {
  const decoder = `VeloDec,${settings.slot ?? 1}`;
  let [echo, range, focusedAt] = [true, "1m/s/V", Infinity];
  laser.setScale(1);
  const queries = new Map<string, () => string | number>([
    ["GetDevInfo,Controller,0,Name", () => "OFV-5000 Vibrometer Controller"],
    ["Get,Controller,0,Version", () => "emulated"],
    [`Get,${decoder},Name`, () => "VD-09"],
    [`GetDevInfo,${decoder},Range`, () => [...VD_09.keys()].join(",")],
    [`Get,${decoder},Range`, () => range],
    ["Get,SignalLevel,0,Value", () => Math.round(laser.signalLevel * settings.fullSignalLevel)],
    ["Get,SensorHead,0,AutoFocusResult", () => (bench.seconds < focusedAt ? "Searching" : "Found")],
  ]);

  function obey(request: string): void {
    const [, key, value] = /^Set,(.*),([^,]*)$/.exec(request) ?? [];
    const scale = VD_09.get(value);
    if (key === "Interface,0,Echo") echo = value === "On";
    if (key === `${decoder},Range` && scale) {
      range = value;
      laser.setScale(scale);
    }
    if (key === "SensorHead,0,AutoFocus" && value === "Search") {
      focusedAt = bench.seconds + FOCUS_SECONDS;
      laser.level = FOCUSED_LEVEL;
    }
  }

  return {
    terminator: "\n",
    answer(request) {
      const echoed = echo ? [request] : [];
      obey(request);
      const reply = queries.get(request)?.() ?? (/^Get\w*,VeloDec,/.test(request) ? "Not Available" : []);
      return echoed.concat([reply].flat().map(String));
    },
  };
}

/** An OFV-3001 with the decoder cards and the sensor head that the campaign describes. */
export function emulatedOfv3001(laser: Laser, { ranges, fullSignalLevel, focus }: Ofv3001Settings): Device {
  let [code] = Object.keys(ranges);
  laser.setScale(ranges[code] / 1000);
  return {
    terminator: "\n",
    answer(request) {
      if (request === "VELO?") return [code];
      if (request === "OVR") return [laser.overrange ? "1" : "0"];
      if (request === "LEV") return [String(Math.round(laser.signalLevel * (fullSignalLevel ?? 0)))];
      if (request === focus?.command) laser.level = FOCUSED_LEVEL;
      const chosen = /^VELO(\d+)$/.exec(request)?.[1];
      if (chosen && chosen in ranges) laser.setScale(ranges[(code = chosen)] / 1000);
      return [];
    },
  };
}
