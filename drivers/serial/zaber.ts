import { entryAt } from "../check-request.js";
import type { Clock } from "../clock.js";
import type { Identity, Positioner } from "../instruments.js";
import type { SerialContext } from "./context.js";
import { ATTEMPTS, type Line } from "./line.js";
import { twice } from "./replies.js";
import type { ZaberSettings } from "./settings.js";

type Axis = ZaberSettings["axes"][number];

interface Reply {
  idle: boolean;
  /** Two letters, or `--`. */
  warning: string;
  data: string;
}

const POLL_SECONDS = 0.02;
const NOT_HOMED = ["WR", "WH"];
const twoDigits = (address: number): string => String(address).padStart(2, "0");
const nameOf = ({ address, axis }: Axis): string => `device ${address} axis ${axis}`;

class Zaber implements Positioner {
  constructor(
    private readonly line: Line,
    private readonly clock: Clock,
    private readonly settings: ZaberSettings,
  ) {}

  async identify(): Promise<Identity> {
    const settings: Record<string, number> = {};
    for (const axis of this.settings.axes) {
      await this.needsHoming(axis);
      settings[nameOf(axis)] = Number(await this.confirmed(axis, "data"));
    }
    return { model: "Zaber", settings };
  }

  async moveTo(blade: number): Promise<void> {
    const { axes, settleSeconds } = this.settings;
    const targets = axes.map(({ steps }) => entryAt(steps, blade, "blade"));
    for (const axis of axes) {
      if (!(await this.needsHoming(axis))) continue;
      await this.send(axis, "home");
      await this.awaitRest(axis);
    }
    await Promise.all(axes.map((axis, i) => this.moveAxis(axis, targets[i])));
    await this.clock.sleep(settleSeconds);
  }

  private async needsHoming(axis: Axis): Promise<boolean> {
    if (!NOT_HOMED.includes(await this.confirmed(axis, "warning"))) return false;
    if (this.settings.home) return true;
    throw this.line.error(`${nameOf(axis)} is not homed. Home it, or set "home: true" if its way is clear`);
  }

  private async moveAxis(axis: Axis, target: number): Promise<void> {
    for (let attempt = 1; ; attempt++) {
      await this.send(axis, `move abs ${target}`);
      const { warning, data } = await this.awaitRest(axis);
      if (warning.startsWith("F") && (await this.confirmed(axis, "warning")) === warning) {
        throw this.line.error(`${nameOf(axis)} reports the fault ${warning}`);
      }
      if (data === String(target)) return;
      const fault = `${nameOf(axis)} stopped at ${data}, not ${target}`;
      if (attempt === ATTEMPTS) throw this.line.error(fault);
      this.line.warn(`${fault}; moving it again`);
    }
  }

  /** An OK means that the command was accepted, not that the stage has arrived. */
  private async awaitRest(axis: Axis): Promise<Reply> {
    const due = this.clock.now() + this.settings.moveSeconds;
    for (;;) {
      const late = this.clock.now() > due;
      const reply = await this.send(axis, "get pos");
      if (reply.idle) return reply;
      if (late) {
        await this.send(axis, "stop");
        throw this.line.error(`${nameOf(axis)} was stopped after moving for ${this.settings.moveSeconds} s`);
      }
      await this.clock.sleep(POLL_SECONDS);
    }
  }

  private confirmed(axis: Axis, field: "warning" | "data"): Promise<string> {
    return twice(this.line, async () => (await this.send(axis, "get pos"))[field]);
  }

  /** A rejection is tried again like any bad reply, since the request may have been garbled; the error quotes it. */
  private send({ address, axis }: Axis, command: string): Promise<Reply> {
    const form = new RegExp(`^@${twoDigits(address)} ${axis} OK (IDLE|BUSY) (--|[A-Z]{2}) (-?\\d+)$`);
    return this.line.ask(`/${address} ${axis} ${command}`, (reply) => {
      const match = form.exec(reply);
      return match ? { idle: match[1] === "IDLE", warning: match[2], data: match[3] } : undefined;
    });
  }
}

/** Nothing moves until the first `moveTo`. */
export async function openZaber(settings: ZaberSettings, context: SerialContext): Promise<Positioner> {
  const [{ address }] = settings.axes;
  const line = await context.openLine("Zaber stage", settings, {
    terminator: "\n",
    // Only a request to the whole device is answered with axis 0.
    probe: {
      request: `/${address} 0 get system.axiscount`,
      reply: new RegExp(`@${twoDigits(address)} 0 OK `),
    },
    ignored: /^[!#]\d\d /,
  });
  const stage = new Zaber(line, context.clock, settings);
  await stage.identify();
  return stage;
}
