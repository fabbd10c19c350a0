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
  expect(modes[0].frequencyHz).toBeCloseTo(
    Math.sqrt(sum / 2 - Math.sqrt(sum ** 2 / 4 - product)) / (2 * Math.PI),
    8,
  );
  const slow = ["--from", "0.01", "--to", "0.02", "--points", "2", "--force", "1e-6"];
  const { outputs, curves } = await octorigJson("solve", stored, ...slow);
  expect(outputs).toEqual(["blade-1", "blade-2", "blade-3", "blade-4"]);
  expect((curves[0].points[0].im[0] * (blade - 7.6e5 ** 2 / disk)) / 1e-6).toBeCloseTo(1, 3);
});

test("solve prints a table, and force mapping its limit force", async () => {
  const flags = ["--from", "250", "--to", "280", "--force", "1,14", "--method", "force-map"];
  const report = join(scratchFolder(), "map.html");
  const { status, stdout } = await octorig(
    "solve",
    "examples/damper-design/model.yaml",
    ...flags,
    "--report",
    report,
  );
  expect(status).toBe(0);
  expect(stdout).toMatch(/Peak \[Hz\][^]*limit force is 27\.\d+ N/);
  expect(readFileSync(report, "utf8")).toContain("<svg");
  const refused = await octorig("solve", stored, ...flags);
  expect(refused).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(/one nonlinear coordinate/),
  });
});

test.for([
  [
    "mass: [[0.5, 0], [0, 0.25]]",
    "mass: [[0.5, 0], [0, -0.25]]",
    /bad.yaml:8: structure.mass.*positive definite/,
  ],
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

test.for([["solve", ...band, "--force", "1"], ["modes"]])(
  "%s --report does not replace the model",
  async (args) => {
    const file = join(scratchFolder(), "model.yaml");
    writeFileSync(file, readFileSync(stored));
    const refused = await octorig(...args, file, "--report", file);
    expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining("would be lost") });
    expect(readFileSync(file, "utf8")).toBe(readFileSync(stored, "utf8"));
  },
);

test("a nodal diameter that the wheel does not have is refused", async () => {
  expect(await octorig("modes", stored, "--nodal-diameters", "1,3")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("4 sectors have 0 to 2, not 3. Engine order 3 excites 1"),
  });
});

test("measured frequencies take the mapping flags", async () => {
  const file = join(scratchFolder(), "hammer.csv");
  writeFileSync(file, "nodal diameter,contacts,found\n2,free,0.1324\n3,free,0.1791\n");
  const flags = ["--measured", file, "--column", "found=frequency [kHz]"];
  const { measured } = await octorigJson("modes", "examples/octopus/model.yaml", ...flags);
  expect(measured[0].frequencyHz).toBeCloseTo(132.4, 9);
});

test("a stress output is shown as a stress", async () => {
  const [file, report] = ["model.yaml", "report.html"].map((name) => join(scratchFolder(), name));
  writeFileSync(
    file,
    `${readFileSync("examples/damper-design/model.yaml", "utf8")}  foot: { platform.stress: 1 }\n`,
  );
  const flags = ["--from", "250", "--to", "280", "--force", "1", "--contacts", "stuck", "--report", report];
  const { stdout } = await octorig("solve", file, ...flags);
  expect(stdout).toMatch(/Stress \[Pa\] +Stress per newton \[Pa\/N\][^]*foot-1/);
  expect(readFileSync(report, "utf8")).not.toContain("Mobility");
});

test("a repeated --force adds a level", async () => {
  const flags = ["--force", "1,2", "--force", "3", "--points", "2", "--contacts", "stuck"];
  const { curves } = await octorigJson("solve", stored, ...band, ...flags);
  expect(curves.map(({ force }: { force: number }) => force)).toEqual([1, 2, 3]);
});

test.for([
  [["modes", "examples/virtual-rig/campaign.yaml"], "is a campaign file, and a model file is needed"],
  [["run", "examples/virtual-rig/study.yaml", "--dry-run"], "is a study file, and a campaign file is needed"],
  [["calibrate", stored], "is a model file, and a study file is needed"],
  [["design", stored], "is a model file, and a design file is needed"],
] as const)("%s says which kind of file it needs", async ([args, message]) => {
  expect(await octorig(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test.for([
  ["yes", true],
  ["no", false],
] as const)(
  "a report on frequencies whose simulated column says %s is labelled so",
  async ([mark, labelled]) => {
    const [file, report] = ["hammer.csv", "modes.html"].map((name) => join(scratchFolder(), name));
    writeFileSync(file, `nodal diameter,contacts,frequency [Hz],simulated\n1,free,250,${mark}\n`);
    await octorigJson("modes", stored, "--measured", file, "--report", report);
    expect(readFileSync(report, "utf8").includes("come from a simulation")).toBe(labelled);
  },
);

test("an engine order is said to have no effect on a structure that is not cyclic", async () => {
  const file = join(scratchFolder(), "mass.yaml");
  const structure =
    "structure: { kind: matrices, mass: [[1]], stiffness: [[3.0e+6]], damping: { modalRatio: 0.01 } }";
  writeFileSync(file, `version: 1\n${structure}\nexcitation: { 1: 1 }\noutputs: { x: { 1: 1 } }\n`);
  const { status, stderr } = await octorig("solve", file, ...band, "--force", "1", "--engine-order", "2");
  expect(status).toBe(0);
  expect(stderr).toMatch(/--engine-order has no effect/);
});
