import { square } from "./models.js";

/**
 * One of `sectors` sectors of a wheel of steel-like bars, in mm-tonne-s, with its files. Node 100·ring + 10·spoke +
 * layer + 1 lies on a grid of rings, spokes and two layers; ring 0 is the hub. `whole` is the entire wheel instead.
 */
export function trussWheel({ sectors = 5, whole = false } = {}) {
  const [rings, steps] = [4, 2];
  const spokes = whole ? steps * sectors : steps + 1;
  const grid = Array.from({ length: rings * spokes * 2 }, (_, i) => [
    Math.floor(i / (2 * spokes)),
    (i >> 1) % spokes,
    i % 2,
  ]);
  const index = ([ring, spoke, layer]: number[]) => 2 * (ring * spokes + (spoke % spokes)) + layer;
  const number = ([ring, spoke, layer]: number[]) => 100 * ring + 10 * spoke + layer + 1;
  // The spokes lean, so that a forward wave differs from its mirror image.
  const position = ([ring, spoke, layer]: number[]) => {
    const angle = (2 * Math.PI * spoke) / (steps * sectors) + 0.1 * ring;
    return [(40 + 20 * ring) * Math.cos(angle), (40 + 20 * ring) * Math.sin(angle), 15 * layer + ring];
  };
  const [stiffness, mass] = [0, 1].map(() => square(3 * grid.length, () => 0));
  const reaches = [
    [0, 0, 1],
    ...[
      [1, 0],
      [0, 1],
      [1, 1],
    ].flatMap((step) => [-1, 0, 1].map((up) => [...step, up])),
  ];
  for (const from of grid.filter(([, spoke]) => whole || spoke < steps)) {
    for (const to of reaches.map((reach) => reach.map((step, i) => from[i] + step))) {
      if (to[0] === rings || to[2] < 0 || to[2] > 1) continue;
      const bar = position(to).map((value, i) => value - position(from)[i]);
      const rows = [from, to].flatMap((end, k) =>
        bar.map((part, i) => [3 * index(end) + i, k ? part : -part]),
      );
      const rate = (1e5 * (1 + (from[1] % steps))) / Math.hypot(...bar) ** 3;
      for (const [i, a] of rows) {
        mass[i][i] += 1e-5;
        for (const [j, b] of rows) stiffness[i][j] += rate * a * b;
      }
    }
  }
  const free = (spoke: number) => grid.filter((at) => at[1] === spoke && at[0] > 0).map(number);
  const lines = (rows: unknown[][], between: string) => rows.map((row) => row.join(between)).join("\n");
  return {
    files: {
      "k.txt": lines(stiffness, " "),
      "m.txt": lines(mass, " "),
      "rows.dof": lines(
        grid.flatMap((at) => [1, 2, 3].map((axis) => [number(at), axis])),
        ".",
      ),
      "nodes.csv": lines(
        grid.map((at) => [number(at), ...position(at)]),
        ",",
      ),
    },
    structure: {
      ...(whole
        ? { kind: "matrices" }
        : { kind: "cyclic", sectors, boundaries: { left: free(0), right: free(steps).reverse() } }),
      units: "mm-tonne-s",
      mass: { file: "m.txt" },
      stiffness: { file: "k.txt" },
      dofs: { file: "rows.dof" },
      nodes: { file: "nodes.csv" },
      fixed: grid.filter(([ring]) => ring === 0).map(number),
      damping: { modalRatio: 0.01 },
    },
  };
}
