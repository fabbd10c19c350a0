import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadModel } from "../../pipelines/model/load.js";
import type { StoredMatrix } from "../../src/formats/matrices/stored-matrix.js";
import { scratchFolder } from "./command.js";
import { square } from "./models.js";

type Rows = number[][];

/** The real part, with the other triangle filled in where the file lists one. */
export function denseOf({ rows, row, column, re, symmetry }: StoredMatrix): Rows {
  const dense = square(rows, () => 0);
  re.forEach((value, at) => (dense[row[at]][column[at]] += value));
  return square(rows, (i, j) => dense[i][j] || (symmetry === "general" ? 0 : dense[j][i]));
}

/** Writes a model and its files to a scratch folder, and loads it. */
export function modelWithFiles(keys: object, files: Record<string, string | Uint8Array> = {}) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  writeFileSync(join(folder, "model.json"), JSON.stringify({ version: 1, ...keys }, null, 1));
  return loadModel(join(folder, "model.json"));
}

/** [row, column, value] of the lower triangle, from 1, column by column. */
const lower = (rows: Rows) =>
  rows.flatMap((_, j) => rows.flatMap((row, i) => (i >= j && row[j] ? [[i + 1, j + 1, row[j]]] : [])));

const fortran = (value: number, width: number, letter = "E") =>
  value
    .toExponential(width - 7)
    .replace(/e([-+])(\d+)/, (_, sign, digits) => letter + sign + digits.padStart(2, "0"))
    .padStart(width);

const fields = (width: number, ...items: (string | number)[]) =>
  items.map((item) => `${item}`.padStart(width)).join("");

const wrapped = (items: string[], perLine: number) =>
  items.flatMap((_, i) => (i % perLine ? [] : items.slice(i, i + perLine).join("")));

const text = (lines: string[]) => `${lines.join("\n")}\n`;

/** Row i, from 1, is direction 1 to 3 of node 10, 20 and so on. */
const nodeOf = (row: number) => [10 * Math.ceil(row / 3), ((row - 1) % 3) + 1];

function harwellBoeing(rows: Rows, ansys: boolean): string {
  const [size, entries] = [rows.length, lower(rows)];
  const pointers = [...rows, []].map((_, j) => 1 + entries.filter(([, column]) => column <= j).length);
  const integers = (list: number[]) =>
    wrapped(
      list.map((value) => fields(ansys ? 14 : 2, value)),
      ansys ? 1 : 40,
    );
  const reals = (list: number[]) =>
    wrapped(
      list.map((value) => fortran(value, ansys ? 25 : 20, "D")),
      ansys ? 1 : 4,
    );
  const parts = [
    integers(pointers),
    integers(entries.map(([row]) => row)),
    reals(entries.map(([, , value]) => value)),
    ansys ? reals(rows.map(() => 7)) : [],
  ];
  return text([
    "Stiffness matrix from ANSYS FULL file dumped into Harwell-Boeing format",
    fields(14, parts.flat().length, ...parts.map(({ length }) => length)),
    `RSA${" ".repeat(11)}${fields(14, size, size, entries.length, 0)}`,
    ansys
      ? "(I14)           (I14)           (d25.15)            (d25.15)"
      : "(40I2)          (40I2)          (1P,4D20.13)",
    ...(ansys ? [`F${" ".repeat(13)}${fields(14, 1, size)}`] : []),
    ...parts.flat(),
  ]);
}

function dmig(rows: Rows, free: boolean): string {
  const cards = rows.flatMap((_, j) => {
    const own = lower(rows).filter(([, column]) => column === j + 1);
    return free
      ? [
          `DMIG,KAAX,${nodeOf(j + 1)},,${nodeOf(own[0][0])},${own[0][2]},`,
          ...own
            .slice(1)
            .map(([i, , v], k, all) =>
              k % 2
                ? ""
                : `,${nodeOf(i)},${v},${all[k + 1] ? `,${nodeOf(all[k + 1][0])},${all[k + 1][2]}` : ""}`,
            ),
        ]
      : [
          `DMIG*   KAAX            ${fields(16, ...nodeOf(j + 1))}`,
          ...own.map(([i, , v]) => `*       ${fields(16, ...nodeOf(i))}${fortran(v, 16, "D")}`),
        ];
  });
  return text([
    "$ reduced stiffness",
    free ? "DMIG,KAAX,0,6,2,0" : `DMIG    KAAX    ${fields(8, 0, 6, 2, 0)}`,
    ...cards,
  ]);
}

type Op4Layout = "dense" | "sparse" | "bigmat";
type Op4Piece = { integers: number[]; values?: number[] };

/** The records of a double-precision matrix. Sparse columns come in strings of one value each. */
function op4Columns(rows: Rows, layout: Op4Layout, binary: boolean): Op4Piece[][] {
  const columns = rows.map((column, j): Op4Piece[] => {
    if (layout === "dense")
      return [{ integers: [j + 1, 1, (binary ? 2 : 1) * column.length], values: column }];
    const strings = column.flatMap((value, i) =>
      value ? [{ integers: layout === "bigmat" ? [3, i + 1] : [3 * 65536 + i + 1], values: [value] }] : [],
    );
    return [{ integers: [j + 1, 0, strings.length * (layout === "bigmat" ? 4 : 3)] }, ...strings];
  });
  return [...columns, [{ integers: [rows.length + 1, 1, 1], values: [1] }]];
}

