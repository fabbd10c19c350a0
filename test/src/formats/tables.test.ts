import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { expectClose, load, refusal } from "../../support/measurement-files.js";

const HZ = [130.5, 131.25, 132, 132.75, 133.5];
const RE = [0.0011, 0.0042, 0.0095, 0.0038, 0.0009];
const IM = [0.0031, 0.0047, -0.0002, -0.0051, -0.0028];
const SIZE = RE.map((re, i) => Math.hypot(re, IM[i]));
const ANGLE = RE.map((re, i) => Math.atan2(IM[i], re));
const degrees = (i: number) => (ANGLE[i] * 180) / Math.PI;

const table = (header: string, row: (i: number) => unknown[], separator = ",") =>
  [header, ...HZ.map((_, i) => row(i).join(separator)), ""].join("\n");
const plain = (i: number) => [HZ[i], 0.5, RE[i], IM[i]];
const HEADER = "frequency [Hz],force [N],velocity re [m/s],velocity im [m/s]";
const CLEAN = table(HEADER, plain);
const turned = (i: number) => [HZ[i], 0.5, 30, SIZE[i], degrees(i) + 30];

describe("one sweep, as people save it", () => {
  it.each(
    Object.entries({
      clean: CLEAN,
      "semicolons and decimal commas": CLEAN.replaceAll(",", ";").replaceAll(".", ","),
      "quoted decimal commas": table(HEADER, (i) => plain(i).map((v) => `"${String(v).replace(".", ",")}"`)),
      "spaces and decimal commas": table(HEADER.replaceAll(",", " "), plain, " ").replaceAll(".", ","),
      "UTF-16 with tabs": Buffer.from(
        `\ufeff${CLEAN.replaceAll(",", "\t").replaceAll("\n", "\r\n")}`,
        "utf16le",
      ),
      "Windows-1252": Buffer.from(
        table("f [Hz];F [N];v [µm/s];phase [°]", (i) => [HZ[i], 0.5, SIZE[i] * 1e6, degrees(i)], ";"),
        "latin1",
      ),
      "titles, blank rows and a total": `Test 4, bench B\nTime;10:15\nStart frequency,130\n\n${CLEAN.replace("\n132,", "\n,,,\n132,")}Total,2.5,1,1`,
      capitals: CLEAN.toUpperCase(),
      "units on a second row": table("Frequency,Force,Real,Imaginary\nkHz,mN,mm/s,mm/s", (i) => [
        HZ[i] / 1e3,
        500,
        RE[i] * 1e3,
        IM[i] * 1e3,
      ]),
      "three header rows": table("Frequency,Force,Velocity,\n,,Re,Im\n[Hz],[N],[m/s],[m/s]", plain),
      "a header as a comment": table(
        "# made by a script\n# freq_Hz force_N vel_re_m_s vel_im_m_s",
        plain,
        " ",
      ),
      "aligned columns": table(
        "sweep    frequency [Hz]   force [N]   re [m/s]   im [m/s]",
        (i) => ["low level", ...plain(i)],
        "    ",
      ),
      markdown: table(`|${HEADER.replaceAll(",", "|")}|\n|-|-|-|-|`, (i) => ["", ...plain(i), ""], "|"),
      "dB and radians": table("omega (rad/s),force (N),level (dB re 1 µm/s),phase (rad)", (i) => [
        2 * Math.PI * HZ[i],
        0.5,
        20 * Math.log10(SIZE[i] * 1e6),
        ANGLE[i],
      ]),
      "a phase lag": table("f [Hz],F [N],velocity [m/s],phase lag [deg]", (i) => [
        HZ[i],
        0.5,
        SIZE[i],
        -degrees(i),
      ]),
      "a force with a phase": table("f [Hz],force [N],force phase [deg],velocity [m/s],phase [deg]", turned),
      "two columns named phase": table("f [Hz],force [N],phase [deg],velocity [m/s],phase [deg]", turned),
      "mobility beside its force": table("f [Hz],F [N],mobility re [(m/s)/N],mobility im [(m/s)/N]", (i) => [
        HZ[i],
        0.5,
        2 * RE[i],
        2 * IM[i],
      ]),
      "both forms": table(`${HEADER},velocity magnitude [m/s],velocity phase [deg]`, (i) => [
        ...plain(i),
        1,
        2,
      ]),
      "complex cells": table("f [Hz],F [N],velocity [m/s]", (i) => [
        HZ[i],
        0.5,
        `${RE[i]}${IM[i] < 0 ? "" : "+"}${IM[i]}i`,
      ]),
      "the force in a title": `Force: 500 mN\n${table("f [Hz],re [m/s],im [m/s]", (i) => [HZ[i], RE[i], IM[i]])}`,
      "columns of no interest": table(`date,time [s],${HEADER},drive [V],note`, (i) => [
        "2024-01-02",
        i,
        ...plain(i),
        3,
        "ok",
      ]),
      "files joined end to end": CLEAN.replace("\n132,", `\n${HEADER}\n132,`),
    }),
  )("%s", async (_, content) => {
    const { sweeps } = await load(content);
    expect(sweeps).toHaveLength(1);
    const [{ quantity, frequencyHz, forceN, channels, forceUnknown, magnitudeOnly }] = sweeps;
    expect([quantity, channels.length, forceUnknown, magnitudeOnly]).toEqual([
      "velocity",
      1,
      undefined,
      undefined,
    ]);
    expectClose([...frequencyHz, ...forceN], [...HZ, ...HZ.map(() => 0.5)]);
    expectClose([...channels[0].re, ...channels[0].im], [...RE, ...IM]);
  });

  it("gives back any finite numbers exactly, whatever the separator and decimal mark", async () => {
    const number = fc.double({ min: -1e30, max: 1e30, noNaN: true }).map((value) => value + 0);
    const dialect = fc.constantFrom([",", "."], [";", ","], ["\t", ","], ["\t", "."], [" ", "."], ["|", "."]);
    const property = fc.asyncProperty(
      fc.array(number, { minLength: 5, maxLength: 5 }),
      dialect,
      async (values, [separator, mark]) => {
        const text = table(HEADER.replaceAll(",", separator), (i) => [HZ[i], 0.5, values[i], 0], separator);
        expect([...(await load(text.replaceAll(".", mark))).sweeps[0].channels[0].re]).toEqual(values);
      },
    );
    await fc.assert(property, { seed: 5, numRuns: 60 });
  });
});

