import { rootMeanSquare } from "../../../src/numerics/statistics.js";
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { backbonesOf } from "../../../pipelines/measurements/backbones.js";
import { loadMeasurements } from "../../../pipelines/measurements/load.js";
import { noMeasurements } from "../../../src/formats/measurements.js";
import { withRecordingsAnalysed } from "../../../src/identify/from-recordings.js";
import { expectClose, load, refusal } from "../../support/measurement-files.js";
import { sharedFile } from "../../support/outside.js";
import { noisy, recording, SAMPLE_RATE, simulate } from "../../support/recordings.js";
import { relativeError } from "../../support/sweeps.js";

const OMEGA = 2 * Math.PI * 100;

async function read(...args: Parameters<typeof load>) {
  const found = withRecordingsAnalysed(await load(...args));
  const { backbones, notes } = backbonesOf(found);
  return { backbones, notes: [...found.notes, ...notes].join("\n") };
}
const record = (values: Float64Array, header = "tip [m/s]") =>
  `time [s],${header}\n${Array.from(values, (value, i) => `${i / SAMPLE_RATE},${value}\n`).join("")}`;
const decay = (seconds: number, oscillator: Parameters<typeof simulate>[2] = {}) =>
  simulate(() => 0, seconds, { startVelocity: 1, ...oscillator }).velocity;

describe("a decay", () => {
  it("with a frequency that moves by a tenth follows the averaged equations", async () => {
    const [cubic, drag] = [5e10, 3];
    const velocity = decay(4, { zeta: 0.002, extra: (x, v) => cubic * x ** 3 + drag * v * Math.abs(v) });
    const { backbones } = await read(record(noisy(velocity, 1e-5), "tip velocity [m/s]"), {
      conditions: { deadWeightKg: 5 },
    });
    expect(backbones).toMatchObject([
      { channel: "tip", origin: "recording", conditions: { deadWeightKg: 5 } },
    ]);
    const [{ displacement, frequencyHz }] = backbones;
    expect(frequencyHz.at(-1)).toBeGreaterThan(105);
    displacement.forEach((a, k) =>
      expect(
        relativeError(frequencyHz[k], 100 * Math.sqrt(1 + (0.75 * cubic * a * a) / OMEGA ** 2)),
      ).toBeLessThan(2e-3),
    );
  });

  it("that friction cuts short has its points where the friction acts", async () => {
    const [stiffness, slip, step] = [0.1 * OMEGA ** 2, 20, 1 / (40 * SAMPLE_RATE)];
    let [x, v, friction] = [0, 4, 0];
    const velocity = new Float64Array(3 * SAMPLE_RATE).map(() => {
      for (let k = 0; k < 40; k++) {
        v -= step * (OMEGA ** 2 * x + 0.004 * OMEGA * v + friction);
        x += step * v;
        friction = Math.max(-slip, Math.min(friction + stiffness * step * v, slip));
      }
      return v;
    });
    const [{ displacement, frequencyHz, zeta }] = (await read(record(noisy(velocity, 3e-4)))).backbones;
    const slipping = [...displacement.keys()].filter((k) => displacement[k] > (2 * slip) / stiffness);
    expect(slipping.length).toBeGreaterThan(3);
    for (const k of slipping) {
      // The first harmonic of a Jenkins element.
      const share = slip / (stiffness * displacement[k]);
      const angle = Math.acos(1 - 2 * share);
      const squared = OMEGA ** 2 + (stiffness * (angle - Math.sin(2 * angle) / 2)) / Math.PI;
      const loss = 0.004 * OMEGA * Math.sqrt(squared) + (4 * stiffness * share * (1 - share)) / Math.PI;
      expect(relativeError(frequencyHz[k], Math.sqrt(squared) / (2 * Math.PI))).toBeLessThan(2e-3);
      expect(relativeError(zeta[k], loss / (2 * squared))).toBeLessThan(0.05);
    }
  });

  it("that is heavily damped gives the natural frequency", async () => {
    const [{ frequencyHz, zeta }] = (await read(record(decay(0.5, { zeta: 0.04 })))).backbones;
    expectClose(
      frequencyHz,
      frequencyHz.map(() => 100),
      1e-4,
    );
    expectClose(
      zeta,
      zeta.map(() => 0.04),
      2e-3,
    );
  });

  it("has standard errors as large as its true scatter", () => {
    const clean = decay(3, { zeta: 0.002 });
    const all = Array.from({ length: 12 }, (_, seed) => {
      const recordings = [recording({ velocity: noisy(clean, 0.003, seed + 1) })];
      return backbonesOf({
        ...withRecordingsAnalysed({ ...noMeasurements(), recordings }),
        ringDowns: [],
        backbones: [],
      }).backbones[0];
    });
    const scores = [
      all.flatMap(({ zeta, zetaError }) => Array.from(zeta, (value, k) => (value - 0.002) / zetaError![k])),
      all.flatMap(({ frequencyHz, frequencyErrorHz }) =>
        Array.from(frequencyHz, (value, k) => (value - 100) / frequencyErrorHz![k]),
      ),
    ];
    for (const own of scores) expect(Math.abs(rootMeanSquare(Float64Array.from(own)) - 1)).toBeLessThan(0.25);
  });

  it("that is clipped is followed from where it no longer is", async () => {
    const { backbones, notes } = await read(record(decay(2).map((v) => Math.max(-0.5, Math.min(v, 0.5)))));
    expect(notes).toContain("tip is clipped until 0.1");
    expectClose(
      backbones[0].zeta,
      backbones[0].zeta.map(() => 0.01),
      0.01,
    );
  });

  const other = decay(4, { hz: 100.8, zeta: 0.002 });
  it.each([
    ["too few samples", record(decay(0.05)), /too few to analyse/],
    ["too few cycles", record(decay(0.5, { hz: 15, zeta: 0.05 })), /too few cycles.*record for longer/],
    ["no fall", record(decay(1, { zeta: 1e-5 })), /does not die away/],
    ["noise", record(noisy(decay(1), 0.25)), /sinks into the noise|does not die away/],
    ["beats", record(decay(4, { zeta: 0.002 }).map((v, i) => v + 0.6 * other[i])), /beats.*cut the drive/],
    ["volts", record(decay(1), "tip [V]"), /amplitude is unknown/],
  ])("with %s gives the cause", async (_, file, cause) => {
    expect(await read(file)).toEqual({ backbones: [], notes: expect.stringMatching(cause) });
  });

  it("of the bolted beam gives its first mode first, within 0.02 Hz and 10 % in ζ", async (context) => {
    const { ringdown } = JSON.parse(readFileSync(sharedFile(context, "data/expected.json"), "utf8"))[
      "brb/HammerImpact.mat"
    ];
    const { backbones } = backbonesOf(
      withRecordingsAnalysed(await loadMeasurements([sharedFile(context, "data/brb/HammerImpact.mat")])),
    );
    expect(backbones[0].frequencyHz[0]).toBeCloseTo(80.6, 1);
    const { displacement, frequencyHz, zeta } = backbones.find(({ channel }) => channel === "acc3")!;
    for (const window of ringdown) {
      const metres = window.mean_envelope / (2 * Math.PI * window.f) ** 2;
      const k = displacement.findIndex((value) => value > metres);
      const share = Math.log(metres / displacement[k - 1]) / Math.log(displacement[k] / displacement[k - 1]);
      const at = (values: Float64Array) => values[k - 1] + share * (values[k] - values[k - 1]);
      expect(Math.abs(at(frequencyHz) - window.f)).toBeLessThan(0.02);
      expect(relativeError(at(zeta), window.zeta)).toBeLessThan(0.1);
    }
  });
});

