import { createHash } from "node:crypto";
import type { Uncertain } from "../../src/design/bands.js";
import { Grid } from "../../src/design/candidates.js";
import { designSchema, type DesignSpec, MOST_CANDIDATES } from "../../src/design/design-schema.js";
import type { Design } from "../../src/design/job.js";
import type { Document } from "../../src/input/document.js";
import { InputError } from "../../src/input/input-error.js";
import { suggestName } from "../../src/input/nearest-name.js";
import { assemble } from "../../src/model/assemble.js";
import { directionAt } from "../../src/model/direction.js";
import { filesOf } from "../../src/model/file-entry.js";
import { describeParameters, type Model } from "../../src/model/model.js";
import { ModelFault } from "../../src/model/numeric.js";
import { besideFile, loadDocument, readBytes } from "../files.js";
import { loadModel } from "../model/load.js";
import { readCalibration } from "./calibration-file.js";

export interface LoadedDesign extends Design {
  file: string;
  uncertain?: Uncertain;
  /** Of everything that decides the candidates' results, so that only shards of one design are merged. */
  fingerprint: string;
}

function checkNames({ value: spec, placeOf }: Document<DesignSpec>, model: Model): void {
  const meanings = describeParameters(model);
  const named = [
    ...Object.keys(spec.parameters).map((name) => ({ name, path: ["parameters", name] })),
    ...Object.keys(spec.vary).map((name) => ({ name, path: ["vary", name] })),
    ...(spec.calibration?.parameters ?? []).map((name, i) => ({
      name,
      path: ["calibration", "parameters", i],
    })),
  ];
  for (const { name, path } of named) {
    if (!Object.hasOwn(meanings, name)) {
      const hint = suggestName(name, Object.keys(meanings));
      throw new InputError(`${model.file} has no parameter "${name}". ${hint}`, placeOf(path));
    }
    if (!meanings[name].used) throw new InputError(`nothing in ${model.file} depends on it`, placeOf(path));
    if (named.filter((other) => other.name === name).length > 1)
      throw new InputError(
        `"${name}" can be set, varied or calibrated, but only one of these`,
        placeOf(path),
      );
  }
}

function checkRanges({ value: { vary }, placeOf }: Document<DesignSpec>): void {
  for (const [name, entry] of Object.entries(vary)) {
    if (!Array.isArray(entry) && entry.log && !(entry.from > 0 && entry.to > 0))
      throw new InputError("with `log`, both ends must be above 0", placeOf(["vary", name]));
  }
  const { size } = new Grid(vary);
  if (size > MOST_CANDIDATES)
    throw new InputError(`makes ${size} candidates, past the limit of ${MOST_CANDIDATES}`, placeOf(["vary"]));
}

function checkStresses({ value: { stress, parameters }, placeOf }: Document<DesignSpec>, model: Model): void {
  const { structure } = assemble(model, { parameters, contacts: "free" });
  try {
    for (const name of Object.keys(stress)) directionAt(structure, stress, name);
  } catch (error) {
    throw error instanceof ModelFault
      ? new InputError(error.message, placeOf(["stress", ...error.path]))
      : error;
  }
}

/** Reads and checks a design file, with its model and calibration. */
export async function loadDesign(file: string): Promise<LoadedDesign> {
  const document = loadDocument(file, designSchema);
  const { value: spec } = document;
  const model = await loadModel(besideFile(file, spec.model));
  checkNames(document, model);
  checkRanges(document);
  checkStresses(document, model);
  const decided = { ...spec.parameters, ...spec.vary };
  const uncertain =
    spec.calibration &&
    readCalibration(besideFile(file, spec.calibration.file), {
      wanted: spec.calibration.parameters,
      known: Object.keys(model.parameters).filter((name) => !Object.hasOwn(decided, name)),
      place: document.placeOf(["calibration"]),
    });
  const calibrated = Object.fromEntries(uncertain?.parameters.map(({ name, value }) => [name, value]) ?? []);
  const parameters = { ...spec.parameters, ...calibrated };
  const { nearHz, stress, allowableStress, limitShare, force, vary } = spec;
  const hash = createHash("sha256");
  hash.update(JSON.stringify([parameters, nearHz, stress, allowableStress, limitShare, force, vary]));
  for (const part of filesOf(model)) hash.update(readBytes(part));
  return { file, model, spec, parameters, uncertain, fingerprint: hash.digest("hex") };
}
