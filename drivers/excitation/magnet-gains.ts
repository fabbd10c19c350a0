import { z } from "zod";

const perFrequency = (value: z.ZodNumber): z.ZodArray<z.ZodNumber> => z.array(value).min(1).max(10_000);

export const magnetGainsSchema = z
  .strictObject({
    version: z.literal(1),
    measuredAt: z.string().optional().describe("When the magnets were calibrated."),
    simulated: z.boolean().default(false).describe("Measured on a simulated rig."),
    biasVolts: z.number().min(0).describe("The bias at which the gains hold."),
    frequenciesHz: perFrequency(z.number().positive()).describe("Of the force, rising."),
    magnets: z
      .array(
        z.strictObject({
          newtonsPerVoltSquared: perFrequency(z.number().positive()).describe(
            "k of F = k·v², per frequency.",
          ),
          phaseDeg: perFrequency(z.number()).describe("How far the force leads that of an ideal magnet."),
        }),
      )
      .min(1),
  })
  .superRefine(({ frequenciesHz, magnets }, context) => {
    const fault = (path: PropertyKey[], message: string): void =>
      context.addIssue({ code: "custom", path, message });
    const fallen = frequenciesHz.findIndex((hz, i) => i > 0 && hz <= frequenciesHz[i - 1]);
    if (fallen >= 0) fault(["frequenciesHz", fallen], "must be above the frequency before it");
    magnets.forEach((magnet, j) => {
      for (const [key, { length }] of Object.entries(magnet)) {
        if (length === frequenciesHz.length) continue;
        fault(
          ["magnets", j, key],
          `has ${length} entries, but there are ${frequenciesHz.length} frequencies`,
        );
      }
    });
  });

/** Each magnet's complex gain over frequency, as `octorig calibrate-magnets` stores it. */
export type MagnetGains = z.infer<typeof magnetGainsSchema>;

export interface Gain {
  newtonsPerVoltSquared: number;
  phaseRad: number;
}

/** Every magnet's gain at a frequency: linear between those measured, and the nearest one outside them. */
export function gainsAt({ frequenciesHz, magnets }: MagnetGains, frequencyHz: number): Gain[] {
  const below = Math.max(
    0,
    frequenciesHz.findLastIndex((hz) => hz <= frequencyHz),
  );
  const above = Math.min(below + 1, frequenciesHz.length - 1);
  const span = frequenciesHz[above] - frequenciesHz[below];
  const part = span > 0 ? Math.max(0, (frequencyHz - frequenciesHz[below]) / span) : 0;
  return magnets.map(({ newtonsPerVoltSquared: k, phaseDeg }) => {
    const turn = phaseDeg[above] - phaseDeg[below];
    const shortTurn = turn - 360 * Math.round(turn / 360);
    return {
      newtonsPerVoltSquared: k[below] + part * (k[above] - k[below]),
      phaseRad: ((phaseDeg[below] + part * shortTurn) * Math.PI) / 180,
    };
  });
}
