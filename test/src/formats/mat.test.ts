import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { readIsolated } from "../../../pipelines/measurements/isolated.js";
import { loadMeasurements } from "../../../pipelines/measurements/load.js";
import { readMat } from "../../../src/formats/mat/read.js";
import { cellRow, encodeMat, matrix } from "../../../src/formats/write/mat-file.js";
import { scratchFolder } from "../../support/command.js";
import { load, python, refusal } from "../../support/measurement-files.js";

const numeric = (dims: number[], re: number[], im?: number[]) => ({
  kind: "numeric",
  dims,
  re: Float64Array.from(re),
  im: im && Float64Array.from(im),
});

/** The same variables in both versions. */
const EXPECTED = {
  cube: numeric([2, 3, 2], [0, 6, 2, 8, 4, 10, 1, 7, 3, 9, 5, 11]),
  z: numeric([1, 2], [1, 3], [2, -4]),
  label: { kind: "text", rows: ["µm/s"] },
  cells: { kind: "cell", dims: [1, 2], items: [numeric([1, 1], [5]), { kind: "text", rows: ["a"] }] },
  runs: { kind: "struct", dims: [1, 2], items: [7, 8].map((x) => new Map([["x", numeric([1, 1], [x])]])) },
  K: {
    kind: "sparse",
    dims: [3, 2],
    columnStarts: Int32Array.of(0, 2, 3),
    rowIndices: Int32Array.of(0, 2, 1),
    re: Float64Array.of(1, 3, 2),
  },
};

const WRITE_73 = `
import numpy as np
def save(name, fill):
    with h5py.File(name, "w", userblock_size=512) as f: fill(f)
    with open(name, "r+b") as f: f.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\\0\\2IM")
def put(group, name, data, cls=None, **options):
    d = group.create_dataset(name, data=np.atleast_2d(data).T, **options)
    if cls: d.attrs["MATLAB_class"] = np.bytes_(cls)
    return d
def text(group, name, s): return put(group, name, np.array([ord(c) for c in s], "u2"), "char")
def pairs(z): return np.array([(v.real, v.imag) for v in z], [("real", "f8"), ("imag", "f8")])
def refs(*items): return np.array([d.ref for d in items], h5py.ref_dtype)
def group(parent, name, cls):
    g = parent.create_group(name); g.attrs["MATLAB_class"] = np.bytes_(cls); return g
`;

