import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { exportMeasurements } from "../../../pipelines/measurements/export.js";
import { loadMeasurements } from "../../../pipelines/measurements/load.js";
import { scratchFolder } from "../../support/command.js";
import { expectClose, fileWith, folderWith, python, refusal } from "../../support/measurement-files.js";

const SWEEPS = `sweep,channel,frequency [Hz],force [N],velocity re [mm/s],velocity im [mm/s],engine order,condition rpm,simulated
${[1, 2].flatMap((blade) => [100, 100.5, 101].map((hz, i) => `"=SUM(1,2)",blade-${blade},${hz},0.5,${blade},${-i},2,0,yes`)).join("\n")}
${[103.25, 101.5, 101].map((hz, i) => `down,blade-1,${hz},${1 + i},3,${i},-3,1500,no`).join("\n")}
down,blade-2,101.5,2,7,7,-3,1500,no
`;

const EVERY_KIND = {
  "1.csv": SWEEPS,
  "2.csv": "f [Hz],receptance [m/N]\n1,2\n2,3\n",
  "3.csv": "f [Hz],PSD [g²/Hz]\n1,2\n2,3\n",
  "4.csv": "time [s],=hammer [N],tip [mm],trigger [V]\n0,1,2,3\n0.25,-1,2,3\n0.5,1,2,3\n",
};

async function exported(content: string, name: string) {
  const out = join(scratchFolder(), name);
  return { out, ...(await exportMeasurements([fileWith(content)], out)) };
}

/** Reads dataset 58 and 58b by the format's Fortran columns alone. */
function readByColumns(bytes: Buffer) {
  let at = 0;
  const line = () => bytes.toString("latin1", at, (at = bytes.indexOf("\n", at) + 1) - 1);
  const cut = (text: string, ...widths: number[]) =>
    widths.map((w, i) =>
      text.substr(
        widths.slice(0, i).reduce((a, b) => a + b, 0),
        w,
      ),
    );
  const records = [];
  while (at < bytes.length) {
    expect(line()).toBe("    -1");
    const [number, binary, , , , length] = cut(line(), 6, 1, 6, 6, 12, 12);
    const header = Array.from({ length: 11 }, line);
    expect([number, ...header.slice(0, 6).map((text) => text.length)]).toEqual([
      "    58",
      80,
      80,
      80,
      80,
      80,
      80,
    ]);
    const [functionType, , , , , node] = cut(header[5], 5, 10, 5, 10, 11, 10).map(Number);
    const [type, count, even, start, step, z] = cut(header[6], 10, 10, 10, 13, 13, 13).map(Number);
    const widths =
      type === 6 && !even ? [13, 20, 20] : type === 4 && !even ? [13, 20, 13, 20] : [20, 20, 20, 20];
    const size = type === 4 || type === 6 ? 8 : 4;
    const values: number[] = [];
    for (const end = at + Number(length); binary && at < end; at += size)
      values.push(size === 8 ? bytes.readDoubleLE(at) : bytes.readFloatLE(at));
    for (let text; (text = line()) !== "    -1";)
      values.push(
        ...cut(text, ...widths)
          .filter(Boolean)
          .map(Number),
      );
    expect(values).toHaveLength(count * ((type > 4 ? 2 : 1) + 1 - even));
    records.push({
      name: header[0].trim(),
      functionType,
      node,
      start,
      step,
      z,
      units: [8, 9].map((i) => header[i].slice(47, 67).trim()),
      values,
    });
  }
  return records;
}

