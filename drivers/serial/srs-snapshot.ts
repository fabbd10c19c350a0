// A measured value cannot be read twice, so it is asked for in two forms at one instant: R and θ are kept, and
// only where X and Y bear them out. A wrong digit in any of the four breaks the agreement, or is too small to matter.
import type { Line } from "./line.js";
import { decimal } from "./replies.js";
import type { SrsDialect } from "./srs-dialects.js";

export interface Tolerance {
  /** Of R. */
  relative: number;
  /** What the instrument cannot resolve. */
  volts: number;
}

type Output = "x" | "y" | "r" | "degrees";
const OUTPUTS: readonly Output[] = ["x", "y", "r", "degrees"];

/** The values of a reply to SNAP?, if they agree. `outputs` holds x, y and at least one of the others. */
export function parseSnapshot(
  reply: string,
  outputs: readonly Output[],
  tolerance: Tolerance,
): { r: number; degrees: number } | undefined {
  const fields = reply.split(",").map(decimal);
  if (fields.length !== outputs.length || fields.includes(undefined)) return undefined;
  const field = (output: Output): number | undefined => fields[outputs.indexOf(output)];
  const [x, y] = [field("x") ?? NaN, field("y") ?? NaN];
  const r = field("r") ?? Math.hypot(x, y);
  const degrees = field("degrees") ?? (Math.atan2(y, x) * 180) / Math.PI;
  const angle = (degrees * Math.PI) / 180;
  const gap = Math.hypot(r * Math.cos(angle) - x, r * Math.sin(angle) - y);
  // A wrong exponent can turn θ through so many circles that it lands right by chance.
  const possible = r >= 0 && Math.abs(degrees) <= 360;
  return possible && gap <= tolerance.relative * r + tolerance.volts ? { r, degrees } : undefined;
}

/** R in volts rms and θ in degrees. Where only three values fit in a reply, each has a reply of its own. */
export async function readSnapshot(
  line: Line,
  dialect: SrsDialect,
  tolerance: Tolerance,
): Promise<{ r: number; degrees: number }> {
  const snap = (outputs: readonly Output[]): Promise<{ r: number; degrees: number }> => {
    const numbers = outputs.map((output) => dialect.firstOutput + OUTPUTS.indexOf(output));
    return line.ask(`SNAP? ${numbers.join(",")}`, (reply) => parseSnapshot(reply, outputs, tolerance));
  };
  if (dialect.mostSnapped >= OUTPUTS.length) return snap(OUTPUTS);
  return { r: (await snap(["x", "y", "r"])).r, degrees: (await snap(["x", "y", "degrees"])).degrees };
}