describe("MAT files", () => {
  it("reads every kind of value as SciPy writes it, compressed or not", async (context) => {
    const folder = scratchFolder();
    python(
      context,
      "scipy.io, scipy.sparse, numpy as np",
      folder,
      `
v = dict(cube=np.arange(12, dtype="i2").reshape(2, 3, 2), z=np.array([1+2j, 3-4j], "c8"), label="µm/s",
    cells=np.array([5.0, "a"], object), runs=np.array([(7.0,), (8.0,)], [("x", "O")]),
    K=scipy.sparse.csc_matrix([[1.0, 0], [0, 2], [3, 0]]))
for packed in (0, 1): scipy.io.savemat(f"{packed}.mat", v, do_compression=packed)`,
    );
    for (const name of ["0.mat", "1.mat"])
      expect(Object.fromEntries(await readMat(readFileSync(join(folder, name))))).toEqual(EXPECTED);
  });

  it("reads the same from v7.3, and a sweep from it", async (context) => {
    const folder = scratchFolder();
    python(
      context,
      "h5py",
      folder,
      `${WRITE_73}
def values(f):
    r = f.create_group("#refs#")
    put(f, "cube", np.arange(12, dtype="i2").reshape(2, 3, 2), "int16", compression="gzip")
    put(f, "z", pairs([1+2j, 3-4j]), "double"); text(f, "label", "µm/s")
    put(f, "cells", refs(put(r, "a", 5.0, "double"), text(r, "b", "a")), "cell")
    put(group(f, "runs", "struct"), "x", refs(put(r, "c", 7.0, "double"), put(r, "d", 8.0, "double")))
    K = group(f, "K", "double"); K.attrs["MATLAB_sparse"] = np.uint64(3)
    K["data"], K["ir"], K["jc"] = [1.0, 3, 2], np.array([0, 2, 1], "u8"), np.array([0, 2, 3], "u8")
def sweep(f):
    put(f, "freq_Hz", [10.0, 11, 12], "double"); put(f, "H", pairs([1j, 2, -1j]), "double"); text(f, "H_unit", "mm/s/N")
def huge(f): f.create_dataset("x", (1, 10**10), "f8", chunks=(1, 1000)).attrs["MATLAB_class"] = np.bytes_("double")
def loop(f): g = group(f, "s", "struct"); g["again"] = g
for fill in (values, sweep, huge, loop): save(fill.__name__, fill)`,
    );
    const read = (name: string) => loadMeasurements([join(folder, name)]);
    expect(Object.fromEntries(await readMat(readFileSync(join(folder, "values"))))).toEqual(EXPECTED);
    expect((await read("sweep")).sweeps[0].channels[0]).toMatchObject({ re: { 1: 2e-3 }, im: { 2: -1e-3 } });
    expect(await refusal(read("huge"))).toMatch(/variable "x": goes past the limit/);
    expect(await refusal(read("loop"))).toMatch(/nested more than/);
    const bytes = readFileSync(join(folder, "sweep"));
    writeFileSync(join(folder, "cut"), bytes.subarray(0, 1500));
    expect(await refusal(read("cut"))).toMatch(/truncated/);
    expect(await refusal(readIsolated({ format: "mat-7.3", bytes }, 0))).toMatch(/not read within/);
  });

  it("finds sweeps in matrices, cells, pages and struct arrays", async (context) => {
    const folder = scratchFolder();
    python(
      context,
      "scipy.io, numpy as np",
      folder,
      `
f = np.array([10.0, 11, 12]); one = np.outer([1, 2], [1j, 1, -1j]); levels = [one, 2 * one]
def cell(items): c = np.empty(2, object); c[0], c[1] = items; return c
scipy.io.savemat("cells", dict(f=cell([f, f]), F=cell([1.0, 2.0]), blade=cell(levels)), appendmat=False)
scipy.io.savemat("pages", dict(f=f, F=1.0, blade=np.dstack([v.T for v in levels])), appendmat=False)
scipy.io.savemat("structs", dict(f=f, run=np.array([(1.0, one), (2.0, 2 * one)], [("F", "O"), ("blade", "O")])), appendmat=False)`,
    );
    const columns = { f: "frequency [Hz]", F: "force [N]", blade: "velocity [m/s]" };
    for (const [name, force] of [
      ["cells", 2],
      ["pages", 1],
      ["structs", 2],
    ] as const) {
      const { sweeps } = await loadMeasurements([join(folder, name)], { columns });
      expect(sweeps).toHaveLength(2);
      expect(sweeps[1].forceN[0]).toBe(force);
      expect(sweeps[1].channels.map(({ name, re, im }) => [name, re[1], im[0]])).toEqual([
        ["blade-1", 2, 2],
        ["blade-2", 4, 4],
      ]);
    }
  });

  const header = encodeMat({});
  const small = encodeMat({ x: matrix([Float64Array.of(1, 2, 3)]) });
  const tag = (type: number, length: number) => Buffer.from(Uint32Array.of(type, length).buffer);
  const compressed = (inner: Buffer) =>
    Buffer.concat([header, tag(15, deflateSync(inner).length), deflateSync(inner)]);
  const resized = Buffer.from(small);
  resized.writeInt32LE(2e9, 160);
  const deep = Array.from({ length: 40 }).reduce(
    (inner: ReturnType<typeof matrix>) => cellRow([inner]),
    matrix([]),
  );

  it("reads the big-endian byte order", async () => {
    const swapped = Buffer.from(small);
    swapped.subarray(124, 128).swap16();
    for (const [from, to] of [
      [128, 176],
      [184, 192],
    ])
      swapped.subarray(from, to).swap32();
    swapped.subarray(192).swap64();
    expect((await readMat(swapped)).get("x")).toEqual(numeric([3, 1], [1, 2, 3]));
  });

  it.each([
    ["cut short", small.subarray(0, -4), /variable 1: truncated/],
    ["of an impossible size", resized, /variable "x": .*calls for 2000000000 values/],
    [
      "declared to expand past the limit",
      compressed(tag(14, 3e9)),
      /variable 1: goes past the limit of 500,000,000 expanded bytes/,
    ],
    [
      "expanding past what it declares",
      compressed(Buffer.concat([tag(14, 64), Buffer.alloc(2e7)])),
      /expands past the size it declares/,
    ],
    ["nested without end", encodeMat({ deep }), /nested more than 32 deep/],
  ])("refuses a variable %s", async (_, bytes, cause) => {
    expect(await refusal(load(bytes))).toMatch(cause);
  });
});
