import { join } from "node:path";
import { onTestFinished } from "vitest";
import type { ServePort } from "../../../drivers/emulator/cable.js";
import { type EmulatorOptions, startEmulator } from "../../../drivers/emulator/emulator.js";
import { hardwareSchema, openHardware } from "../../../drivers/hardware.js";
import type { OpenPort, PortListener } from "../../../drivers/serial/port.js";
import { simulatedClock } from "../../../drivers/virtual/simulated-clock.js";
import { benchOptions, BLADES, MAGNETS } from "./disk.js";

/** Between them they hold every serial driver. With this full scale, 0.8 N and 0.2 N are whole amplitude words. */
export function serialRigs(folder: string, timeoutSeconds: number) {
  const line = (name: string) => ({ port: join(folder, name), timeoutSeconds });
  const ports = ["box1", "box2"].map((name) => join(folder, name));
  const exciter = {
    kind: "novatech-409b",
    ports,
    synchronised: true,
    referenceOutput: 5,
    fullScaleVolts: 0.5115,
    timeoutSeconds,
  };
  return {
    "OFV-5000, SR830 and Zaber": {
      kind: "hardware",
      exciter,
      vibrometer: { kind: "ofv-5000", ...line("laser") },
      lockIn: { kind: "sr830", ...line("lockin") },
      positioner: { kind: "zaber", ...line("stage"), home: true, axes: [{ steps: [100, 200, 300, 400] }] },
    },
    "OFV-3001, SR860 and galvos": {
      kind: "hardware",
      exciter,
      vibrometer: {
        kind: "ofv-3001",
        ...line("laser"),
        fullSignalLevel: 40,
        inverted: true,
        delaySeconds: 1e-4,
      },
      lockIn: { kind: "sr860", ...line("lockin") },
      positioner: {
        kind: "galvo",
        axes: [
          { output: 1, volts: [1, 0, -1, 0] },
          { output: 4, volts: [0, 1, 0, -1] },
        ],
      },
    },
  };
}

export type SerialRigName = keyof ReturnType<typeof serialRigs>;
export const SERIAL_RIGS = Object.keys(serialRigs("", 1)) as SerialRigName[];

export function campaignOn(rig: object, sweep: object = {}): string {
  return JSON.stringify({
    version: 1,
    blades: BLADES,
    rig,
    magnets: { newtonsPerVoltSquared: MAGNETS.newtonsPerVoltSquared },
    limits: { driveVolts: 0.5, velocity: 0.1, durationMinutes: 1e5 },
    measurement: { readSeconds: 0.1, settleTimeoutSeconds: 1e5, tolerance: 0.001 },
    sweeps: [{ engineOrder: 1, forceN: 0.8, fromHz: 230, toHz: 250, points: 3, ...sweep }],
  });
}

/** Ports that take no time, so that time-outs can be short however busy the machine is. */
export function memoryPorts(reportsLoss: boolean = true): { servePort: ServePort; openPort: OpenPort } {
  const served = new Map<string, { received(text: string): void; listener?: PortListener }>();
  return {
    async servePort(path, received) {
      const end: NonNullable<ReturnType<typeof served.get>> = { received };
      served.set(path, end);
      return {
        write: (text) => [text.slice(0, 3), text.slice(3)].forEach((piece) => end.listener?.data(piece)),
        async close() {
          served.delete(path);
          if (reportsLoss) end.listener?.lost("the port was disconnected");
        },
      };
    },
    async openPort({ path }, listener) {
      const end = served.get(path);
      if (!end) throw new Error("there is no such port");
      end.listener = listener;
      return {
        write: (text) => served.get(path) === end && end.received(text),
        close: async () => (end.listener = undefined),
      };
    },
  };
}

/** An emulator on a simulated clock, and a way to open the drivers on it. */
export async function emulate(
  description: object,
  options: Partial<EmulatorOptions> = {},
  { servePort, openPort } = memoryPorts(),
) {
  const settings = hardwareSchema.parse(description);
  const clock = simulatedClock();
  const emulator = await startEmulator(settings, { ...benchOptions(clock), servePort, ...options });
  onTestFinished(emulator.close);
  const warnings: string[] = [];
  const context = { blades: BLADES, resolvePath: String, warn: (text: string) => warnings.push(text) };
  return { emulator, warnings, open: () => openHardware(settings, context, { clock, openPort }) };
}
