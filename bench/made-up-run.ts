import { randomUUID } from "node:crypto";
import type { RunControl } from "../pipelines/campaign/run-control.js";
import type { Point, RunEventBody, RunInfo, SweepInfo } from "../pipelines/run-file/events.js";
import { createRunFile, openRunWriter, type RunWriter } from "../pipelines/run-file/writer.js";
import { seededRandom } from "../src/numerics/random.js";

const [ENGINE_ORDER, NATURAL_HZ, MASS_KG] = [2, 145, 1];

/** A run file filled by formula, as fast as wanted: each blade is an oscillator of its own, with ζ = 0.4 % a level. */
export class MadeUpRun {
  /** When each event was stored, by its `seq`. */
  readonly storedMs: number[] = [NaN];
  readonly run: RunInfo;
  private readonly writer: RunWriter;
  private readonly random = seededRandom(1);

  /** With `scatter`, the blades' frequencies and the readings are off by up to that share. */
  constructor(
    readonly file: string,
    run: Partial<RunInfo> = {},
    private readonly scatter: number = 0,
  ) {
    this.run = { id: randomUUID(), name: "Made up", blades: 24, simulated: true, version: "0", ...run };
    createRunFile(file, this.run, "", {});
    this.writer = openRunWriter(file, false);
  }

  get seq(): number {
    return this.storedMs.length - 1;
  }

  store(events: Iterable<RunEventBody>, timeMs?: number): void {
    for (const body of events) {
      this.writer.append({ ...body, seq: this.seq + 1, timeMs: timeMs ?? Date.now(), rigSeconds: this.seq });
      this.storedMs.push(Date.now());
    }
  }

  opening(plannedSweeps: number): RunEventBody[] {
    return [
      { type: "started", run: this.run, resumed: false, plannedSweeps, instruments: {} },
      { type: "state", state: "running" },
    ];
  }

  /** Sweep `level` is at that many newtons. */
  sweep(level: number, points: number, changes: Partial<SweepInfo> = {}): RunEventBody[] {
    const sweep: SweepInfo = {
      ...{ number: level, name: `${level} N`, method: "stepped", fromHz: 135, toHz: 155, forceN: level },
      conditions: { engineOrder: ENGINE_ORDER },
      ...changes,
    };
    return [
      { type: "sweep-started", sweep },
      ...Array.from({ length: points }, (_, i) => ({
        type: "point" as const,
        point: this.point(sweep, i, points),
      })),
      { type: "sweep-finished", sweep, points, flagged: 0, peak: null },
    ];
  }

  close(): void {
    this.writer.close();
  }

  private point({ number: level, fromHz, toHz }: SweepInfo, index: number, points: number): Point {
    const progress = index / (points - 1);
    const frequencyHz = fromHz + (toHz - fromHz) * progress;
    const omega = 2 * Math.PI * frequencyHz;
    const blades = Array.from({ length: this.run.blades }, (_, j) => {
      const natural = 2 * Math.PI * NATURAL_HZ * (1 + this.scatter * Math.sin(j * j));
      const [elastic, viscous] = [natural ** 2 - omega ** 2, 0.008 * level * natural * omega];
      const noise = 1 + this.scatter * (2 * this.random.uniform() - 1);
      const size = (noise * level * omega) / (MASS_KG * Math.hypot(elastic, viscous));
      const phase = Math.atan2(elastic, viscous) - (2 * Math.PI * ENGINE_ORDER * j) / this.run.blades;
      return [size * Math.cos(phase), size * Math.sin(phase)];
    });
    return {
      ...{ sweep: level, number: index + 1, frequencyHz, forceN: level, flags: [], join: false },
      re: blades.map(([re]) => re),
      im: blades.map(([, im]) => im),
      health: { signalLevel: 0.9, range: 1, driveVolts: 1, dwellSeconds: 1, retries: 0, purity: 1 },
      progress,
      secondsLeft: points - index,
    };
  }
}

/** For a page whose run nobody steers. */
export const NO_CONTROL: RunControl = {
  state: "running",
  subscribe: () => () => undefined,
  pause: () => false,
  resume: () => false,
  abort: () => false,
  answer: () => false,
};
