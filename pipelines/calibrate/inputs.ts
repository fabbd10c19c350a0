import { createHash } from "node:crypto";
import { createReadStream, existsSync, statSync } from "node:fs";
import { basename } from "node:path";
import { pipeline } from "node:stream/promises";
import type { Data } from "../../src/calibrate/data/task.js";
import { AppliedMapping } from "../../src/formats/mapped.js";
import { type Mapping, mergeMappings } from "../../src/formats/mapping.js";
import { listed, matchPattern, quoted } from "../../src/formats/names.js";
import { withRecordingsAnalysed } from "../../src/identify/from-recordings.js";
import { identifyLoops } from "../../src/identify/loops/loops.js";
import { InputError } from "../../src/input/input-error.js";
import { filesOf } from "../../src/model/file-entry.js";
import type { Model } from "../../src/model/model.js";
import type { ShapedMode } from "../../src/modes/shapes/shape.js";
import { besideFile } from "../files.js";
import { backbonesOf } from "../measurements/backbones.js";
import { loadMeasurements } from "../measurements/load.js";
import { filesUnder, splitSelector } from "../measurements/paths.js";
import { readShapeFile } from "../modes/shape-files.js";
import { type LawOfLoops, storedLoopLaws } from "./loop-priors.js";
import type { Candidate, Study } from "./study.js";
import { unusedMapping } from "../measurements/unused-keys.js";
import { usableSweeps } from "./usable-sweeps.js";

/** What takes the place of a study's own entries. */
export interface Sources {
  /** Files or folders to fit. `FILE#NAME` selects the sweeps with NAME in their name. */
  measurements?: readonly string[];
  /** Files or folders to predict without fitting them. */
  validate?: readonly string[];
  /** Laid over the study's mapping. */
  mapping?: Mapping;
}

export interface InputFile {
  role: "study" | "model" | "prior" | "fitted" | "left out";
  file: string;
  sha256: string;
}

export interface Inputs {
  measured: Data;
  leftOut: Data;
  /** Fitted to the hysteresis loops among the measurements. */
  loopLaws: LawOfLoops[];
  /** As read, selectors included. */
  paths: Required<Pick<Sources, "measurements" | "validate">>;
  mapping: Mapping;
  notes: string[];
}

/** The modes of the universal files that are named one by one, and the paths that hold anything else. */
async function readShapes(paths: readonly string[]): Promise<{ modes: ShapedMode[]; others: string[] }> {
  const found = { modes: [] as ShapedMode[], others: [] as string[] };
  for (const path of paths) {
    const isUniversal =
      /\.(uff|unv|uf|asc)$/i.test(path) && statSync(path, { throwIfNoEntry: false })?.isFile();
    const { modes, hasCurves } = isUniversal ? await readShapeFile(path) : { modes: [], hasCurves: true };
    // Modes beside curves were found from those curves, and would count them twice.
    if (hasCurves || modes.length === 0) found.others.push(path);
    else found.modes.push(...modes);
  }
  return found;
}

async function readData(
  paths: readonly string[],
  mapping: Mapping,
  model: Model,
  notes: string[],
  loopLaws: LawOfLoops[],
): Promise<Data> {
  const stored = paths.map(storedLoopLaws);
  loopLaws.push(...stored.flatMap((laws) => laws ?? []));
  const { modes, others } = await readShapes(paths.filter((_, k) => !stored[k]));
  const conditions = new AppliedMapping(mapping).conditionsWith({}, notes);
  const shapes = modes.length > 0 ? { modes, conditions } : undefined;
  if (others.length === 0 && (shapes || paths.length === 0))
    return { sweeps: [], naturalFrequencies: [], shapes };
  const loaded = await loadMeasurements(others, mapping);
  const { laws, recordings, notes: ofLoops } = identifyLoops(loaded, { doubtful: "keep" });
  loopLaws.push(...laws);
  const found = withRecordingsAnalysed({ ...loaded, recordings });
  const { naturalFrequencies, spectra } = found;
  const { backbones, notes: noBackbone } = backbonesOf(found);
  const { sweeps, notes: ofSweeps } = usableSweeps(found.sweeps, backbones, model);
  const unused = spectra.filter(({ name }) => backbones.every((backbone) => backbone.name !== name));
  const remarks = [
    ...found.notes,
    ...noBackbone,
    ...ofLoops,
    ...ofSweeps,
    ...(unused.length > 0
      ? [
          `${listed(unused.map(({ name }) => quoted(name)))}: left out, for want of a force. --force-level gives one to a table. ` +
            'If the table is a backbone, it needs a column "damping ratio", which may be empty.',
        ]
      : []),
  ];
  if (sweeps.length + naturalFrequencies.length + backbones.length === 0 && !shapes) {
    const reason = "holds no forced response, ring-down or natural frequency to calibrate on";
    if (loopLaws.length > 0)
      remarks.unshift(
        "Hysteresis loops give a calibration its priors. For kt and μ from loops alone, use `octorig identify`.",
      );
    throw new InputError([reason, ...remarks].join("\n"), { file: paths.join(", ") });
  }
  notes.push(...remarks);
  return { sweeps, naturalFrequencies, backbones, shapes };
}

