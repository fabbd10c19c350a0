import { join } from "node:path";
import { expect, it } from "vitest";
import { octorig, octorigJson } from "../support/command.js";
import { folderWith } from "../support/measurement-files.js";

it("inspect lists a table that export refuses, until flags say what its columns are", async () => {
  const folder = folderWith({ "a.csv": "x;y\n10;1,5\n11;2,5\n" });
  const [input, out] = [join(folder, "a.csv"), join(folder, "a.ufb")];
  expect((await octorig("inspect", input)).stdout).toMatch(/^y +unknown/m);
  const refused = await octorig("export", input, "--out", out);
  expect([refused.status, refused.stdout]).toEqual([2, ""]);
  expect(refused.stderr).toContain('--column "x=frequency [Hz]"');

  const flags = ["--column", "x=frequency [Hz]", "--column", "y=velocity [mm/s]", "--force-level", "0.5"];
  expect(await octorigJson("export", input, "--out", out, ...flags)).toMatchObject({
    format: "uff58b",
    sweeps: 1,
  });
  expect((await octorigJson("inspect", out)).records).toMatchObject([
    { name: "a", kind: "frf", unit: "(m/s)/N", count: 2, xFirst: 10, xLast: 11, yFirst: [0.003, 0] },
  ]);
});
