import { expect, test } from "vitest";
import { generalizedEigen } from "../../../src/numerics/hermitian-eigen.js";
import {
  addScaled,
  adjoint,
  diagonal,
  fromRows,
  type Matrix,
  product,
  projected,
  zeros,
} from "../../../src/numerics/matrix.js";
import { seededRandom } from "../../../src/numerics/random.js";
import { square } from "../../support/models.js";

const largest = ({ re, im }: Matrix) => Math.max(...re.map((x, i) => Math.hypot(x, im[i])));
const unit = (n: number) => diagonal(new Array(n).fill(1));

test.each([1, 2, 5, 40])("complex modes diagonalise both matrices (%i)", (n) => {
  const random = seededRandom(n);
  const definite = () => {
    const a = zeros(n + 3, n);
    const filled = { ...a, re: a.re.map(random.normal), im: a.im.map(random.normal) };
    return product(adjoint(filled), filled);
  };
  const [stiffness, mass] = [definite(), definite()];
  const { values, vectors } = generalizedEigen(stiffness, mass)!;
  expect(largest(addScaled(projected(mass, vectors), unit(n), -1))).toBeLessThan(1e-9);
  expect(largest(addScaled(projected(stiffness, vectors), diagonal(values), -1))).toBeLessThan(
    1e-9 * values[n - 1],
  );
});

test("a free ring of masses has one rigid-body mode and its closed-form pairs", () => {
  const n = 12;
  const stiffness = fromRows(
    square(n, (i, j) => (i === j ? 2 : [1, n - 1].includes(Math.abs(i - j)) ? -1 : 0)),
  );
  const { values } = generalizedEigen(stiffness, unit(n))!;
  expect(values[0]).toBe(0);
  values.forEach((value, i) =>
    expect(value).toBeCloseTo(4 * Math.sin((Math.PI * Math.ceil(i / 2)) / n) ** 2, 10),
  );
});

test("a soft mode stays accurate beside one that is 1e14 times stiffer", () => {
  const { values } = generalizedEigen(
    fromRows([
      [2, -1],
      [-1, 1],
    ]),
    diagonal([1, 1e-14]),
  )!;
  expect(values[0]).toBeCloseTo(1, 9);
});

test("a negative stiffness has no modes", () => {
  expect(
    generalizedEigen(
      fromRows([
        [1, 2],
        [2, 1],
      ]),
      unit(2),
    ),
  ).toBeUndefined();
  expect(generalizedEigen(fromRows([[-0.5]]), unit(1))).toBeUndefined();
});
