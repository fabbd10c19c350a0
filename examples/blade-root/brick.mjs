// Stiffness and mass of steel 8-node bricks, in mm, tonne and s.
const [YOUNG, POISSON, DENSITY] = [210_000, 0.3, 7.85e-9];
const SHEAR = YOUNG / (2 + 2 * POISSON);
const LAME = (2 * SHEAR * POISSON) / (1 - 2 * POISSON);
const AXES = [0, 1, 2];

/** The corners of the unit cube, in the order in which a brick lists its nodes. */
export const CORNERS = [0, 1, 2, 3, 4, 5, 6, 7].map((bits) => AXES.map((axis) => (bits >> axis) & 1));

const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const cross = (a, b) => AXES.map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);

/** The shape functions, their gradients and the volume at the Gauss point nearest to a corner. */
function gaussPoint(corner, positions) {
  const factors = CORNERS.map((other) =>
    AXES.map((axis) => 0.5 + (other[axis] === corner[axis] ? 0.5 : -0.5) / Math.sqrt(3)),
  );
  const slopes = AXES.map((axis) =>
    factors.map((f, node) => (2 * CORNERS[node][axis] - 1) * f[(axis + 1) % 3] * f[(axis + 2) % 3]),
  );
  const coordinates = AXES.map((axis) => positions.map((at) => at[axis]));
  const edges = slopes.map((slope) => coordinates.map((values) => dot(slope, values)));
  const duals = AXES.map((axis) => cross(edges[(axis + 1) % 3], edges[(axis + 2) % 3]));
  const volume = dot(edges[0], duals[0]);
  return {
    shapes: factors.map(([a, b, c]) => a * b * c),
    gradients: CORNERS.map((_, node) =>
      AXES.map((i) => AXES.reduce((sum, axis) => sum + slopes[axis][node] * duals[axis][i], 0) / volume),
    ),
    weight: Math.abs(volume) / 8,
  };
}

/** The lower triangles, as the lines `node, direction, node, direction, value` that Abaqus would write. */
export function assemble(bricks, positionOf) {
  const blocks = new Map();
  for (const nodes of bricks) {
    const points = CORNERS.map((corner) => gaussPoint(corner, nodes.map(positionOf)));
    for (const [a, b] of nodes.flatMap((_, i) => nodes.map((__, j) => [i, j]))) {
      if (nodes[a] < nodes[b]) continue;
      const key = `${nodes[a]} ${nodes[b]}`;
      if (!blocks.has(key)) blocks.set(key, { row: nodes[a], column: nodes[b], k: Array(9).fill(0), m: 0 });
      const block = blocks.get(key);
      for (const { shapes, gradients, weight } of points) {
        const [p, q] = [gradients[a], gradients[b]];
        block.m += weight * DENSITY * shapes[a] * shapes[b];
        for (let at = 0; at < 9; at++) {
          const [i, j] = [Math.floor(at / 3), at % 3];
          block.k[at] += weight * (LAME * p[i] * q[j] + SHEAR * (p[j] * q[i] + (i === j ? dot(p, q) : 0)));
        }
      }
    }
  }
  const [stiffness, mass] = [[], []];
  for (const { row, column, k, m } of blocks.values()) {
    k.forEach((value, at) => {
      const [i, j] = [Math.floor(at / 3), at % 3];
      const place = `${row}, ${i + 1}, ${column}, ${j + 1}`;
      if (row > column || i >= j) stiffness.push(`${place}, ${value}`);
      if (i === j) mass.push(`${place}, ${m}`);
    });
  }
  return { stiffness, mass };
}
