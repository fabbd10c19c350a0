import { determinant, Matrix, solve } from "ml-matrix";
import { expect, test } from "vitest";
import { Gmres } from "../../../src/numerics/gmres.js";
import { seededRandom } from "../../../src/numerics/random.js";

const SIZE = 60;
const FINE = { tolerance: 1e-10, mostSteps: Infinity };

/** Near the identity, but for `negatives` eigenvalues below zero. */
function problem(negatives: number) {
  const random = seededRandom(negatives);
  const matrix = Matrix.zeros(SIZE, SIZE).apply(function (this: Matrix, i, j) {
    this.set(i, j, 0.02 * random.normal() + (i !== j ? 0 : i < negatives ? -0.5 * (i + 1) : 1));
  });
  const gmres = new Gmres(SIZE, (vector, image) =>
    image.set(matrix.mmul(Matrix.columnVector(vector)).getColumn(0)),
  );
  return { matrix, gmres, vector: Float64Array.from({ length: SIZE }, () => random.normal()) };
}

test.each([0, 1, 2, 3])(
  "it finds the solution and the determinant's sign with %i negative eigenvalues",
  (negatives) => {
    const { matrix, gmres, vector } = problem(negatives);
    const expected = solve(matrix, Matrix.columnVector(vector)).getColumn(0);
    gmres.solve(vector, FINE);
    expected.forEach((value, i) => expect(vector[i]).toBeCloseTo(value, 8));
    expect(Math.sign(determinant(matrix))).toBe((-1) ** negatives);
    expect(gmres.determinantSign(FINE)).toBe((-1) ** negatives);
  },
);

test("zero gives zero, and a NaN gives no solution", () => {
  const { gmres, vector } = problem(0);
  vector[3] = NaN;
  gmres.solve(vector, FINE);
  expect(vector.every(Number.isNaN)).toBe(true);
  gmres.solve(vector.fill(0), FINE);
  expect(vector.every((value) => value === 0)).toBe(true);
});
