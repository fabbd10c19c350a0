import type { Clock } from "../clock.js";
import type { Line, Protocol } from "./line.js";

export interface LineSettings {
  port: string;
  baudRate: number;
  timeoutSeconds: number;
}

/** What a serial driver is given. Whoever gives it closes the lines. */
export interface SerialContext {
  clock: Clock;
  openLine(name: string, settings: LineSettings, protocol: Protocol): Promise<Line>;
}