describe("what a table holds", () => {
  it("has a channel per blade column, in the order of the blades", async () => {
    const text = table(",,Blade 2,,Blade 1,\nf [Hz],F [N],re [g],im [g],re [g],im [g]", (i) => [
      HZ[i],
      1,
      2,
      0,
      1,
      0,
    ]);
    const [sweep] = (await load(text)).sweeps;
    expect(sweep.quantity).toBe("acceleration");
    expect(sweep.channels.map(({ name, re }) => [name, re[0]])).toEqual([
      ["blade-1", 9.80665],
      ["blade-2", 2 * 9.80665],
    ]);
  });

  it("sorts a long table by conditions and blades, counted from 1", async () => {
    const rows = [5, 15].flatMap((kg) =>
      HZ.flatMap((hz) => [0, 1].map((blade) => [-2, kg, blade, hz, 1, blade + 1])),
    );
    const { sweeps, notes } = await load(
      ["EO,dead weight [kg],blade,f [Hz],F [N],amplitude [m]", ...rows].join("\n"),
    );
    expect(sweeps.map(({ conditions }) => conditions)).toEqual(
      [5, 15].map((deadWeightKg) => ({ engineOrder: -2, deadWeightKg })),
    );
    expect(sweeps[1].channels.map(({ name, re }) => [name, re[4]])).toEqual([
      ["blade-1", 1],
      ["blade-2", 2],
    ]);
    expect(notes.join()).toContain("counted from 0");
  });

  it.for([
    ["dampers", "out", "in"],
    ["Dampers", "No", "yes"],
    ["dampers [-]", "without", "with"],
    ["damper", "off", "on"],
    ["dampers", "FALSE", "TRUE"],
    ["condition dampers", "0", "in"],
  ])("takes a column %s of %s and %s, and the mounting, as conditions", async ([header, out, fitted]) => {
    const rows = [out, fitted].flatMap((dampers) => HZ.map((hz) => [dampers, 2, hz, 1, 1]));
    const { sweeps } = await load([`${header},mounting,f [Hz],F [N],amplitude [m]`, ...rows].join("\n"));
    expect(sweeps.map(({ conditions }) => conditions)).toEqual(
      [0, 1].map((dampers) => ({ dampers, mounting: 2 })),
    );
  });

  it("reads the dampers from a title row, and refuses a state that it does not know", async () => {
    const rows = HZ.map((hz) => [hz, 1, 1]);
    const { sweeps } = await load(["Dampers: out", "f [Hz],F [N],amplitude [m]", ...rows].join("\n"));
    expect(sweeps[0].conditions).toEqual({ dampers: 0 });
    const loose = [
      "dampers,f [Hz],F [N],amplitude [m]",
      ...rows.map((row, i) => [i ? "loose" : "out", ...row]),
    ];
    await expect(load(loose.join("\n"))).rejects.toThrow('expected "in" or "out", found "loose"');
  });

  it("keeps the direction of a title row's place, which begins like a number", async () => {
    const rows = HZ.map((hz) => [hz, 1, 1]);
    const { sweeps } = await load(["Driven at: 7+Z", "f [Hz],F [N],amplitude [m]", ...rows].join("\n"));
    expect(sweeps[0].reference).toEqual({ node: 7, direction: "+Z" });
  });

  it("says so where the dampers or the mounting are only described", async () => {
    const rows = HZ.map((hz, i) => [i ? "wedge" : "none", hz, 1, 1]);
    const header = "dampers,f [Hz],F [N],amplitude [m]";
    const { sweeps, notes } = await load(["Mounting: B", header, ...rows].join("\n"));
    expect(sweeps[0].conditions).toEqual({});
    expect(notes.join()).toContain('"Mounting" is not used: it holds "B", and not a number');
    expect(notes.join()).toContain('"dampers" is not used: it holds "none", "wedge", and not "in" or "out"');
    const numbered = await load(["Mounting: 2", "Dampers: 0", header, ...rows].join("\n"));
    expect(numbered.sweeps[0].conditions).toEqual({ mounting: 2, dampers: 0 });
  });

  it("parts unnamed sweeps by force level and direction, and keeps the order measured", async () => {
    const rows = [
      ...HZ.map((hz) => [hz, 0.1, 1]),
      ...HZ.map((hz) => [hz, 1, 2]),
      ...HZ.toReversed().map((hz) => [hz, 1, 3]),
    ];
    const { sweeps } = await load(["f [Hz],F [N],envelope [m/s]", ...rows].join("\n"));
    expect(sweeps.map(({ name }) => name)).toEqual(["data, 0.1 N", "data, 1 N", "data, 1 N down"]);
    expect([...sweeps[2].frequencyHz]).toEqual(HZ.toReversed());
    expect(sweeps[2]).toMatchObject({ magnitudeOnly: true, channels: [{ name: "envelope" }] });
  });

  it.each([
    [
      "alternate by row",
      ["f [Hz],F [N],v [m/s]", ...HZ.flatMap((hz) => [`${hz},0.1,1`, `${hz},1,2`])].join("\n"),
    ],
    ["head the columns", table("f [Hz],0.1 N [m/s],1 N [m/s]", (i) => [HZ[i], 1, 2])],
    [
      "stand side by side",
      `${table("f [Hz],F [N],v [m/s],,f [Hz],F [N],v [m/s]", (i) => [HZ[i], 0.1, 1, "", HZ[i], 1, 2])},,,,140,1,2`,
    ],
    [
      "are named once",
      [
        "sweep,f [Hz],F [N],v [m/s]",
        ...[0.1, 1].flatMap((F, n) => HZ.map((hz, i) => [i ? "" : `s${n}`, hz, F, n + 1])),
      ].join("\n"),
    ],
  ])("finds force levels that %s", async (_, text) => {
    const { sweeps } = await load(text);
    expect(sweeps.map(({ forceN, channels }) => [forceN[4], channels.length, channels[0].re[4]])).toEqual([
      [0.1, 1, 1],
      [1, 1, 2],
    ]);
  });

  it.each([
    ["f [Hz],F [N],velocity in-phase [m/s],velocity quadrature [m/s]", ",", [0, 4]],
    [
      "Frequenz [Hz];Kraft [N];Geschwindigkeit Realteil [m/s];Geschwindigkeit Imaginärteil [m/s]",
      ";",
      [0, 4],
    ],
    ["Fréquence [Hz];Force [N];Partie réelle [m/s];Partie imaginaire [m/s]", ";", [0, 4]],
    ["Frequenza [Hz];Forza [N];Ampiezza [m/s];Fase [gradi]", ";", [4, 90]],
    ["f [Hz],F [N],R [m/s],theta [deg]", ",", [4, 90]],
    ["f [Hz],F [N],|v| [m/s],∠v [deg]", ",", [4, 90]],
    ["f [Hz]:F [N]:re [m/s]:im [m/s]", ":", [0, 4]],
    ["f [Hz],F [N],re [m/s],im [m/s]", ",", ["0 m/s", "4m/s"]],
  ])("finds one complex response under %s", async (header, separator, cells) => {
    const rows = HZ.map((hz) => [hz, 2, ...cells].join(separator));
    const [{ channels }] = (await load([header, ...rows].join("\n"))).sweeps;
    expect(channels).toMatchObject([{ re: { 0: expect.closeTo(0) }, im: { 0: expect.closeTo(4) } }]);
  });

  it("says how it read MN, which capitals make ambiguous", async () => {
    const { sweeps, notes } = await load(table("F [HZ],FORCE [MN],V [MM/S]", (i) => [HZ[i], 500, 1]));
    expect([sweeps[0].forceN[0], sweeps[0].channels[0].re[0]]).toEqual([0.5, 1e-3]);
    expect(notes.join()).toContain("read as millinewtons");
  });

  it("tells a ratio, a response with no force, and a power apart", async () => {
    const of = (header: string, value: number) => table(`f [Hz],${header}`, (i) => [HZ[i], value]);
    expect((await load(of("mobility [dB]", -20))).sweeps[0]).toMatchObject({
      forceUnknown: true,
      channels: [{ re: { 0: 0.1 } }],
    });
    expect((await load(of("v [mm/s]", 2))).spectra[0]).toMatchObject({
      kind: "amplitude",
      channels: [{ re: { 0: 0.002 } }],
    });
    expect((await load(of("v [mm/s]", 2), { forceN: 3 })).sweeps[0].forceN[0]).toBe(3);
    expect((await load(of("PSD [dB re 1 (m/s)²/Hz]", -20))).spectra[0]).toMatchObject({
      kind: "power",
      channels: [{ re: { 0: 0.01 } }],
    });
  });

  it("leaves a gap for an empty cell, and says so", async () => {
    const { sweeps, notes } = await load(
      table("f [Hz],F [N],blade 1 [m],blade 2 [m]", (i) => [HZ[i], 1, 1, i === 2 ? "" : 2]),
    );
    expect([...sweeps[0].channels[1].re]).toEqual([2, 2, NaN, 2, 2]);
    expect(notes.join()).toContain("first at line 4");
  });

  it("keeps response over force where each blade had its own force", async () => {
    const rows = [1, 2].flatMap((blade) => HZ.map((hz) => ["a", blade, hz, blade, 6]));
    const { sweeps, notes } = await load(["sweep,blade,f [Hz],F [N],v [m/s]", ...rows].join("\n"));
    expect(sweeps[0].channels.map(({ re }) => re[0] / sweeps[0].forceN[0])).toEqual([6, 3]);
    expect(notes.join()).toContain("force differs");
  });

  it("reads time signals", async () => {
    const [recording] = (
      await load(table("time [ms],hammer [N],tip [g],trigger [V]", (i) => [10 + i / 2, i, -1, 5]))
    ).recordings;
    expectClose([recording.startSeconds, recording.sampleRateHz], [0.01, 2000]);
    expect(recording.signals.map(({ name, quantity, values }) => [name, quantity, values[1]])).toEqual([
      ["hammer", "force", 1],
      ["tip", "acceleration", -9.80665],
      ["trigger", "other", 5],
    ]);
  });

  it.each([
    "nodal diameter,contacts,frequency [Hz]\n2,Free,132.4\n2,stuck,145.8",
    "ND;free [kHz];stuck [Hz]\n2;0,1324;145,8\n3;;",
  ])("reads natural frequencies", async (text) => {
    const rows = (await load(text)).naturalFrequencies;
    expect(rows.map((row) => [row.nodalDiameter, row.contacts])).toEqual([
      [2, "free"],
      [2, "stuck"],
    ]);
    expectClose(
      rows.map((row) => row.frequencyHz),
      [132.4, 145.8],
    );
  });
});

