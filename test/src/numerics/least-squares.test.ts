import { expect, test } from "vitest";
import { covariance, studentQuantile } from "../../../src/numerics/covariance.js";
import { leastSquares, leastSquaresAsync } from "../../../src/numerics/least-squares.js";

const rosenbrock = ([x, y]: Float64Array) => Float64Array.of(10 * (y - x * x), 1 - x);
const slopes = ([x]: Float64Array) => [Float64Array.of(-20 * x, -1), Float64Array.of(10, 0)];

test("Rosenbrock's valley is followed to its end, with a Jacobian or without, at once or awaited", async () => {
  for (const fit of [
    leastSquares({ residuals: rosenbrock, jacobian: slopes }, [-1.2, 1]),
    leastSquares({ residuals: rosenbrock }, [-1.2, 1]),
    await leastSquaresAsync({ residuals: async (x) => rosenbrock(x) }, [-1.2, 1]),
  ]) {
    expect(fit!.converged).toBe(true);
    expect(Math.hypot(fit!.x[0] - 1, fit!.x[1] - 1)).toBeLessThan(1e-7);
  }
});

test("with one parameter held at a bound the other still finds its best value", () => {
  const residuals = (x: Float64Array) => {
    expect(x[0]).toBeLessThanOrEqual(0.5);
    return rosenbrock(x);
  };
  const fit = leastSquares({ residuals }, [-1.2, 1], { upper: [0.5, 9] })!;
  expect(fit.atBound).toEqual(["upper", null]);
  expect(fit.x[1]).toBeCloseTo(0.25, 5);
});

test("a start on a bound leaves it", () => {
  const fit = leastSquares({ residuals: rosenbrock }, [-2, 3], { lower: [-2, -9], upper: [2, 3] })!;
  expect(fit.x[0]).toBeCloseTo(1, 6);
});

test("a step to where the model has no answer is taken back", () => {
  const fit = leastSquares({ residuals: ([x]) => Float64Array.of(Math.log(x)) }, [50])!;
  expect(fit.x[0]).toBeCloseTo(1, 8);
  expect(leastSquares({ residuals: () => undefined }, [1])).toBeUndefined();
});

test("a refused step is at least halved, however stiff its direction is", () => {
  // The two columns nearly cancel, so that usual damping hardly shortens a step along their difference.
  const tried: Float64Array[] = [];
  const residuals = (x: Float64Array) => {
    tried.push(x);
    return Math.abs(x[0]) > 0.1 ? undefined : Float64Array.of(x[0] + x[1], 0.1 * (x[0] - x[1] - 2));
  };
  const jacobian = () => [Float64Array.of(1, 0.1), Float64Array.of(1, -0.1)];
  leastSquares({ residuals, jacobian }, [0, 0], { firstDamping: 1e-6, mostIterations: 1 });
  const lengths = tried.slice(1).map((x) => Math.hypot(...x));
  expect(lengths.length).toBeGreaterThan(2);
  lengths.slice(1).forEach((length, i) => expect(length).toBeLessThanOrEqual(lengths[i] / 2));
});

test("a search that is walled in by failures does not claim convergence", () => {
  const residuals = ([x]: Float64Array) => (x < 2 ? undefined : Float64Array.of(x));
  expect(leastSquares({ residuals }, [2])!.converged).toBe(false);
});

test("the covariance of a straight line is the textbook's, and a parameter without effect has no bound", () => {
  const [ones, x] = [Float64Array.of(1, 1, 1, 1), Float64Array.of(0, 1, 2, 3)];
  const found = covariance([ones, x, new Float64Array(4)], 2);
  expect(found[0][0]).toBeCloseTo(1.4, 10);
  expect(found[0][1]).toBeCloseTo(-0.6, 10);
  expect(found[1][1]).toBeCloseTo(0.4, 10);
  expect(found[2][2]).toBe(Infinity);
  const twins = covariance([ones, x, x.map((value) => 3 * value)], 2);
  expect([twins[1][1], twins[2][2]]).toEqual([Infinity, Infinity]);
  expect(twins[0][0]).toBeCloseTo(1.4, 8);
});

test.each([
  [1, 12.7062],
  [2, 4.3027],
  [5, 2.5706],
  [30, 2.0423],
  [1000, 1.9623],
])("Student's t with %i degrees of freedom matches the tables", (freedom, value) => {
  expect(studentQuantile(0.975, freedom)).toBeCloseTo(value, 3);
});
