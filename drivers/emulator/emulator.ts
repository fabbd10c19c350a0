import { InputError } from "../../src/input/input-error.js";
import { seededRandom } from "../../src/numerics/random.js";
import { type HardwareSettings, serialPortsOf } from "../hardware/settings.js";
import { Bench, type BenchOptions } from "./bench.js";
import { Cable, type ServePort } from "./cable.js";
import { type Fault, type FaultKind, LINE_FAULTS, pick } from "./faults.js";
import { type EmulatedInstruments, emulateInstruments } from "./instruments.js";

export interface EmulatorOptions extends BenchOptions {
  servePort: ServePort;
  faults?: readonly Fault[];
  /** The share of all other replies that are garbled, late or cut short. */
  faultRate?: number;
  /** Of the faults and the noise. */
  seed?: number;
  onFault?(fault: Fault): void;
  /** Told when the magnets come on, and when the last goes off. */
  onDrive?(energised: boolean): void;
}

export interface Emulator extends EmulatedInstruments {
  bench: Bench;
  cables: Record<string, Cable>;
  close(): Promise<void>;
}

/** A drive that is left on is followed this often, so that the next request does not wait for hours of motion. */
const FOLLOW_MS = 50;

/** Serves every serial instrument of a rig at the path that its settings name. */
export async function startEmulator(settings: HardwareSettings, options: EmulatorOptions): Promise<Emulator> {
  const { servePort, faults = [], faultRate = 0, seed = 1 } = options;
  const bench = new Bench(options);
  const instruments = emulateInstruments(settings, bench, seededRandom(seed));
  const ports = serialPortsOf(settings);
  const stray = faults.find(({ port }) => !ports.some(({ name }) => name === port));
  if (stray) {
    const names = ports.map(({ name }) => name).join(", ");
    throw new InputError(`there is no port "${stray.port}", only ${names}`, { within: "--fault" });
  }
  let energised = false;
  const obeyed = (): void => {
    if (energised !== instruments.bank.energised) options.onDrive?.(!energised);
    energised = instruments.bank.energised;
  };
  const cables = Object.fromEntries(
    ports.map(({ name, path, timeoutSeconds }, index) => {
      // A stream for each port, so that its faults do not depend on how the ports' requests interleave.
      const random = seededRandom(1000 * seed + index);
      const faultAt = (reply: number): FaultKind | undefined => {
        const planned = faults.find((fault) => fault.port === name && fault.reply === reply)?.kind;
        const kind = planned ?? (random.uniform() < faultRate ? pick(LINE_FAULTS, random) : undefined);
        if (kind) options.onFault?.({ kind, port: name, reply });
        return kind;
      };
      const cable = { path, timeoutSeconds, servePort, random, faultAt, obeyed };
      return [name, new Cable(instruments.devices[name], bench, cable)];
    }),
  );
  const following = setInterval(() => void bench.inTurn(() => {}), FOLLOW_MS);
  const close = async (): Promise<void> => {
    clearInterval(following);
    await Promise.all(Object.values(cables).map((cable) => cable.close()));
  };
  try {
    for (const cable of Object.values(cables)) await cable.plug();
  } catch (error) {
    await close();
    throw error;
  }
  return { ...instruments, bench, cables, close };
}
