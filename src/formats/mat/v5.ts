import { constants, inflateSync } from "node:zlib";
import { atPlace, InputError } from "../../input/input-error.js";
import { asBuffer, ByteReader, decodeName, type NumberType, readRun, sizeOf } from "../binary.js";
import { cleanName } from "../names.js";
import { MatAllowances, sparseFrom, textFrom } from "./arrays.js";
import { elementCount, type MatValue } from "./value.js";

/** Data types and array classes, as numbered in MathWorks' "MAT-File Format". */
export const TYPE = {
  int8: 1,

  int32: 5,
  uint32: 6,
  double: 9,
  matrix: 14,
  compressed: 15,
  utf8: 16,
  utf16: 17,
};
export const CLASS = { cell: 1, struct: 2, object: 3, char: 4, sparse: 5, double: 6, uint64: 15, opaque: 17 };
export const COMPLEX_FLAG = 0x800;
export const HEADER_BYTES = 128;

const NUMBER_TYPES: Partial<Record<number, NumberType>> = {
  1: "int8",
  2: "uint8",
  3: "int16",
  4: "uint16",
  5: "int32",
  6: "uint32",
  7: "float32",
  9: "float64",
  12: "int64",
  13: "uint64",
  16: "uint8",
  17: "uint16",
  18: "uint32",
};

interface Element {
  type: number;
  data: Uint8Array;
}

function nextElement(reader: ByteReader): Element {
  const first = reader.number("uint32");
  // Up to four bytes are packed into the tag itself.
  if (first >>> 16) return { type: first & 0xffff, data: reader.take(4).subarray(0, first >>> 16) };
  const data = reader.take(reader.number("uint32"));
  if (first !== TYPE.compressed) reader.take(Math.min((8 - (data.length % 8)) % 8, reader.left));
  return { type: first, data };
}

class ArrayReader {
  constructor(
    private readonly little: boolean,
    private readonly allowances: MatAllowances,
  ) {}

  private numbers({ type, data }: Element, count?: number): Float64Array {
    const stored = NUMBER_TYPES[type];
    if (!stored) throw new InputError(`is corrupt: expected numbers, found data of type ${type}`);
    const [stride, length] = [sizeOf(stored), Math.floor(data.length / sizeOf(stored))];
    if (count !== undefined && count !== length) {
      throw new InputError(`is corrupt: its size calls for ${count} values, and it holds ${length}`);
    }
    this.allowances.values.take(length);
    return readRun(data, { type: stored, little: this.little, offset: 0, stride }, new Float64Array(length));
  }

  private child(reader: ByteReader, depth: number): MatValue {
    return this.array(nextElement(reader), depth + 1).value;
  }

  private checkRoom(count: number, reader: ByteReader): void {
    if (count * 8 > reader.left)
      throw new InputError(`is corrupt: ${count} items cannot fit in ${reader.left} bytes`);
  }

  private struct(reader: ByteReader, dims: number[], depth: number): MatValue {
    const [width] = this.numbers(nextElement(reader), 1);
    const { data } = nextElement(reader);
    const fieldCount = width > 0 ? Math.floor(data.length / width) : 0;
    this.checkRoom(elementCount(dims) * fieldCount, reader);
    this.allowances.entries.take(fieldCount + elementCount(dims));
    const names = Array.from({ length: fieldCount }, (_, i) =>
      decodeName(data.subarray(i * width, (i + 1) * width)),
    );
    const items = Array.from(
      { length: elementCount(dims) },
      () => new Map(names.map((name) => [name, this.child(reader, depth)])),
    );
    return { kind: "struct", dims, items };
  }

