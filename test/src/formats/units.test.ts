import { describe, expect, it } from "vitest";
import { containsName, matchPattern } from "../../../src/formats/names.js";
import { parseHeader } from "../../../src/formats/table/header.js";
import { parseUnit } from "../../../src/formats/units.js";

describe("units", () => {
  it.each([
    ["µm", "displacement", 1e-6, ""],
    ["mil pk-pk", "displacement", 1.27e-5, ""],
    ["MM/S", "velocity", 1e-3, ""],
    ["ms^-1", "velocity", 1, ""],
    ["mm/s rms", "velocity", Math.SQRT2 * 1e-3, ""],
    ["in/s", "velocity", 0.0254, ""],
    ["m s⁻²", "acceleration", 1, ""],
    ["m/s/s", "acceleration", 1, ""],
    ["g", "acceleration", 9.80665, ""],
    ["mg", "acceleration", 9.80665e-3, ""],
    ["kN", "force", 1e3, ""],
    ["(mm/s)/mN", "velocity", 1, "per force"],
    ["m/s / N", "velocity", 1, "per force"],
    ["m/Ns", "velocity", 1, "per force"],
    ["m/(N·s²)", "acceleration", 1, "per force"],
    ["(1/N)*(m/s²)", "acceleration", 1, "per force"],
    ["1/kg", "acceleration", 1, "per force"],
    ["g/lbf", "acceleration", 1 / 0.45359237, "per force"],
    ["g²/Hz", "acceleration", 9.80665 ** 2, "power"],
    ["(mm/s)^2", "velocity", 1e-6, "power"],
    ["m2/s2/Hz", "velocity", 1, "power"],
    ["m/s/√Hz", "velocity", 1, ""],
    ["ms", "time", 1e-3, ""],
    ["KHZ", "frequency", 1e3, ""],
    ["rad/s", "frequency", 1 / (2 * Math.PI), ""],
    ["°", "angle", Math.PI / 180, ""],
    ["(m/s)/V", "other", 1, ""],
  ])("%s is %s", (text, measures, factor, form) => {
    const unit = parseUnit(text)!;
    expect([unit.measures, unit.perForce ? "per force" : unit.power ? "power" : ""]).toEqual([
      measures,
      form,
    ]);
    expect(unit.factor / factor).toBeCloseTo(1, 12);
  });

  it.each(["N/m", "Nm", "furlong", "m/", "(m/s", "", "m/s³"])("%j is not taken for a response", (text) => {
    expect(parseUnit(text)).toBeUndefined();
  });

  it.each([
    ["dB re 1 m/s", 1, "m/s"],
    ["dB ref. 1e-9 m/s", 1e-9, "m/s"],
    ["0 dB = 1 m/s / N", 1, "m/s / N"],
    ["dB (re 1 (m/s)/N)", 1, "(m/s)/N"],
    ["dB(m/N)", 1, "m/N"],
    ["dB re 1/kg", 1, "1/kg"],
    ["dB", 1, ""],
  ])("%s is a level", (text, reference, unit) => {
    expect(parseUnit(text)?.decibels).toEqual({ reference, unit });
  });
});

describe("headers", () => {
  it.each([
    ["Blade 03 Real (mm/s)", { channel: "blade-3", part: "re", unitText: "mm/s" }],
    ["blade7_im [m]", { channel: "blade-7", part: "im" }],
    ["drive-point velocity re [m/s]", { channel: "drive-point", named: "velocity" }],
    ["vel_mm_s", { named: "velocity", unitText: "mm/s" }],
    ["frequencyHz", { named: "frequency", unitText: "Hz" }],
    ["phase in deg", { part: "phase", unitText: "deg" }],
    ["Force / mN", { named: "force", unitText: "mN" }],
    ["Re(H) ((m/s)/N)", { part: "re", channel: "", unitText: "(m/s)/N" }],
    ["Im(v)", { part: "im", unitText: "" }],
    ["sensor_m", { channel: "sensor_m", unitText: "" }],
  ])("%s", (text, meaning) => {
    expect(parseHeader(text)).toMatchObject(meaning);
  });
});

describe("names", () => {
  it("selects without regard to case and punctuation, but takes numbers whole", () => {
    expect(containsName("response-controlled-1", "ResponseControl")).toBe(true);
    expect(containsName("sweep 10", "sweep 1")).toBe(false);
    expect(containsName("EO 2, 0.1 N", "1 N")).toBe(false);
  });

  it("carries over what a star stands for", () => {
    expect([
      matchPattern("point-*", "Point-12"),
      matchPattern("a*b*c", "a1b2c"),
      matchPattern("ab*ba", "aba"),
    ]).toEqual(["12", "1", undefined]);
  });
});
