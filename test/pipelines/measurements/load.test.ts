import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { loadMeasurements } from "../../../pipelines/measurements/load.js";
import { scratchFolder } from "../../support/command.js";
import { polytec, text58 } from "../../support/format-samples.js";
import { expectClose, folderWith, load, python, refusal } from "../../support/measurement-files.js";

const sweep = (name: string) =>
  `sweep,frequency [Hz],force [N],velocity [m/s]\n${name},1,1,1\n${name},2,1,2\n`;

describe("folders", () => {
  it("reads every format in natural order, and passes over what is no measurement", async () => {
    const folder = folderWith({
      "run 10.csv": sweep("b"),
      "run 9.csv": sweep("b"),
      "more/frf.txt": text58({ id: "c", re: [1, 2] }),
      "README.md": "Measured on the bench.",
      "scan.svd": Buffer.alloc(600, 1),
      ".hidden.csv": sweep("x"),
    });
    const { sweeps, notes } = await loadMeasurements([folder]);
    expect(sweeps.map(({ name }) => name)).toEqual(["c", "b", "b (2)"]);
    expect(notes.join()).toMatch(/skipped.*README.md, scan.svd/);
  });

  it("selects by a name after #, and applies a mapping only to the files it names", async () => {
    const folder = folderWith({ "a#1.csv": sweep("low") + sweep("high") });
    const file = join(folder, "a#1.csv");
    expect(
      (await loadMeasurements([`${file}#HIGH`], { select: "low" })).sweeps.map(({ name }) => name),
    ).toEqual(["high"]);
    expect(await refusal(loadMeasurements([file], { select: "mid" }))).toContain('It has "low", "high"');
    expect((await loadMeasurements([file], { files: "*.mat", select: "mid" })).sweeps).toHaveLength(2);
  });

  it("names a file that is missing, and a folder that holds nothing", async () => {
    expect(await refusal(loadMeasurements([join(scratchFolder(), "a.csv")]))).toMatch(/a.csv: no such file/);
    expect(await refusal(loadMeasurements([scratchFolder()]))).toContain("empty folder");
  });
});

describe("Polytec", () => {
  const signal = (display: string) => `FFT - Vib & Ref1 H1 Velocity / Force - ${display}`;
  const rows = (value: number | string) => [100, 101, 102].map((hz) => [hz, value]);

  it("joins the files of a scan, and the magnitude and phase of a point, into one sweep", async () => {
    const files = [1, 2, 10].flatMap((point) => [
      [
        `m${point}.txt`,
        polytec(
          point,
          signal("Magnitude"),
          ["Frequency\tMagnitude", "[ Hz ]\t[ mm/s / N ]"],
          rows(`${point},5`),
        ),
      ],
      [
        `p${point}.txt`,
        Buffer.from(
          polytec(point, signal("Phase"), ["Frequency\tPhase", "[ Hz ]\t[ ° ]"], rows(-90)),
          "latin1",
        ),
      ],
    ]);
    const { sweeps } = await loadMeasurements([folderWith(Object.fromEntries(files))], {
      rename: { "point-*": "blade-*" },
    });
    expect(sweeps).toMatchObject([{ name: "Disk EO2", quantity: "velocity", forceUnknown: true }]);
    expect(sweeps[0].channels.map(({ name }) => name)).toEqual(["blade-1", "blade-2", "blade-10"]);
    expectClose(
      sweeps[0].channels.map(({ im }) => im[0]),
      [-1.5e-3, -2.5e-3, -10.5e-3],
    );
  });

  it("reads time signals, and levels in dB", async () => {
    const time = polytec(
      3,
      "Time - Vib Velocity - Samples",
      ["Time\tTime Signal", "[ s ]\t[ m/s ]"],
      [
        [0, -1],
        [0.5, 1],
        [1, 0],
      ],
    );
    expect((await load(time)).recordings).toMatchObject([
      { sampleRateHz: 2, signals: [{ name: "point-3", quantity: "velocity" }] },
    ]);
    const level = polytec(
      3,
      "FFT - Vib Velocity - Magnitude",
      ["Frequency\tMagnitude [dB]", "[ Hz ]\t[ 0 dB = 1 m/s ]"],
      rows(-40),
    );
    expect((await load(level)).spectra).toMatchObject([
      { quantity: "velocity", channels: [{ re: { 0: 0.01 } }] },
    ]);
  });

  it.each(["scan.svd", "point.PVD"])("says how to export %s", async (name) => {
    const folder = folderWith({ [name]: Buffer.from("d0cf11e0a1b11ae10000000000000000", "hex") });
    for (const path of [join(folder, name), folder])
      expect(await refusal(loadMeasurements([path]))).toMatch(/Polytec.*Export/);
  });
});

describe("workbooks", () => {
  it("reads the sheets as openpyxl writes them, and refuses what is corrupt or expands without bound", async (context) => {
    const folder = scratchFolder();
    python(
      context,
      "openpyxl, zipfile",
      folder,
      `
book = openpyxl.Workbook(); book.active.title = "Notes"; book.active["A1"] = "Measured on the bench"
for name, force in (("low", 0.1), ("high", 1)):
    sheet = book.create_sheet(name); sheet["B2"] = "Engine order"; sheet["C2"] = 2; sheet.append([])
    for row in (["Frequency", "Force", "Blade 1", None], [None, None, "Re", "Im"], ["Hz", "N", "mm/s", "mm/s"]): sheet.append([None] + row)
    for hz in (10, 11, 12): sheet.append([None, hz, force, "1,5", -2])
    sheet.merge_cells("D4:E4"); sheet.merge_cells("B4:B5")
book.save("good")
sheet["D8"] = "#DIV/0!"; book.save("spoilt")
with zipfile.ZipFile("bomb", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as z, z.open("xl/workbook.xml", "w") as part:
    for _ in range(201): part.write(bytes(10**6))`,
    );
    const read = (name: string) => loadMeasurements([join(folder, name)]);
    const { sweeps, notes } = await read("good");
    expect(sweeps.map(({ name, forceN, conditions }) => [name, forceN[0], conditions.engineOrder])).toEqual([
      ["low", 0.1, 2],
      ["high", 1, 2],
    ]);
    expect(sweeps[1].channels).toMatchObject([{ name: "blade-1", re: { 2: 1.5e-3 }, im: { 2: -2e-3 } }]);
    expect(notes.join()).toContain('sheet "Notes"');
    expect(await refusal(read("spoilt"))).toMatch(/:8: high, column "Blade 1 Re": .*"#DIV\/0!"/);
    expect((await read("spoilt#low")).sweeps).toHaveLength(1);
    expect(await refusal(read("bomb"))).toContain("limit of 200,000,000 expanded bytes");
    expect(await refusal(load(readFileSync(join(folder, "good")).subarray(0, 3000)))).toContain("truncated");
  });
});
