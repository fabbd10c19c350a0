import { expect, test } from "vitest";
import { calibrate } from "../../../pipelines/index.js";

test("a study of version 1 still finds its oscillator", async () => {
  const { parameters, validation } = await calibrate("test/pipelines/calibrate/fixtures/study-v1.yaml");
  expect(parameters.kt.value / 4.5e5).toBeCloseTo(1, 4);
  expect(parameters.zeta.value / 0.005).toBeCloseTo(1, 3);
  expect(validation).toMatchObject([{ sweep: "high", peakError: expect.closeTo(0, 3) }]);
});
