/** Points in pixels; NaN marks a gap. */
export interface Path {
  x: Float64Array;
  y: Float64Array;
}

const isGap = ({ x, y }: Path, i: number): boolean => Number.isNaN(x[i] + y[i]);

/** Long runs are split first, which bounds the time that zigzags take. */
const LONGEST_RUN = 1024;

/** The point between `first` and `last` farthest from their chord, if farther than `tolerance`; else -1. */
function farthest({ x, y }: Path, first: number, last: number, tolerance: number): number {
  const [dx, dy] = [x[last] - x[first], y[last] - y[first]];
  const length = dx * dx + dy * dy || 1;
  let [found, most] = [-1, tolerance ** 2];
  for (let i = first + 1; i < last; i++) {
    const along = Math.min(1, Math.max(0, ((x[i] - x[first]) * dx + (y[i] - y[first]) * dy) / length));
    const distance = (x[i] - x[first] - along * dx) ** 2 + (y[i] - y[first] - along * dy) ** 2;
    if (distance > most) [found, most] = [i, distance];
  }
  return found;
}

/** Indices, in order, of a line that stays within `tolerance` of the given one (Douglas–Peucker). Gaps are kept. */
export function thinLine(path: Path, tolerance: number): number[] {
  const kept: number[] = [];
  const keepUpTo = (first: number, last: number): void => {
    const middle = farthest(path, first, last, tolerance);
    if (middle < 0) return void kept.push(last);
    keepUpTo(first, middle);
    keepUpTo(middle, last);
  };
  for (let first = 0; first < path.x.length;) {
    const afterGap = first === 0 || isGap(path, first - 1);
    if (!(afterGap && isGap(path, first))) kept.push(first);
    let last = first;
    if (!isGap(path, first)) {
      while (last + 1 < path.x.length && last - first < LONGEST_RUN && !isGap(path, last + 1)) last++;
      if (last > first) keepUpTo(first, last);
    }
    first = last + 1;
  }
  return kept;
}

/** Indices of one dot in each square of `cell` pixels. */
export function thinDots(path: Path, cell: number): number[] {
  const taken = new Map<string, number>();
  path.x.forEach((x, i) => {
    if (!isGap(path, i)) taken.set(`${Math.round(x / cell)} ${Math.round(path.y[i] / cell)}`, i);
  });
  return [...taken.values()];
}

/** Thins all the paths alike, from `finest` pixels up to 16 times that, until `budget` points are left. */
export function thinToBudget(
  paths: Path[],
  thin: typeof thinLine,
  finest: number,
  budget: number,
): number[][] {
  for (let pixels = finest; ; pixels *= 2) {
    const kept = paths.map((path) => thin(path, pixels));
    if (pixels >= 16 * finest || kept.reduce((sum, { length }) => sum + length, 0) <= budget) return kept;
  }
}