const op4Header = ({ length }: Rows, layout: Op4Layout) => [
  length,
  layout === "bigmat" ? -length : length,
  6,
  2,
];

const op4Text = (rows: Rows, layout: Op4Layout) =>
  text([
    `${fields(8, ...op4Header(rows, layout))}KAA     1P,3E23.16`,
    ...op4Columns(rows, layout, false)
      .flat()
      .flatMap(({ integers, values = [] }) => [
        fields(8, ...integers),
        ...wrapped(
          values.map((value) => fortran(value, 23)),
          3,
        ),
      ]),
  ]);

function op4Binary(rows: Rows, layout: Op4Layout, little: boolean): Uint8Array {
  const ordered = (bytes: Buffer) => (little ? bytes : bytes.reverse());
  const whole = (value: number) => ordered(Buffer.from(Int32Array.of(value).buffer));
  const real = (value: number) => ordered(Buffer.from(Float64Array.of(value).buffer));
  const records = [
    [...op4Header(rows, layout).map(whole), Buffer.from("KAA     ")],
    ...op4Columns(rows, layout, true).map((pieces) =>
      pieces.flatMap(({ integers, values = [] }) => [...integers.map(whole), ...values.map(real)]),
    ),
  ].map((parts) => Buffer.concat(parts));
  return Buffer.concat(records.flatMap((record) => [whole(record.length), record, whole(record.length)]));
}

export const matrixMarket = (rows: Rows) =>
  text([
    "%%MatrixMarket matrix coordinate real symmetric",
    `${rows.length} ${rows.length} ${lower(rows).length}`,
    ...lower(rows).map((entry) => entry.join(" ")),
  ]);

/** A symmetric matrix with a full diagonal as each program writes it. Sizes are multiples of 3. */
export const WRITERS: Record<string, (rows: Rows) => string | Uint8Array> = {
  "Matrix Market": matrixMarket,
  "Harwell-Boeing from ANSYS, with a right-hand side": (rows) => harwellBoeing(rows, true),
  "Harwell-Boeing with fields that touch": (rows) => harwellBoeing(rows, false),
  CalculiX: (rows) => text(lower(rows).map(([i, j, value]) => `${j} ${i} ${fortran(value, 20, "e")}`)),
  "Abaqus by node": (rows) =>
    text(lower(rows).map(([i, j, value]) => `${nodeOf(i)}, ${nodeOf(j)}, ${value}`)),
  "Abaqus substructure": (rows) =>
    text([
      `*USER ELEMENT, NODES=${rows.length / 3}, LINEAR`,
      "** ELEMENT NODES",
      `** ${rows.flatMap((_, i) => (i % 3 ? [] : nodeOf(i + 1)[0])).join(", ")}`,
      "   1, 2, 3",
      "*MATRIX,TYPE=STIFFNESS",
      ...rows.flatMap((row, i) =>
        wrapped(
          row.slice(0, i + 1).map((value) => `${fortran(value, 20)},`),
          4,
        ),
      ),
    ]),
  "DMIG in large fields": (rows) => dmig(rows, false),
  "DMIG in free fields": (rows) => dmig(rows, true),
  ...Object.fromEntries(
    (["dense", "sparse", "bigmat"] as const).flatMap((layout) => [
      [`OP4 text, ${layout}`, (rows: Rows) => op4Text(rows, layout)],
      [`OP4 binary, ${layout}`, (rows: Rows) => op4Binary(rows, layout, layout !== "sparse")],
    ]),
  ),
  "rows of numbers": (rows) => text(rows.map((row) => row.join("\t"))),
};

/** Unit springs between the points of a box-shaped lattice with no support, and the eigenvalues with unit masses. */
export function lattice(sides: number[]) {
  const size = sides.reduce((a, b) => a * b);
  const strides = sides.map((_, axis) => sides.slice(0, axis).reduce((a, b) => a * b, 1));
  const along = (point: number, axis: number) => Math.floor(point / strides[axis]) % sides[axis];
  const points = Array.from({ length: size }, (_, point) => point);
  const springs = points.flatMap((a) =>
    sides.flatMap((side, axis) => (along(a, axis) + 1 < side ? [[a, a + strides[axis]]] : [])),
  );
  const entries = springs.flatMap(([a, b]) => [
    [a, a, 1],
    [b, b, 1],
    [a, b, -1],
    [b, a, -1],
  ]);
  const eigenvalues = points
    .map((point) =>
      sides.reduce((sum, side, axis) => sum + 2 - 2 * Math.cos((Math.PI * along(point, axis)) / side), 0),
    )
    .sort((a, b) => a - b);
  return { size, entries, eigenvalues };
}

/** `row column value` lines of entries that count from 0. */
export const entryLines = (entries: number[][]) =>
  text(entries.map(([i, j, value]) => `${i + 1} ${j + 1} ${value}`));

export const unitMasses = (size: number) => entryLines(Array.from({ length: size }, (_, i) => [i, i, 1]));
