import { describe, expect, it } from "vitest";
import wavefile from "wavefile";
import { lvm, lvmSegment, tdmsSegment } from "../../support/format-samples.js";
import { expectClose, load, refusal } from "../../support/measurement-files.js";

const signalsOf = async (...args: Parameters<typeof load>) =>
  (await load(...args)).recordings.map(({ signals }) => signals.map(({ values }) => [...values]));

describe("WAV, as the wavefile library writes it", () => {
  const fractions = [
    [0, 0.5, -0.25],
    [-1, 0.125, 0.75],
    [0.25, 0, 0],
  ];
  function wav(depth: string, channels: number, container = "RIFF") {
    const scale = /f|64/.test(depth) ? 1 : 2 ** (Number(depth) - 1);
    const samples = fractions
      .slice(0, channels)
      .map((values) => values.map((v) => v * scale + (depth === "8" ? 128 : 0)));
    const file = new wavefile.WaveFile();
    file.fromScratch(channels, 48_000, depth, samples, { container });
    return Buffer.from(file.toBuffer());
  }

  it.each([
    ["8", 2],
    ["16", 2],
    ["24", 2],
    ["32", 2],
    ["32f", 2],
    ["64", 2],
    ["24", 3],
    ["24", 2, "RIFX"],
  ] as [string, number, string?][])("reads depth %s with %d channels", async (...form) => {
    expect(await signalsOf(wav(...form))).toEqual([fractions.slice(0, form[1])]);
  });

  it("says that the unit is missing, and takes it from a mapping", async () => {
    expect((await load(wav("16", 2))).notes.join()).toContain('--column "channel 1=velocity [m/s]"');
    const [recording] = (
      await load(wav("16", 2), { columns: { 1: "velocity [mm/s]", 2: "force [N]" }, scale: { 1: 250 } })
    ).recordings;
    expect(recording.sampleRateHz).toBeCloseTo(48_000, 6);
    expect(recording.signals.map(({ quantity, values }) => [quantity, values[1]])).toEqual([
      ["velocity", 0.125],
      ["force", 0.125],
    ]);
  });

  it("names the chunk that is cut short", async () => {
    expect(await refusal(load(wav("16", 2).subarray(0, -3)))).toMatch(/chunk "data": truncated/);
  });
});

describe("TDMS", () => {
  const clock = { wf_increment: 0.001, wf_start_offset: 2 };
  const channels = [
    { name: "a", count: 2, properties: { ...clock, unit_string: "N" } },
    { name: "b", count: 2, properties: clock },
  ];

  it.each([true, false])("joins chunks and segments (little-endian: %s)", async (little) => {
    const file = Buffer.concat([
      tdmsSegment(channels, [1, 2, -1, -2, 3, 4, -3, -4], { little }),
      tdmsSegment(undefined, [5, 6, -5, -6], { little }),
      tdmsSegment([{ name: "b" }, { name: "a" }], [-7, 7, -8, 8], { little, interleaved: true }),
    ]);
    expect(await signalsOf(file)).toEqual([
      [
        [1, 2, 3, 4, 5, 6, 7, 8],
        [-1, -2, -3, -4, -5, -6, -7, -8],
      ],
    ]);
    expect((await load(file)).recordings[0]).toMatchObject({
      startSeconds: 2,
      sampleRateHz: 1000,
      signals: [{ quantity: "force" }, { quantity: "other" }],
    });
  });

  it("applies a chain of scales in order", async () => {
    const properties = {
      ...clock,
      NI_Number_Of_Scales: 2,
      "NI_Scale[0]_Scale_Type": "Polynomial",
      "NI_Scale[0]_Polynomial_Coefficients_Size": 3,
      ...Object.fromEntries([1, 0, 2].map((c, i) => [`NI_Scale[0]_Polynomial_Coefficients[${i}]`, c])),
      "NI_Scale[1]_Scale_Type": "Linear",
      "NI_Scale[1]_Linear_Slope": 10,
      "NI_Scale[1]_Linear_Y_Intercept": 5,
      "NI_Scale[1]_Linear_Input_Source": 0,
    };
    expect(await signalsOf(tdmsSegment([{ name: "a", count: 2, properties }], [1, 3]))).toEqual([
      [[35, 195]],
    ]);
  });

  it("reads channels with no clock as a table", async () => {
    const names = ["frequency [Hz]", "mobility [mm/s/N]"].map((name) => ({ name, count: 2 }));
    expectClose((await load(tdmsSegment(names, [10, 11, 1, 2]))).sweeps[0].channels[0].re, [1e-3, 2e-3]);
  });

  it("names the segment that is cut short or claims too much", async () => {
    const good = tdmsSegment(channels, [1, 2, 3, 4]);
    expect(await refusal(load(Buffer.concat([good, good.subarray(0, -5)])))).toMatch(
      /segment 2: is truncated/,
    );
    expect(await refusal(load(tdmsSegment([{ name: "a", count: 2 ** 50 }], [1, 2])))).toMatch(
      /segment 1: .*declare/,
    );
  });
});

describe("LabVIEW text", () => {
  const rows = ["\t1,5\t1", "\t2,5\t0\tknock", "\t3,5\t0"];

  it("trusts the rows over the header, joins segments that carry on, and parts those that start again", async () => {
    const { recordings } = await load(lvm(lvmSegment(0, rows), lvmSegment(0.003, rows), lvmSegment(0, rows)));
    expect(recordings.map(({ signals }) => [...signals[0].values])).toEqual([
      [1.5, 2.5, 3.5, 1.5, 2.5, 3.5],
      [1.5, 2.5, 3.5],
    ]);
    expect(recordings[0]).toMatchObject({
      sampleRateHz: 1000,
      signals: [{ name: "Hammer" }, { values: { 0: 9.80665 } }],
    });
  });

  it("takes the times from the X column where the header does not fit them", async () => {
    const [recording] = (await load(lvm(lvmSegment(0, ["1\t1\t1", "1,5\t2\t2", "2\t3\t3"])))).recordings;
    expect([recording.startSeconds, recording.sampleRateHz]).toEqual([1, 2]);
  });

  it.each([
    [lvm(lvmSegment(0, ["\t1\t1", "\t2\tx"])), ':15: column "Tip": expected a finite number'],
    [lvm(lvmSegment(0, [...rows, "\t4"])), ":17: "],
    [lvm(lvmSegment(0, [])), "segment 1: truncated"],
    [lvm().slice(0, 40), "truncated"],
  ])("names a fault %#", async (text, cause) => {
    expect(await refusal(load(text))).toContain(cause);
  });
});
