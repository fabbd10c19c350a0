import h5wasm, { Dataset, type Entity, Group, type Reference } from "h5wasm";
import { atPlace, InputError } from "../../input/input-error.js";
import { MatAllowances, sparseFrom, textFrom } from "./arrays.js";
import { elementCount, type MatValue } from "./value.js";

const NUMERIC_CLASS = /^(double|single|logical|u?int\d+|canonical empty)$/;

function attribute(entity: Dataset | Group, name: string): unknown {
  return Object.hasOwn(entity.attrs, name) ? entity.attrs[name].value : undefined;
}

/** HDF5 lists dimensions slowest first, MATLAB fastest first. The values lie in the same order. */
function dimsOf(dataset: Dataset): number[] {
  const dims = (dataset.shape ?? []).toReversed();
  return dims.length >= 2 ? dims : [dims[0] ?? 1, 1];
}

class Walker {
  private readonly allowances = new MatAllowances();

  constructor(private readonly root: Group) {}

  private contentOf(dataset: Dataset): unknown {
    const count = elementCount(dimsOf(dataset));
    this.allowances.bytes.take(count * dataset.metadata.size);
    this.allowances.values.take(count);
    return dataset.value;
  }

  private numbers(entity: Entity | null): { re: Float64Array; im?: Float64Array } {
    if (!(entity instanceof Dataset)) return { re: new Float64Array() };
    const content = this.contentOf(entity);
    if (entity.metadata.compound_type) {
      const pairs = (entity.shape?.length ? content : [content]) as ArrayLike<number[]>;
      return {
        re: Float64Array.from(pairs, ([re]) => Number(re)),
        im: Float64Array.from(pairs, ([, im]) => Number(im)),
      };
    }
    if (content instanceof Float64Array) return { re: content };
    return {
      re: Float64Array.from(
        (ArrayBuffer.isView(content) ? content : [content].flat()) as ArrayLike<number>,
        Number,
      ),
    };
  }

  private referenced(dataset: Dataset, depth: number): MatValue[] {
    this.allowances.entries.take(elementCount(dimsOf(dataset)));
    const references = [this.contentOf(dataset)].flat() as Reference[];
    return references.map((reference) => this.value(this.root.dereference(reference), depth + 1));
  }

  /** A struct array keeps each field as references, which unlike a cell's have no class. */
  private struct(group: Group, depth: number): MatValue {
    const stored = attribute(group, "MATLAB_fields");
    const order = Array.isArray(stored) ? stored.map((name) => [name].flat().join("")) : [];
    const names = group.keys().sort((a, b) => order.indexOf(a) - order.indexOf(b));
    const fields = names.map((name) => group.get(name));
    const isList = (field: Entity | null): field is Dataset =>
      field instanceof Dataset && field.dtype === "Reference" && !attribute(field, "MATLAB_class");
    if (fields.length === 0 || !fields.every(isList)) {
      const item = new Map(names.map((name, i) => [name, this.value(fields[i], depth + 1)]));
      return { kind: "struct", dims: [1, 1], items: [item] };
    }
    const lists = fields.map((field) => this.referenced(field, depth));
    if (lists.some((list) => list.length !== lists[0].length))
      throw new InputError("is corrupt: its fields differ in size");
    const items = lists[0].map((_, item) => new Map(names.map((name, i) => [name, lists[i][item]])));
    return { kind: "struct", dims: dimsOf(fields[0]), items };
  }

  private sparse(group: Group, rowCount: number): MatValue {
    const [starts, rows, data] = ["jc", "ir", "data"].map((name) => this.numbers(group.get(name)));
    return sparseFrom([rowCount, starts.re.length - 1], starts.re, rows.re, data.re, data.im);
  }

  value(entity: unknown, depth: number): MatValue {
    this.allowances.enter(depth);
    if (!(entity instanceof Dataset || entity instanceof Group)) return { kind: "object", className: "link" };
    const className = String(
      attribute(entity, "MATLAB_class") ?? (entity instanceof Group ? "struct" : "double"),
    );
    if (entity instanceof Group) {
      const rowCount = attribute(entity, "MATLAB_sparse");
      if (rowCount !== undefined) return this.sparse(entity, Number(rowCount));
      return className === "struct" ? this.struct(entity, depth) : { kind: "object", className };
    }
    if (attribute(entity, "MATLAB_empty")) {
      return className === "char"
        ? { kind: "text", rows: [] }
        : { kind: "numeric", dims: [0, 0], re: new Float64Array() };
    }
    const dims = dimsOf(entity);
    if (className === "cell") return { kind: "cell", dims, items: this.referenced(entity, depth) };
    if (className === "char") return textFrom(this.numbers(entity).re, dims[0]);
    return NUMERIC_CLASS.test(className)
      ? { kind: "numeric", dims, ...this.numbers(entity) }
      : { kind: "object", className };
  }
}

/** The library's messages are a stack whose last entry holds the cause. */
function asInputError(error: unknown): InputError {
  if (error instanceof InputError) return error;
  const message = String((error as Error | undefined)?.message ?? error);
  const cause = [...message.matchAll(/\(\): (.*)/g)].at(-1)?.[1] ?? message.split("\n")[0];
  return new InputError(`its HDF5 data is truncated or corrupt: ${cause}`);
}

function explained<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw asInputError(error);
  }
}

/** Reads the variables of a MAT v7.3 file, which is HDF5. The library works on a copy in its own memory. */
export async function readMat73(bytes: Uint8Array): Promise<Map<string, MatValue>> {
  const module = await h5wasm.ready;
  module.activate_throwing_error_handler();
  const path = "/input.mat";
  module.FS.writeFile(path, bytes);
  try {
    return explained(() => {
      const file = new h5wasm.File(path, "r");
      try {
        const walker = new Walker(file);
        const read = (name: string): MatValue => explained(() => walker.value(file.get(name), 0));
        const names = file.keys().filter((name) => !name.startsWith("#"));
        return new Map(
          names.map((name) => [name, atPlace({ within: `variable "${name}"` }, () => read(name))]),
        );
      } finally {
        file.close();
      }
    });
  } finally {
    module.FS.unlink(path);
  }
}
