import { expect, test } from "vitest";
import { oddOnes } from "../../../../src/calibrate/flaws/odd-ones.js";

test("values far from all others are found, though two of them would hide each other", () => {
  const { odd, others } = oddOnes([1.01, 0.5, 0.99, 1, 1.02, 0.98, 1.6, 1]);
  expect(odd).toEqual([1, 6]);
  expect(others).toBeCloseTo(1, 12);
});

test("an even scatter has no odd value, and neither have three values", () => {
  expect(oddOnes([0.97, 1.03, 0.99, 1.05, 0.94, 1, 1.01, 1.02]).odd).toEqual([]);
  expect(oddOnes([1, 1, 5]).odd).toEqual([]);
});
