import { z } from "zod";
import { hardwareSchema } from "../../drivers/hardware.js";
import { listenerKeys } from "./listener-keys.js";

export const campaignSchema = z.strictObject({
  version: z.literal(1),
  name: z.string().optional(),
  blades: z.int().min(1).max(256).default(24),
  rig: z.discriminatedUnion("kind", [hardwareSchema]),
  ...listenerKeys,
});

export type Campaign = z.infer<typeof campaignSchema>;
