import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseModel } from "../../../src/model/model.js";
import { modes } from "../../../src/modes/modes.js";
import { predict } from "../../../src/solver/predict.js";
import { oscillator } from "../../support/models.js";
import { sharedFile } from "../../support/outside.js";
import { derivativeErrors, gap, ring, scattered, uniform } from "../../support/variations.js";

const band = (fromHz, toHz, count, force) => ({
  frequencyHz: Array.from({ length: count }, (_, i) => fromHz + ((toHz - fromHz) * i) / (count - 1)),
  forceN: Array(count).fill(force),
  // A multiple of the sectors, so that each is sampled at the same instants of its own cycle.
  samples: 120,
});

describe("a variation", () => {
  test("of the frequency and the force is a stiffer structure under a larger force", () => {
    const points = band(280, 360, 9, 10);
    const varied = predict(oscillator(), { ...points, variation: { frequency: 1.05, force: 1.2 } });
    const structure = {
      kind: "matrices",
      mass: [[0.35]],
      stiffness: [[1.2e6 * 1.05 ** 2]],
      damping: { modalRatio: 0.005 },
    };
    const stiffer = predict(oscillator({ structure }), band(280, 360, 9, 12));
    expect(stiffer.slipping).toContain(true);
    expect(gap(varied.channels, stiffer.channels)).toBeLessThan(1e-8);
    const [stuck] = modes(oscillator(), { contacts: "stuck", frequencyFactor: 1.05 });
    expect(stuck.frequencyHz).toBeCloseTo(Math.sqrt((1.2e6 * 1.05 ** 2 + 4.5e5) / 0.35) / (2 * Math.PI), 8);
  });

  test("of the higher modes moves the resonance of the third harmonic, as the closed form has it", () => {
    const [k, c, k3, factor] = [4e4, 4, 1e6, 1.02];
    const structure = { kind: "matrices", mass: [[1]], stiffness: [[k]], damping: { matrix: [[c]] } };
    const weak = oscillator({ structure, contacts: [{ law: "cubic", tangent: { 1: 1 }, k3 }] });
    const points = band(10, 11.5, 7, 1);
    const { channels } = predict(weak, { ...points, orders: [1, 3], variation: { higherModes: factor } });
    points.frequencyHz.forEach((hz, i) => {
      const [first, third] = channels.map(({ re, im }) => Math.hypot(re[i], im[i]));
      const omega = (3 * 2 * Math.PI * hz) / factor;
      expect((third * Math.hypot(k - omega ** 2, c * omega)) / ((k3 * first ** 3) / 4)).toBeCloseTo(1, 4);
    });
  });

  test("that is the same in every sector is a change of the parameters", () => {
    const points = band(138, 150, 7, 2);
    const every = (value) => Array(12).fill(value);
    const variation = {
      magnets: { re: every(1.1), im: every(0) },
      contacts: { kt: every(1.2), mu: every(0.9) },
    };
    const tuned = predict(ring(12), { ...band(138, 150, 7, 2.2), parameters: { kt: 3.6e5, mu: 0.135 } });
    const wheel = predict(ring(12), { ...points, variation, start: tuned.states });
    expect(wheel.states.length).toBe(12 * tuned.states.length);
    expect(wheel.slipping).toContain(true);
    expect(wheel.slipping).toEqual(tuned.slipping);
    expect(gap(wheel.channels, tuned.channels)).toBeLessThan(1e-7);
  });

  test("of the blades stiffens the spring between blade and disk, where the model names none", () => {
    const blades = scattered(12).blades;
    const deviations = blades.map((share) => Math.sqrt(1 + share) - 1);
    const bladeStiffness = [
      [760000, -760000],
      [-760000, 760000],
    ];
    const points = band(138, 150, 7, 2);
    const named = predict(ring(12, { mistuning: { deviations, bladeStiffness } }), points);
    expect(
      gap(predict(ring(12), { ...points, variation: { blades } }).channels, named.channels),
    ).toBeLessThan(1e-8);
  });

  test("of all blades is a stiffer spring between blade and disk, and leaves the wheel tuned", () => {
    const spring = 1.04 * 760000;
    const stiffness = [
      [4101311 - 760000 + spring, -spring],
      [-spring, spring],
    ];
    const points = band(138, 150, 7, 2);
    const [varied, named] = [
      predict(ring(12), { ...points, variation: { allBlades: 1.04 } }),
      predict(ring(12, { stiffness }), points),
    ];
    expect(varied.states.length).toBe(named.states.length);
    expect(gap(varied.channels, named.channels)).toBeLessThan(1e-8);
  });

  test("is refused where it cannot be applied", () => {
    const vary = (model, variation) => () => predict(model, { ...band(140, 141, 2, 1), variation });
    expect(vary(oscillator(), { blades: [0] })).toThrow("only on a cyclic structure");
    expect(vary(ring(12), { blades: [0, 0] })).toThrow("each of the 12 sectors");
    expect(vary(ring(12), { contacts: { zeta: Array(12).fill(2) } })).toThrow("laws alone");
    expect(vary(ring(12), { contacts: { kn: Array(12).fill(2) } })).toThrow('no parameter "kn"');
    expect(vary(ring(12), { frequency: 0 })).toThrow("above 0");
  });

  test.for([
    ["scattered", scattered(12), false],
    ["uniform", uniform(12), false],
    ["scattered and held", scattered(12), true],
  ])("has the derivatives of finite differences: %s", ([, variation, held]) => {
    const options = { ...band(141, 147, 3, 2), variation };
    if (held) options.held = { outputs: [0, 1, 2], amplitude: Float64Array.of(4e-5, 5e-5, 6e-5) };
    const { overall, bySector } = derivativeErrors(ring(12), options, 3);
    expect(overall).toBeLessThan(1e-5);
    expect(bySector).toBeLessThan(1e-5);
  });

  test("with the true flaws matches a ring that another program integrated in time, to its noise", (context) => {
    const read = (name) => readFileSync(sharedFile(context, `imperfect-rigs/all-1/${name}`), "utf8");
    const truth = JSON.parse(read("truth.json"));
    const rows = read("sweeps.csv")
      .trim()
      .split("\n")
      .slice(1)
      .map((line) => line.split(","));
    const sweeps = [...new Set(rows.map(([name]) => name))];
    const index = 3;
    const own = rows.filter(([name]) => name === sweeps[index]);
    const first = own.filter(([, channel]) => channel === "blade-1");
    const onePlus = (values) => values.map((value) => 1 + value);
    const { channels, slipping } = predict(parseModel(read("model.yaml")), {
      frequencyHz: first.map((row) => Number(row[4])),
      forceN: first.map((row) => Number(row[5])),
      parameters: { kt: truth.kt, mu: truth.mu, zeta: truth.zeta },
      variation: {
        force: truth.forceGain,
        frequency: truth.frequencyFactor * (1 + truth.driftPerSweep * (index - 2)),
        magnets: {
          re: onePlus(truth.magnetGains).map((gain, j) => gain * Math.cos(truth.magnetPhasesRad[j])),
          im: onePlus(truth.magnetGains).map((gain, j) => gain * Math.sin(truth.magnetPhasesRad[j])),
        },
        contacts: { kt: onePlus(truth.ktDeviations), mu: onePlus(truth.muDeviations) },
      },
    });
    const errors = channels.flatMap(({ name, re, im }) =>
      own
        .filter(([, channel]) => channel === name)
        .map(([, , , , hz, , velocityRe, velocityIm], i) => {
          const omega = 2 * Math.PI * hz;
          const angle = Math.atan2(im[i], re[i]) + Math.PI / 2 - omega * truth.delaySeconds;
          const speed = omega * Math.hypot(re[i], im[i]);
          return (
            Math.hypot(speed * Math.cos(angle) - velocityRe, speed * Math.sin(angle) - velocityIm) / speed
          );
        }),
    );
    expect(slipping).toContain(true);
    expect(errors.length).toBe(24 * 41);
    expect(Math.hypot(...errors) / Math.sqrt(2 * errors.length)).toBeLessThan(1.1 * truth.noise);
  });
});
