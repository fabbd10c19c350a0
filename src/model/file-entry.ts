import { z } from "zod";
import type { DofMapping } from "../formats/matrices/dof-mapping.js";
import type { Mesh } from "../formats/matrices/mesh.js";
import type { StoredMatrix } from "../formats/matrices/stored-matrix.js";
import { InputError } from "../input/input-error.js";
import type { KeyPath } from "../input/schema-issue.js";
import { type Numeric, numeric } from "./numeric.js";

/** What was read, and the path by which it was found. */
export interface Loaded<T> {
  path: string;
  content: T;
}

export interface MatrixFile {
  holds: "matrix";
  file: string;
  name?: string;
  scale?: Numeric;
  loaded?: Loaded<StoredMatrix>;
  /** From the `.dof` or `.mapping` file beside it. */
  mapping?: Loaded<DofMapping>;
}

export interface MappingFile {
  holds: "mapping";
  file: string;
  loaded?: Loaded<DofMapping>;
}

export interface MeshFile {
  holds: "mesh";
  file: string;
  loaded?: Loaded<Mesh>;
}

/** A `{file}` in a model. Whoever has a file system fills in `loaded`, which is plain data. */
export type FileEntry = MatrixFile | MappingFile | MeshFile;

const file = z.string().min(1).describe("Relative to the model. Its format is told by its content.");

export const matrixFileSchema = z
  .strictObject({
    file,
    name: z.string().min(1).optional().describe("Which matrix, where the file holds several."),
    scale: numeric({ range: "positive", unit: "" }).optional().describe("A factor on the whole matrix."),
  })
  .transform((entry): MatrixFile => ({ holds: "matrix", ...entry }));

export const mappingFileSchema = z
  .strictObject({ file })
  .transform((entry): MappingFile => ({ holds: "mapping", ...entry }));

export const meshFileSchema = z
  .strictObject({ file })
  .transform((entry): MeshFile => ({ holds: "mesh", ...entry }));

/** Every `{file}` in a part of a model, with its keys. */
export function fileEntries(part: unknown, path: KeyPath = []): { path: KeyPath; entry: FileEntry }[] {
  if (typeof part !== "object" || part === null) return [];
  if ("holds" in part && typeof part.holds === "string") return [{ path, entry: part as FileEntry }];
  const items: [PropertyKey, unknown][] = Array.isArray(part) ? [...part.entries()] : Object.entries(part);
  return items.flatMap(([key, item]) => (typeof item === "object" ? fileEntries(item, [...path, key]) : []));
}

/** The paths of the files that a model was loaded from: itself first, then its matrices, mappings and mesh. */
export function filesOf(model: { file: string; spec: { structure: unknown } }): string[] {
  const read = fileEntries(model.spec.structure).flatMap(({ entry }) => [
    entry.loaded,
    entry.holds === "matrix" ? entry.mapping : undefined,
  ]);
  return [...new Set([model.file, ...read.flatMap((loaded) => loaded?.path ?? [])])];
}

export function loadedOf<T>(entry: { file: string; loaded?: Loaded<T> }): Loaded<T> {
  if (entry.loaded) return entry.loaded;
  throw new InputError(`"${entry.file}" has not been read: load a model that names files with loadModel`);
}