  private content(reader: ByteReader, flags: number, dims: number[], depth: number): MatValue {
    const [arrayClass, count] = [flags & 0xff, elementCount(dims)];
    const next = (length?: number): Float64Array => this.numbers(nextElement(reader), length);
    if (arrayClass === CLASS.struct) return this.struct(reader, dims, depth);
    if (arrayClass === CLASS.cell) {
      this.checkRoom(count, reader);
      return { kind: "cell", dims, items: Array.from({ length: count }, () => this.child(reader, depth)) };
    }
    if (arrayClass === CLASS.char) {
      const element = reader.left > 0 ? nextElement(reader) : { type: TYPE.utf8, data: new Uint8Array() };
      if (element.type !== TYPE.utf8) return textFrom(this.numbers(element), dims[0]);
      const text = asBuffer(element.data.subarray(0, 1e6)).toString("utf8");
      return textFrom(
        Array.from({ length: text.length }, (_, i) => text.charCodeAt(i)),
        dims[0],
      );
    }
    if (arrayClass === CLASS.sparse) {
      const [rows, starts, re] = [next(), next(), next()];
      return sparseFrom(dims, starts, rows, re, flags & COMPLEX_FLAG ? next() : undefined);
    }
    if (arrayClass >= CLASS.double && arrayClass <= CLASS.uint64) {
      return { kind: "numeric", dims, re: next(count), im: flags & COMPLEX_FLAG ? next(count) : undefined };
    }
    if (arrayClass === CLASS.object)
      return { kind: "object", className: decodeName(nextElement(reader).data) };
    if (arrayClass === 16) return { kind: "object", className: "function_handle" };
    throw new InputError(`is corrupt: there is no array class ${arrayClass}`);
  }

  array({ type, data }: Element, depth: number): { name: string; value: MatValue } {
    this.allowances.enter(depth);
    if (type !== TYPE.matrix)
      throw new InputError(`is corrupt: expected an array, found data of type ${type}`);
    if (data.length === 0)
      return { name: "", value: { kind: "numeric", dims: [0, 0], re: new Float64Array() } };
    const reader = new ByteReader(data, this.little);
    const [flags] = this.numbers(nextElement(reader), 2);
    const text = (): string => cleanName(decodeName(nextElement(reader).data.subarray(0, 4096)));
    if ((flags & 0xff) === CLASS.opaque) {
      const [name, , className] = [text(), text(), text()];
      return { name, value: { kind: "object", className } };
    }
    const sizes = this.numbers(nextElement(reader));
    if (
      sizes.length < 2 ||
      sizes.length > 32 ||
      !sizes.every((size) => Number.isInteger(size) && size >= 0)
    ) {
      throw new InputError(`is corrupt: its size cannot be ${sizes.subarray(0, 6).join(" × ")}`);
    }
    const name = text();
    const read = (): MatValue => this.content(reader, flags, [...sizes], depth);
    return { name, value: depth === 0 ? atPlace({ within: `variable "${name}"` }, read) : read() };
  }
}

function inflate(data: Uint8Array, options: Parameters<typeof inflateSync>[1]): Buffer {
  try {
    return inflateSync(data, options);
  } catch (error) {
    const tooLong = (error as { code?: string }).code === "ERR_BUFFER_TOO_LARGE";
    const cause = tooLong ? "expands past the size it declares" : `is corrupt (${(error as Error).message})`;
    throw new InputError(`its compressed block ${cause}`);
  }
}

/** Reads the size that a compressed block declares from its first bytes, and only then expands it. */
function expand(data: Uint8Array, little: boolean, allowances: MatAllowances): Element {
  const start = new ByteReader(
    inflate(data.subarray(0, 1024), { finishFlush: constants.Z_SYNC_FLUSH }),
    little,
  );
  start.take(4);
  const size = start.number("uint32");
  allowances.bytes.take(size);
  return nextElement(new ByteReader(inflate(data, { maxOutputLength: size + 16 }), little));
}

/** Reads the variables of a MAT file of level 5, which MATLAB calls -v6 and -v7. */
export function readMat5(bytes: Uint8Array): Map<string, MatValue> {
  const reader = new ByteReader(bytes, bytes[HEADER_BYTES - 2] === "I".charCodeAt(0));
  const allowances = new MatAllowances();
  const arrays = new ArrayReader(reader.little, allowances);
  const variables = new Map<string, MatValue>();
  atPlace({ within: "header" }, () => reader.take(HEADER_BYTES));
  for (let number = 1; reader.left > 0; number++) {
    const { name, value } = atPlace({ within: `variable ${number}` }, () => {
      const element = nextElement(reader);
      return arrays.array(
        element.type === TYPE.compressed ? expand(element.data, reader.little, allowances) : element,
        0,
      );
    });
    // The one without a name is MATLAB's own store of objects.
    if (name) variables.set(name, value);
  }
  return variables;
}
