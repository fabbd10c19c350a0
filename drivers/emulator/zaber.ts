import type { ZaberSettings } from "../serial/settings.js";
import type { Bench } from "./bench.js";
import type { Device } from "./device.js";
import { bladeAt } from "./laser.js";

const MOVE_SECONDS = 0.2;

interface Motion {
  from: number;
  to: number;
  arrivesAt: number;
  homed: boolean;
}

/** A chain of Zaber stages. Where the campaign allows homing, they start without a reference position. */
export class EmulatedZaber implements Device {
  readonly terminator = "\r\n";
  readonly motions: Motion[];

  constructor(
    private readonly bench: Bench,
    private readonly settings: ZaberSettings,
  ) {
    this.motions = settings.axes.map(() => ({ from: 0, to: 0, arrivesAt: -Infinity, homed: !settings.home }));
  }

  spot(): number | undefined {
    const positions = this.motions.map((motion) => this.positionOf(motion));
    return bladeAt(
      this.settings.axes.map(({ steps }) => steps),
      positions,
      0,
    );
  }

  answer(request: string): string[] {
    const [, address, axis, command] = /^\/(\d+) (\d) ?(.*)$/.exec(request) ?? [];
    const axes = this.settings.axes.filter((one) => one.address === Number(address));
    if (axes.length === 0) return [];
    const head = `@${address.padStart(2, "0")} ${axis}`;
    if (command === "get system.axiscount")
      return [`${head} OK IDLE -- ${Math.max(...axes.map((one) => one.axis))}`];
    const named = axes.find((one) => one.axis === Number(axis));
    if (!named) return [`${head} RJ IDLE -- BADAXIS`];
    const motion = this.motions[this.settings.axes.indexOf(named)];
    const data = this.obey(motion, command);
    const state = this.bench.seconds < motion.arrivesAt ? "BUSY" : "IDLE";
    return [
      `${head} ${typeof data === "number" ? "OK" : "RJ"} ${state} ${motion.homed ? "--" : "WR"} ${data}`,
    ];
  }

  /** Gives the reply's data, or the reason for a rejection. */
  private obey(motion: Motion, command: string): number | string {
    const here = this.positionOf(motion);
    const go = (to: number, seconds: number): number => {
      Object.assign(motion, { from: here, to, arrivesAt: this.bench.seconds + seconds });
      return 0;
    };
    const target = /^move abs (-?\d+)$/.exec(command)?.[1];
    if (target !== undefined) return motion.homed ? go(Number(target), MOVE_SECONDS) : "BADDATA";
    if (command === "get pos") return here;
    if (command === "stop") return go(here, 0);
    if (command !== "home") return command === "" ? 0 : "BADCOMMAND";
    motion.homed = true;
    return go(0, MOVE_SECONDS);
  }

  private positionOf({ from, to, arrivesAt }: Motion): number {
    return Math.round(to + (from - to) * Math.max(0, (arrivesAt - this.bench.seconds) / MOVE_SECONDS));
  }
}