function ownPaths({ file, spec }: Study, key: "measurements" | "validate", flag: string): string[] {
  const paths = spec[key].map((path) => besideFile(file, path));
  const missing = paths.map((path) => splitSelector(path).path).find((path) => !existsSync(path));
  if (!missing) return paths;
  throw new InputError(`${missing} does not exist. Put it there, or name another with ${flag}`, {
    file,
    within: key,
  });
}

/** Reads the measurements. Those given take the place of the study's. */
export async function readInputs(study: Study, sources: Sources): Promise<Inputs> {
  const { spec, file, model } = study;
  const measurements = sources.measurements ?? ownPaths(study, "measurements", "--measurements");
  if (measurements.length === 0) {
    throw new InputError("names no measurements. List them here, or give --measurements", { file });
  }
  // Where a study fits one part of a file and predicts another, a file that takes its place does both.
  const split = spec.validate.length > 0 && String(spec.validate) === String(spec.measurements);
  const mapping = mergeMappings(spec.mapping, sources.mapping);
  const notes: string[] = [];
  const selecting = (select: Mapping["select"]): Mapping =>
    mergeMappings(mergeMappings(spec.mapping, select ? { select } : {}), sources.mapping);
  const [loopLaws, unfitted]: LawOfLoops[][] = [[], []];
  const measured = await readData(measurements, selecting(spec.select.fit), model, notes, loopLaws);
  const validate =
    sources.validate ??
    (split
      ? measurements.filter((path) => spec.select.validate && isMapped(path, mapping))
      : ownPaths(study, "validate", "--validate"));
  const leftOut = await readData(validate, selecting(spec.select.validate), model, notes, unfitted);
  if (unfitted.length > 0 && !split) notes.push("The hysteresis loops under `validate` are not predicted.");
  // The fitted and the predicted files are read apart, and a mapping may be meant for either.
  const isMappingUsed = [...measurements, ...validate].some((path) => isMapped(path, mapping));
  const told = notes.filter((note) => !(isMappingUsed && note === unusedMapping(mapping)));
  return {
    measured,
    leftOut,
    loopLaws,
    paths: { measurements, validate },
    mapping,
    notes: [...new Set(told)],
  };
}

function isMapped(argument: string, { files }: Mapping): boolean {
  const { path, select } = splitSelector(argument);
  const fits = (file: string): boolean => !files || matchPattern(files, basename(file)) !== undefined;
  return !select && (filesUnder(path) ?? [path]).some(fits);
}

/** Every file that went into a calibration, with its hash. */
export async function hashInputs(
  study: Study,
  models: readonly Candidate[],
  { paths }: Inputs,
): Promise<InputFile[]> {
  const within = (list: readonly string[]): string[] =>
    list.map((one) => splitSelector(one).path).flatMap((path) => filesUnder(path) ?? path);
  const roles: [InputFile["role"], string[]][] = [
    ["study", [study.file]],
    ["model", models.flatMap(({ model }) => filesOf(model))],
    ["prior", within(models.flatMap(({ priorPaths = [] }) => priorPaths))],
    ["fitted", within(paths.measurements)],
    ["left out", within(paths.validate)],
  ];
  const hashed: InputFile[] = [];
  for (const [role, files] of roles) {
    for (const file of new Set(files)) {
      const hash = createHash("sha256");
      await pipeline(createReadStream(file), hash);
      hashed.push({ role, file, sha256: hash.digest("hex") });
    }
  }
  return hashed;
}
