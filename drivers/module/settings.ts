import { z } from "zod";

export const moduleSchema = z
  .strictObject({
    kind: z.literal("module"),
    path: z.string().min(1).describe("A JavaScript module that exports a function named after the role."),
    options: z.record(z.string(), z.unknown()).default({}).describe("Handed to that function."),
  })
  .describe("A driver of your own. It is run as a program, with your rights.");

export type ModuleSettings = z.infer<typeof moduleSchema>;
