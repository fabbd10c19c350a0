import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { octorig, octorigJson, scratchFolder } from "../support/command.js";

const stored = "test/src/model/fixtures/model-v1.yaml";
const band = ["--from", "200", "--to", "400"];

test("a model of version 1 gives the frequency and static response of its stuck springs", async () => {
  // At one nodal diameter of four, the coupling cancels and the link is stretched by √2.
  const [disk, blade] = [4e6 + 5e4 + 1e4 + 4e4, 7.6e5 + 2 * 2e5 + 1e4 + 3e4 + 2e4];
  const [sum, product] = [disk / 0.5 + blade / 0.25, (disk * blade - 7.6e5 ** 2) / (0.5 * 0.25)];
  const { modes } = await octorigJson("modes", stored, "--contacts", "stuck", "--nodal-diameters", "1");
  expect(modes[0].nodalDiameter).toBe(1);
  expect(modes[0].frequencyHz).toBeCloseTo(Math.sqrt(sum / 2 - Math.sqrt(sum ** 2 / 4 - product)) / (2 * Math.PI), 8);
  const slow = ["--from", "0.01", "--to", "0.02", "--points", "2", "--force", "1e-6"];
  const { outputs, curves } = await octorigJson("solve", stored, ...slow);
  expect(outputs).toEqual(["blade-1", "blade-2", "blade-3", "blade-4"]);
  expect((curves[0].points[0].im[0] * (blade - 7.6e5 ** 2 / disk)) / 1e-6).toBeCloseTo(1, 3);
});

test("solve prints a table, and force mapping its limit force", async () => {
  const flags = ["--from", "250", "--to", "280", "--force", "1,14", "--method", "force-map"];
  const report = join(scratchFolder(), "map.html");
  const { status, stdout } = await octorig("solve", "examples/damper-design/model.yaml", ...flags, "--report", report);
  expect(status).toBe(0);
  expect(stdout).toMatch(/Peak \[Hz\][^]*limit force is 27\.\d+ N/);
  expect(readFileSync(report, "utf8")).toContain("<svg");
  const refused = await octorig("solve", stored, ...flags);
  expect(refused).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(/one nonlinear coordinate/) });
});

test.for([
  ["mass: [[0.5, 0], [0, 0.25]]", "mass: [[0.5, 0], [0, -0.25]]", /bad.yaml:8: structure.mass.*positive definite/],
  ["mass: [[0.5, 0], [0, 0.25]]", "mass: [[0.5]]", /bad.yaml:\d+: structure/],
  ["kt: kt,", "kt: ktt,", /bad.yaml:13: contacts\[1\].kt: unknown parameter "ktt".*"kt"/],
  ["mu: 0.4", "mu: .nan", /bad.yaml:3: parameters.mu/],
  ["engineOrder", "engineorder", /bad.yaml:\d+: .*"engineOrder"/],
] as const)("with %s as %s, solve exits with 2 and says where", async ([good, bad, message]) => {
  const file = join(scratchFolder(), "bad.yaml");
  writeFileSync(file, readFileSync(stored, "utf8").replace(good, bad));
  const { status, stdout, stderr } = await octorig("solve", file, ...band, "--force", "1", "--json");
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
});
