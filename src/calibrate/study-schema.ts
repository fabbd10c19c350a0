import { z } from "zod";
import { mappingSchema } from "../formats/mapping.js";
import { MOST_HARMONICS, MOST_SAMPLES } from "../solver/balance/harmonics.js";

const path = z.string().min(1);
const paths = z.union([path.transform((one) => [one]), z.array(path)]).default([]);

const statedPrior = z.strictObject({
  value: z.number().describe("The value from the other test, in the parameter's own unit."),
  standardError: z.number().positive().describe("Its standard error, in the same unit."),
});

const loopPrior = z.strictObject({
  from: path.describe("A file or folder of hysteresis loops, or what `identify --json` printed for them."),
  key: z
    .string()
    .min(1)
    .optional()
    .describe(
      "Which value of the loops' fit: kt, mu, slipForce, or a key of the law. By default, the key that the parameter sets in the model.",
    ),
  uncertainty: z
    .number()
    .positive()
    .max(1)
    .optional()
    .describe(
      "How far the contact may differ from the one that gave the loops, as a share of the value. It adds to the standard error.",
    ),
});
export type LoopPrior = z.infer<typeof loopPrior>;

const boundsSchema = z.strictObject({
  min: z.number().describe("The lowest value that the search may try, in the parameter's own unit."),
  max: z.number().describe("The highest value that the search may try."),
  per: z
    .string()
    .min(1)
    .optional()
    .describe("A test condition, such as deadWeightKg, for each value of which the parameter has its own."),
  prior: z
    .union([statedPrior, loopPrior, path.transform((from): LoopPrior => ({ from }))])
    .optional()
    .describe(
      "What another test gave for it: a value, or a file of hysteresis loops. The fit weighs this against the data.",
    ),
});

export const FLAW_NAMES = [
  "force-gain",
  "sensor-gain",
  "channel-gains",
  "delay",
  "base-frequency",
  "blade-frequency",
  "higher-modes",
  "drift",
  "magnets",
  "mistuning",
  "contact-scatter",
  "mounting",
  "repeatability",
  "decay",
  "microslip",
] as const;

const flawsSchema = z
  .union([z.boolean(), z.partialRecord(z.enum(FLAW_NAMES), z.union([z.boolean(), z.number().min(0).max(1)]))])
  .describe(
    "The rig's flaws to allow for. Give one its own standard deviation (a share, or seconds for `delay`), " +
      "or switch it off with false. `flaws: false` takes the rig to equal its model.",
  );

const fitSchema = z
  .record(z.string(), boundsSchema)
  .describe("The model's parameters to find, with bounds. The model's values are the start.");

const rowSchema = z.strictObject({
  nodalDiameter: z.int().min(0).optional().describe("Matches the frequencies of this nodal diameter."),
  contacts: z
    .enum(["free", "stuck"])
    .optional()
    .describe("Matches those measured with the contacts in this state."),
  family: z.int().min(1).optional().describe("Matches those of this family of modes."),
  weight: z
    .number()
    .nonnegative()
    .describe("Multiplies the error of the rows that match. With 0 they are predicted, not fitted."),
});

const solverSchema = z.strictObject({
  harmonics: z
    .union([z.int().min(1).max(MOST_HARMONICS), z.array(z.int().min(0).max(MOST_HARMONICS))])
    .optional()
    .describe("The highest harmonic, or a list of those to keep. Unless given, as many as the curves need."),
  samples: z.int().min(3).max(MOST_SAMPLES).optional().describe("Instants per cycle."),
});

export const studySchema = z
  .strictObject({
    $schema: z.string().optional(),
    version: z.literal(1),
    name: z.string().min(1).optional().describe("What the report and the comparison call this model."),
    model: path.describe("The model file."),
    measurements: paths.describe(
      "Files or folders to fit: sweeps, run files, ring-downs, backbones, natural frequencies or mode shapes. Hysteresis loops become priors.",
    ),
    validate: paths.describe("Files or folders to predict without fitting them."),
    mapping: mappingSchema.optional(),
    select: z
      .strictObject({ fit: mappingSchema.shape.select, validate: mappingSchema.shape.select })
      .default({})
      .describe("Which sweeps of the mapped files are fitted, and which predicted."),
    solver: solverSchema.default({}).describe("How the model's response is computed."),
    fit: fitSchema,
    compare: z
      .enum(["complex", "magnitude", "envelope", "phase"])
      .default("complex")
      .describe("What is compared. A sweep without phase is compared by magnitude at most."),
    quantity: z
      .enum(["displacement", "velocity", "acceleration"])
      .optional()
      .describe("Turn every sweep into this first. Otherwise each is compared as it was measured."),
    weights: z
      .enum(["estimated", "relative", "peak"])
      .default("estimated")
      .describe("An error counts against the scatter found, the response at its point, or its sweep's peak."),
    loss: z
      .enum(["robust", "squares"])
      .default("robust")
      .describe("`robust` takes the pull out of wild points; `squares` is plain least squares."),
    starts: z
      .int()
      .min(0)
      .max(1000)
      .default(12)
      .describe("The most further starts to try where the staged one does not fit to noise level."),
    seed: z.int().min(0).default(1).describe("The seed of the random starts."),
    frequencies: z
      .strictObject({
        uncertainty: z
          .number()
          .positive()
          .max(0.5)
          .default(0.001)
          .describe("Standard error of a natural frequency of weight 1, as a share of it."),
        contacts: z
          .enum(["free", "stuck"])
          .optional()
          .describe("The state of the contacts in a file of mode shapes, which does not say it."),
        rows: z.array(rowSchema).default([]).describe("Weights; of several that match, the last holds."),
      })
      .prefault({})
      .describe("How measured natural frequencies count."),
    flaws: flawsSchema.default(true),
    uncertainty: z
      .record(z.string(), z.number().positive().max(1))
      .default({})
      .describe(
        "Parameters that are not fitted, each with its standard uncertainty as a share of its value.",
      ),
    mistuning: z
      .enum(["model", "bare-disk"])
      .default("model")
      .describe(
        "Take the blades' deviations from the model, or find them from the sweeps with the dampers out.",
      ),
    candidates: z
      .array(
        z.strictObject({
          name: z.string().min(1).describe("What the comparison calls this model."),
          model: path.describe("Its model file."),
          fit: fitSchema,
        }),
      )
      .max(50)
      .default([])
      .describe("Other models of the same measurements, which --candidates ranks by prediction error."),
  })
  .describe("An octorig study: which parameters of a model to find from which measurements.");

export type StudySpec = z.infer<typeof studySchema>;
/** With a prior from a file worked out. */
export type Bounds = Omit<z.infer<typeof boundsSchema>, "prior"> & { prior?: z.infer<typeof statedPrior> };

/** How a study fits, apart from what it fits. */
export type FitSettings = Pick<
  StudySpec,
  | "solver"
  | "compare"
  | "quantity"
  | "weights"
  | "loss"
  | "starts"
  | "seed"
  | "frequencies"
  | "flaws"
  | "uncertainty"
  | "mistuning"
>;

export const DEFAULT_SETTINGS: FitSettings = studySchema.parse({ version: 1, model: "-", fit: {} });
