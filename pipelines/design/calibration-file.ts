import { z } from "zod";
import type { Uncertain } from "../../src/design/bands.js";
import { InputError, type Place } from "../../src/input/input-error.js";
import { suggestName } from "../../src/input/nearest-name.js";
import { loadDocument } from "../files.js";

const estimate = z.looseObject({
  value: z.number(),
  interval95: z.tuple([z.number(), z.number()]),
  identifiable: z.boolean(),
});

const calibrationSchema = z.looseObject({
  parameters: z.record(z.string(), estimate),
  correlations: z.array(z.array(z.number().min(-1).max(1).nullable())),
});

/** The estimates in what `calibrate --json` printed: those `wanted`, or all that are `known`. Faults lie at `place`. */
export function readCalibration(
  file: string,
  { wanted, known, place }: { wanted?: readonly string[]; known: readonly string[]; place: Place },
): Uncertain {
  const { parameters, correlations } = loadDocument(file, calibrationSchema).value;
  const found = Object.keys(parameters);
  const names = wanted ?? found.filter((name) => known.includes(name));
  if (names.length === 0)
    throw new InputError(`${file} calibrates ${found.join(", ")}, and the model has none of these`, place);
  for (const name of names) {
    if (!found.includes(name))
      throw new InputError(`${file} has no parameter "${name}". ${suggestName(name, found)}`, place);
    if (!parameters[name].identifiable) {
      throw new InputError(
        `in ${file} the data do not fix "${name}", so a band would be a guess. List the others under \`parameters\`, and put "${name}" under \`vary\``,
        place,
      );
    }
  }
  if (correlations.length !== found.length || correlations.some((row) => row.length !== found.length))
    throw new InputError(`must have one row and one column per parameter`, { file, within: "correlations" });
  return {
    parameters: names.map((name) => ({
      name,
      value: parameters[name].value,
      interval95: parameters[name].interval95,
    })),
    correlations: names.map((a) =>
      names.map((b) => correlations[found.indexOf(a)][found.indexOf(b)] ?? Number(a === b)),
    ),
  };
}
