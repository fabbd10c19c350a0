import { mean, median, rootMeanSquare } from "../../numerics/statistics.js";

/** In the scatter of the others. */
const FAR = 6;

/** The values that lie far from all others, if they are at most a quarter, and the mean of those others. */
export function oddOnes(values: readonly number[]): { odd: number[]; others: number } {
  const middle = median(values);
  const farthestFirst = [...values.keys()].sort(
    (a, b) => Math.abs(values[b] - middle) - Math.abs(values[a] - middle),
  );
  for (let count = Math.floor(values.length / 4); count > 0; count--) {
    const rest = farthestFirst.slice(count).map((i) => values[i]);
    const others = mean(rest);
    const scatter = rootMeanSquare(rest.map((value) => value - others));
    const odd = farthestFirst.slice(0, count).sort((a, b) => a - b);
    if (odd.every((i) => Math.abs(values[i] - others) > FAR * scatter)) return { odd, others };
  }
  return { odd: [], others: mean(values) };
}
