/** The exact frequencies of an annular Kirchhoff plate, from Bessel functions (Leissa, Vibration of Plates, ch. 2). */
const { PI, cos, cosh, exp, sin, sinh } = Math;

function simpson(f: (t: number) => number, to: number, count = 600) {
  let sum = f(0) + f(to);
  for (let i = 1; i < count; i++) sum += (i % 2 ? 4 : 2) * f((to * i) / count);
  return (sum * to) / (3 * count);
}

const j = (n: number, x: number) => simpson((t) => cos(n * t - x * sin(t)), PI) / PI;
const i = (n: number, x: number) => simpson((t) => exp(x * cos(t)) * cos(n * t), PI) / PI;
const k = (n: number, x: number) => simpson((t) => exp(-x * cosh(t)) * cosh(n * t), 7);
const y = (n: number, x: number) =>
  (simpson((t) => sin(x * sin(t) - n * t), PI) -
    simpson((t) => (exp(n * t) + (-1) ** n * exp(-n * t)) * exp(-x * sinh(t)), 7)) /
  PI;

/** Each solution, the sign of its next order in its slope, and the sign of its Laplacian. */
const SOLUTIONS = [
  [j, -1, -1],
  [y, -1, -1],
  [i, 1, 1],
  [k, -1, 1],
] as const;

function determinant(rows: number[][]): number {
  if (rows.length === 0) return 1;
  const minor = (column: number) => rows.slice(1).map((row) => row.toSpliced(column, 1));
  return rows[0].reduce((sum, value, column) => sum + (-1) ** column * value * determinant(minor(column)), 0);
}

/** With an outer radius of 1, free there. `spring` is the bore's moment per length and radian, over the rigidity. */
export interface Annulus {
  bore: number;
  nu: number;
  spring: number;
}

function boundaryDeterminant({ bore, nu, spring }: Annulus, n: number, beta: number) {
  const columns = SOLUTIONS.map(([f, next, sign]) => {
    const [inner, outer] = [bore, 1].map((r) => {
      const w = f(n, beta * r);
      const slope = (n * w) / r + next * beta * f(n + 1, beta * r);
      const moment = sign * beta ** 2 * w - (1 - nu) * (slope / r - (n * n * w) / r ** 2);
      const shear = sign * beta ** 2 * slope - (1 - nu) * n * n * (slope / r ** 2 - w / r ** 3);
      return { w, slope, moment, shear };
    });
    return [inner.w, inner.slope - inner.moment / spring, outer.moment, outer.shear];
  });
  return determinant(columns);
}

/** The lowest values of ω·R²·√(ρh/D) with n nodal diameters. */
export function annulusRoots(annulus: Annulus, n: number, count: number): number[] {
  const sign = (beta: number) => Math.sign(boundaryDeterminant(annulus, n, beta));
  const roots: number[] = [];
  for (let from = 1 + n / 2; roots.length < count; from++) {
    const start = sign(from);
    if (sign(from + 1) === start) continue;
    let low = from;
    for (let step = 0.5; step > 1e-7; step /= 2) if (sign(low + step) === start) low += step;
    roots.push(low ** 2);
  }
  return roots;
}