describe("a table", () => {
  it.each([
    "amplitude [µm],frequency [Hz],damping ratio [%]\n20,99,2\n10,100,1",
    "Frequency [Hz];Zeta;Displacement [mm]\n100;0,01;0,01\n99;0,02;0,02",
    `velocity [m/s],f [Hz],Q\n${1e-5 * OMEGA},100,50\n${2e-5 * 0.99 * OMEGA},99,25`,
    "amplitude [m],frequency [Hz],loss factor\n1e-5,100,0.02\n2e-5,99,0.04",
  ])("gives the same backbone however it is written %#", async (text) => {
    const [backbone] = (await read(text, { channel: "tip" })).backbones;
    expect(backbone).toMatchObject({ channel: "tip", origin: "table" });
    expectClose(backbone.displacement, [1e-5, 2e-5]);
    expectClose([...backbone.frequencyHz, ...backbone.zeta], [100, 99, 0.01, 0.02]);
  });

  it("keeps the scatter that it states", async () => {
    const [{ frequencyErrorHz, zetaError }] = (
      await read("amplitude [m],frequency [Hz],frequency std [Hz],Q,Q std\n1,100,0.2,50,5\n2,99,0.1,25,1")
    ).backbones;
    expectClose(frequencyErrorHz!, [0.2, 0.1]);
    expectClose(zetaError!, [0.001, 0.0008], 1e-3);
  });

  it("is parted by its conditions", async () => {
    const { backbones } = await read(
      "dead weight [kg],amplitude [m],frequency [Hz],zeta\n5,1,100,0.01\n9,1,101,0.01",
    );
    expect(backbones.map(({ conditions }) => conditions.deadWeightKg)).toEqual([5, 9]);
  });

  it.each([
    ["amplitude [m],frequency [Hz],damping\n1,100,0.5\n2,99,1.2", /:3: .*cannot be 1.2.*\[%\]/],
    ["amplitude,frequency [Hz],damping\n1,100,0.01\n2,99,0.01", /--column "amplitude=displacement \[m\]"/],
  ])("that is unclear is refused %#", async (text, cause) => {
    expect(await refusal(load(text))).toMatch(cause);
  });
});

it.each(["D [%]", "Modal damping [% crit]", "Dämpfung [%]"])(
  "a backbone's damping may be called %s",
  async (name) => {
    const { backbones } = await read(`amplitude [um],frequency [Hz],${name}\n1,100,2\n2,99,3\n`);
    expectClose(backbones[0].zeta, [0.02, 0.03]);
  },
);
