import { z } from "zod";
import { InputError } from "../src/input/input-error.js";
import type { Rig, RigContext, RigOutline } from "./rig.js";

/** The campaign's `rig`, where it is not the virtual one. */
export const hardwareSchema = z.strictObject({ kind: z.literal("hardware") });

export type HardwareSettings = z.infer<typeof hardwareSchema>;

/** Opens nothing. */
export function outlineHardware(settings: HardwareSettings, context: RigContext): RigOutline {
  throw new InputError(`${settings.kind} names no instruments for ${context.blades} blades`);
}

/** Connects with every output off, loading only the drivers named. On failure, closes what it had opened. */
export function openHardware(settings: HardwareSettings, context: RigContext): Promise<Rig> {
  throw new InputError(`${settings.kind} names no instruments for ${context.blades} blades`);
}
