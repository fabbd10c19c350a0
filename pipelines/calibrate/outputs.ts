import { existsSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, relative, resolve } from "node:path";
import { updatedModelText } from "../../src/calibrate/updated-model.js";
import { InputError } from "../../src/input/input-error.js";
import { filesOf } from "../../src/model/file-entry.js";
import { besideFile, writeResult } from "../files.js";
import { splitSelector } from "../measurements/paths.js";
import type { StudyResult } from "./calibrate.js";
import type { Sources } from "./inputs.js";
import type { Study } from "./study.js";

/** Refuses a result's path that is one of the inputs. Only the model may take the place of the model. */
export function checkOutputs(study: Study, asked: Sources & { report?: string; writeModel?: string }): void {
  const real = (path: string): string => (existsSync(path) ? realpathSync(path) : resolve(path));
  const own = [...study.spec.measurements, ...study.spec.validate].map((path) =>
    besideFile(study.file, path),
  );
  const data = [...own, ...(asked.measurements ?? []), ...(asked.validate ?? [])];
  const [model, ...parts] = filesOf(study.model);
  const others = study.candidates.flatMap((candidate) => filesOf(candidate.model));
  const kept = [study.file, ...parts, ...data.map((path) => splitSelector(path).path)];
  const refuse = (path: string | undefined, within: string, taken: string[]): void => {
    if (path === undefined || !taken.map(real).includes(real(path))) return;
    throw new InputError(`${path} is already a file of this calibration, and would be lost`, { within });
  };
  refuse(asked.report, "--report", [...kept, ...others, model, asked.writeModel ?? model]);
  refuse(asked.writeModel, "--write-model", [...kept, ...others.filter((path) => path !== model)]);
}

/**
 * Saves the model with the values found. Its comments stay, and the files that it names are still found.
 * Returns what its reader should know.
 */
export function writeCalibratedModel(file: string, { model, fit }: Study, result: StudyResult): string[] {
  const notes: string[] = [];
  const parameters = Object.entries(fit).map(([name, { per }]): [string, number] => {
    if (per === undefined) return [name, result.parameters[name].value];
    const labels = Object.keys(result.parameters).filter((label) => label.startsWith(`${name}[`));
    const label = labels.find((one) => one === `${name}[${per}=${model.parameters[per]}]`) ?? labels[0];
    notes.push(`${file} holds one value of ${name}: that of ${label}.`);
    return [name, result.parameters[label].value];
  });
  const movePath = (path: string): string =>
    isAbsolute(path) || resolve(dirname(file)) === resolve(dirname(model.file))
      ? path
      : relative(dirname(file), besideFile(model.file, path)).replaceAll("\\", "/");
  writeResult(
    file,
    updatedModelText(model, {
      parameters: Object.fromEntries(parameters),
      deviations: result.mistuning?.deviations,
      movePath,
    }),
  );
  return notes;
}
