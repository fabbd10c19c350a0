import { z } from "zod";
import { decoderKeys, referenceOutput } from "../analogue/settings.js";

const port = z.string().min(1).describe("Such as /dev/serial/by-id/… or COM3.");

function lineKeys(
  baudRate: number,
  timeoutSeconds: number = 1,
): Record<"baudRate" | "timeoutSeconds", z.ZodDefault<z.ZodNumber>> {
  return {
    baudRate: z.number().int().min(300).max(1e6).default(baudRate).describe("As set on the instrument."),
    timeoutSeconds: z.number().min(0.001).max(30).default(timeoutSeconds).describe("For each reply."),
  };
}

const settleSeconds = z.number().min(0).max(60);
const fullSignalLevel = z.number().positive();

export const novatechSchema = z
  .strictObject({
    kind: z.literal("novatech-409b"),
    ports: z.array(port).min(1).max(65).describe("One per box, in the order of the magnets."),
    referenceOutput,
    synchronised: z
      .boolean()
      .default(false)
      .describe("The boxes share one clock, and the first box's update line is wired to the others."),
    fullScaleVolts: z.number().positive().default(0.51).describe("At the amplifier's input, zero to peak."),
    ...lineKeys(19_200),
  })
  .describe("A bank of Novatech 409B generators, four channels each.");

export const ofv5000Schema = z
  .strictObject({
    kind: z.literal("ofv-5000"),
    port,
    slot: z.int().min(0).max(7).optional().describe("Of the velocity decoder. Needed if there are several."),
    fullSignalLevel: fullSignalLevel.default(512).describe("The optical level that counts as 100 %."),
    settleSeconds: settleSeconds.default(1).describe("After a change of range."),
    focusSeconds: z.number().min(0).max(120).default(30).describe("The longest autofocus; 0 for none."),
    ...decoderKeys,
    ...lineKeys(115_200),
  })
  .describe("Polytec OFV-5000 controller.");

export const ofv3001Schema = z
  .strictObject({
    kind: z.literal("ofv-3001"),
    port,
    ranges: z
      .record(z.string().regex(/^\d{1,2}$/, "expected the code of a range"), z.number().positive())
      .refine((table) => Object.keys(table).length > 0, "needs at least one range")
      .default({ 5: 1, 1: 5, 2: 25, 3: 125, 4: 1000 })
      .describe("Each VELO code with its mm/s/V. They depend on the decoder cards that are fitted."),
    fullSignalLevel: fullSignalLevel
      .optional()
      .describe("The reply to LEV at 100 %. Without it, LEV is not used."),
    focus: z
      .strictObject({
        command: z.string().regex(/^[ -~]+$/, "expected one line of ASCII"),
        seconds: z.number().min(0).max(120).describe("How long it takes."),
      })
      .optional()
      .describe("The autofocus command of your sensor head, from its manual."),
    settleSeconds: settleSeconds.default(2).describe("After a change of range."),
    ...decoderKeys,
    ...lineKeys(9600, 2),
  })
  .describe("Polytec OFV-3001 controller.");

const lockInKeys = {
  port,
  agreement: z
    .number()
    .min(1e-5)
    .max(0.05)
    .default(0.001)
    .describe("How closely X, Y, R and θ of one reply must agree, relative to R, for it to be believed."),
};

export const sr830Schema = z
  .strictObject({ kind: z.literal("sr830"), ...lockInKeys, ...lineKeys(9600) })
  .describe("Stanford Research SR830 lock-in.");

export const sr860Schema = z
  .strictObject({ kind: z.literal("sr860"), ...lockInKeys, ...lineKeys(115_200) })
  .describe("Stanford Research SR860 lock-in.");

export const zaberSchema = z
  .strictObject({
    kind: z.literal("zaber"),
    port,
    axes: z
      .array(
        z.strictObject({
          address: z.int().min(1).max(99).default(1).describe("Of the device on the chain."),
          axis: z.int().min(1).max(9).default(1),
          steps: z.array(z.int()).min(1).describe("The position of each blade, in microsteps."),
        }),
      )
      .min(1)
      .max(4),
    home: z.boolean().default(false).describe("An axis that has no reference position may be sent home."),
    moveSeconds: z.number().positive().max(600).default(30).describe("The longest that a move may take."),
    settleSeconds: settleSeconds.default(0.1).describe("After the stage has stopped."),
    ...lineKeys(115_200),
  })
  .describe("Zaber stages, in the ASCII protocol.");

export const galvoSchema = z
  .strictObject({
    kind: z.literal("galvo"),
    axes: z
      .array(
        z.strictObject({
          output: z.int().min(1).max(4).describe("The lock-in's auxiliary output, as on its panel."),
          volts: z.array(z.number().min(-10.5).max(10.5)).min(1).describe("For each blade."),
        }),
      )
      .min(1)
      .max(4),
    settleSeconds: settleSeconds.default(0.05).describe("After the voltages are set."),
  })
  .describe("Galvo mirrors, steered by the auxiliary outputs of an SR830 or SR860.");

export type NovatechSettings = z.infer<typeof novatechSchema>;
export type Ofv5000Settings = z.infer<typeof ofv5000Schema>;
export type Ofv3001Settings = z.infer<typeof ofv3001Schema>;
export type SrsSettings = z.infer<typeof sr830Schema | typeof sr860Schema>;
export type ZaberSettings = z.infer<typeof zaberSchema>;
export type GalvoSettings = z.infer<typeof galvoSchema>;
