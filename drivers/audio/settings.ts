import { z } from "zod";
import { referenceOutput } from "../analogue/settings.js";

const streamKeys = {
  kind: z.literal("alsa"),
  device: z.string().min(1).describe("The ALSA name, such as hw:CARD=Device,DEV=0."),
  channels: z.int().min(1).max(256).describe("As many as the device has, used or not."),
  rateHz: z.int().min(2000).max(768_000).default(48_000).describe("Any other rate from the device is fatal."),
  format: z
    .enum(["S32_LE", "S24_3LE", "S16_LE"])
    .default("S32_LE")
    .describe("One that the device has itself."),
  fullScaleVolts: z.number().positive().describe("Zero to peak. Measure it: sound cards are not calibrated."),
  bufferSeconds: z
    .number()
    .min(0.01)
    .max(5)
    .default(0.25)
    .describe("The longest stall of the computer that the stream survives."),
  timeoutSeconds: z.number().min(0.1).max(60).default(5).describe("How long the device may stay silent."),
};

export const dacSchema = z
  .strictObject({
    ...streamKeys,
    referenceOutput,
    dcCoupled: z.boolean().default(false).describe("The outputs can give a bias."),
  })
  .describe("A sound card's outputs: magnet 1 on the first.");

export const adcSchema = z
  .strictObject({
    ...streamKeys,
    referenceInput: z.int().min(1).max(256).describe("The input that the exciter's reference is wired to."),
    leadSeconds: z
      .number()
      .min(0)
      .max(10)
      .default(0.05)
      .describe("Discarded at the start of each recording."),
  })
  .describe("A sound card's inputs, with a lock-in in software.");

export type DacSettings = z.infer<typeof dacSchema>;
export type AdcSettings = z.infer<typeof adcSchema>;
export type StreamSettings = DacSettings | AdcSettings;