describe("independent readers", () => {
  it("Python's csv reads a sweep table in SI, in which no name is a formula", async (context) => {
    const { out } = await exported(SWEEPS, "a.csv");
    const rows = python(
      context,
      "csv",
      dirname(out),
      'print(json.dumps(list(csv.DictReader(open("a.csv")))))',
    );
    expect(rows).toHaveLength(10);
    expect(rows[5]).toMatchObject({
      sweep: "'=SUM(1,2)",
      channel: "blade-2",
      "frequency [Hz]": "101",
      "velocity im [m/s]": "-0.002",
    });
  });

  it("SciPy reads the MAT file", async (context) => {
    const { out } = await exported(SWEEPS.replaceAll("down", "giù"), "a.mat");
    const found = python(
      context,
      "scipy.io",
      dirname(out),
      `
a, b = scipy.io.loadmat("a.mat", simplify_cells=True)["sweeps"]
print(json.dumps([b["name"], list(b["channels"]), b["conditions"], b["units"]["response"], list(b["force"]), a["response"].imag.tolist()]))`,
    );
    expect(found).toEqual([
      "giù",
      ["blade-1", "blade-2"],
      { engineOrder: -3, rpm: 1500 },
      "m/s",
      [1, 2, 3],
      [
        [0, 0],
        [-1e-3, -1e-3],
        [-2e-3, -2e-3],
      ],
    ]);
  });

  it.each(["a.uff", "a.ufb"])(
    "a reader by columns reads %s, also with a long name that is not ASCII",
    async (name) => {
      const { out, notes } = await exported(
        SWEEPS.replaceAll("down", `Prüfstand 試験 ${"x".repeat(90)}`),
        name,
      );
      const records = readByColumns(readFileSync(out));
      expect(records[1]).toMatchObject({
        name: "=SUM(1,2)",
        functionType: 4,
        node: 2,
        start: 100,
        step: 0.5,
        z: 0.5,
        units: ["m/s", "N"],
      });
      expectClose(records[1].values, [4e-3, 0, 4e-3, -2e-3, 4e-3, -4e-3]);
      expectClose(records[2].values.slice(3, 6), [101.5, 1.5e-3, 0.5e-3]);
      expect(records[4]).toMatchObject({ functionType: 12, values: [103.25, 1, 101.5, 2, 101, 3] });
      expect(records[2].name).toBe(`Prufstand ?? ${"x".repeat(67)}`);
      expect(notes.join()).toContain("cut to 80 characters");
    },
  );
});

/** Equal, with numbers to the six digits that 58b keeps of an uneven sweep. */
function expectSame(found: object[], expected: object[], ...leftOut: string[]) {
  const plain = (key: string, value: unknown) =>
    leftOut.includes(key)
      ? undefined
      : value instanceof Float64Array
        ? Array.from(value, (v) => Number(v.toPrecision(6)))
        : value;
  expect(JSON.parse(JSON.stringify(found, plain))).toEqual(JSON.parse(JSON.stringify(expected, plain)));
}

describe("export", () => {
  it.each(["csv", "tsv", "uff", "ufb", "mat"])(
    "gives every kind of measurement back from .%s",
    async (extension) => {
      const source = folderWith(EVERY_KIND);
      const { files } = await exportMeasurements([source], join(scratchFolder(), `out.${extension}`));
      const [before, after] = [await loadMeasurements([source]), await loadMeasurements(files)];
      expect(before.sweeps).toHaveLength(3);
      expectSame([after.sweeps, after.spectra], [before.sweeps, before.spectra]);
      expectSame(
        after.recordings.map((r) => ({ ...r, name: "" })),
        before.recordings.map((r) => ({ ...r, name: "" })),
      );
    },
  );

  it.each(["csv", "mat"])("keeps flags and natural frequencies in .%s", async (extension) => {
    const source = folderWith({
      a: "f [Hz],F [N],v [m/s],flags\n1,1,1,\n2,1,1,overload;unsteady\n",
      b: "nodal diameter,contacts,frequency [Hz],family\n2,free,132.4,1\n3,stuck,150,\n",
    });
    const after = await loadMeasurements(
      (await exportMeasurements([source], join(scratchFolder(), `out.${extension}`))).files,
    );
    expect(after.sweeps[0].flags).toEqual([[], ["overload", "unsteady"]]);
    expect(after.naturalFrequencies).toEqual((await loadMeasurements([source])).naturalFrequencies);
  });

  it.each(["csv", "uff", "ufb", "mat"])("opens the .%s file that version 1 wrote", async (extension) => {
    const { sweeps } = await loadMeasurements([
      fileURLToPath(new URL(`fixtures/export-1.${extension}`, import.meta.url)),
    ]);
    expectSame(sweeps, (await loadMeasurements([fileWith(SWEEPS)])).sweeps);
  });

  it("overwrites neither its input nor a run file", async () => {
    const folder = folderWith({ "a.csv": SWEEPS, "run.csv": "SQLite format 3\0" });
    const input = join(folder, "a.csv");
    expect(await refusal(exportMeasurements([input], input))).toContain("one of the inputs");
    expect(await refusal(exportMeasurements([input], join(folder, "run.csv")))).toContain("a run file");
    expect(readFileSync(input, "utf8")).toBe(SWEEPS);
  });
});