describe("what a table does not say", () => {
  const unnamed = table("x,drive,a,b", (i) => [HZ[i], 0.5, RE[i] * 40, -IM[i] * 40]);

  it("is listed with the mapping to add", async () => {
    const message = await refusal(load(unnamed));
    expect(message).toContain('"x" (5 values, 130.5 … 133.5), "drive"');
    expect(message).toContain('--column "x=frequency [Hz]"');
    expect(message).toContain('mapping: { columns: { "x": "frequency [Hz]"');
  });

  it("is given by a mapping, by name or position", async () => {
    const columns = { x: "frequency [Hz]", 2: "force [N]", a: "velocity re [m/s]", B: "velocity im [m/s]" };
    const mapping = {
      columns,
      scale: { a: 0.025 },
      conjugate: true,
      channel: "tip",
      conditions: { engineOrder: 2 },
    };
    const [sweep] = (await load(unnamed, mapping)).sweeps;
    expect(sweep).toMatchObject({ conditions: { engineOrder: 2 }, channels: [{ name: "tip" }] });
    expectClose([...sweep.channels[0].re, ...sweep.channels[0].im], [...RE, ...IM]);
  });

  it("takes one pattern for many columns, and a table with no header", async () => {
    const blades = await load(
      table("f [Hz],F [N],B1,B2", (i) => [HZ[i], 1, 1, 2]),
      { columns: { "B*": "[mm/s]" }, rename: { "B*": "blade-*" } },
    );
    expect(blades.sweeps[0].channels.map(({ name, re }) => [name, re[0]])).toEqual([
      ["blade-1", 1e-3],
      ["blade-2", 2e-3],
    ]);
    const bare = await load("1\n2\n3\n", { columns: { 1: "velocity [m/s]" }, sampleRateHz: 100 });
    expect(bare.recordings[0]).toMatchObject({
      sampleRateHz: 100,
      signals: [{ quantity: "velocity", values: { 2: 3 } }],
    });
  });

  it("does not guess whether 1,250 is a thousand", async () => {
    const text = "f [Hz]\tF [N]\tv [m/s]\n1,250\t1\t2\n1,251\t1\t3\n";
    expect(await refusal(load(text))).toMatch(
      /:2: column "f \[Hz\]": "1,250" may be 1.25 or 1250.*--decimal/,
    );
    expect((await load(text, { decimal: "comma" })).sweeps[0].frequencyHz[0]).toBe(1.25);
    expect((await load(text, { decimal: "point" })).sweeps[0].frequencyHz[0]).toBe(1250);
    expect((await load(`${text}1,251.5\t1\t2\n`)).sweeps[0].frequencyHz[0]).toBe(1250);
  });

  it("reports a key of the mapping that found nothing", async () => {
    expect((await load(CLEAN, { columns: { phse: "phase [deg]" } })).notes.join()).toContain('"phse"');
    expect(await refusal(load(CLEAN, { scale: { velocty: 2 } }))).toContain('no column "velocty"');
  });

  it.each([
    [CLEAN.replace("0.0042", "Inf"), ':3: column "velocity re [m/s]": expected a finite number, found "Inf"'],
    [CLEAN.replace("0.0042", "1e999"), ":3: column"],
    [CLEAN.replace("0.0042", "1e308"), "point 2 cannot be 1e+308"],
    [CLEAN.replace("130.5", "oops"), ':2: column "frequency [Hz]": expected a finite number, found "oops"'],
    [CLEAN.replace("0.0042", ""), ':3: column "velocity re [m/s]": has no value'],
    [CLEAN.replace("132,0.5", "132,0"), ':4: column "force [N]": a force must be above 0'],
    [CLEAN.replace("132,0.5", "132,-0.5"), ':4: column "force [N]"'],
    [CLEAN.replace("132,", "-132,"), "a frequency cannot be -132"],
    [CLEAN.slice(0, -9), ":6: has 3 fields where the table has 4"],
    [CLEAN.replaceAll(".", ","), "a decimal comma"],
    [CLEAN.replace("132,", '"132,'), "a quote is opened"],
    [CLEAN.replaceAll(" [m/s]", ""), '"velocity re" has no unit'],
    [CLEAN.replaceAll("m/s", "knots"), 'the unit "knots"'],
    [CLEAN.replaceAll("m/s", "m"), 'cannot be in "m"'],
    [CLEAN.replace(" [N]", ""), '"force" has no unit'],
    [CLEAN.replace(" [Hz]", ""), '"frequency" has no unit'],
    [table("f [Hz],velocity re [m/s]", (i) => [HZ[i], 1]), "no imaginary part"],
    [table("f [Hz],v [m/s],phase", (i) => [HZ[i], 1, 1]), "deg or rad"],
    [table("f [Hz],v [m/s]", (i) => [HZ[i], -3]), "a magnitude cannot be -3"],
    [table("time [s],v [m/s]", (i) => [i === 4 ? 9 : i, 1]), "even steps"],
    ["nodal diameter,contacts,frequency [Hz]\n2,glued,1", ':2: column "contacts": expected free or stuck'],
    [`${HEADER}\n${"1,".repeat(20_001)}`, ":2: has more than the limit of 20000 columns"],
    [`${HEADER}\n${"1".repeat(1e6 + 1)}`, ":2: is longer than the limit of 1,000,000 characters"],
    ["[1 ".repeat(100_000), "holds no table"],
    [`${HEADER}\n`, "no rows of data"],
    ["Dear colleague,\nthe data follow.", "holds no table"],
  ])("refuses bad input %#", async (text, cause) => {
    expect(await refusal(load(text))).toContain(cause);
  });
});
