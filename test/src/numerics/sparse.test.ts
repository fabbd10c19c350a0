import fc from "fast-check";
import { expect, test } from "vitest";
import { seededRandom } from "../../../src/numerics/random.js";
import { inverseOrder } from "../../../src/numerics/sparse/block.js";
import { SparseCholesky } from "../../../src/numerics/sparse/sparse-cholesky.js";
import { fromEntries } from "../../../src/numerics/sparse/sparse-matrix.js";
import { analyse } from "../../../src/numerics/sparse/supernodes.js";
import { Workspace } from "../../../src/numerics/sparse/workspace.js";
import { sparseModes } from "../../../src/structure/reduction/sparse-modes.js";
import { lattice } from "../../support/matrix-files.js";

const sparse = (size: number, entries: number[][]) => {
  const [row, column, value] = [0, 1, 2].map((part) => entries.map((entry) => entry[part]));
  return fromEntries(size, row, column, value);
};
const diagonal = (size: number, value: (i: number) => number) =>
  Array.from({ length: size }, (_, i) => [i, i, value(i)]);

function eigenvalues(size: number, stiffness: number[][], count: number, mass = diagonal(size, () => 1)) {
  const names = mass.map((_, i) => `${i + 1}`);
  const sector = {
    names,
    sectors: 1,
    shared: [],
    stiffness: sparse(size, stiffness),
    mass: sparse(size, mass),
  };
  return sparseModes(sector, { waves: [0], count }, (modes) => modes.map(({ eigenvalue }) => eigenvalue))[0];
}

function expectClose(found: number[], exact: number[]) {
  expect(found).toHaveLength(exact.length);
  found.forEach((value, i) => expect(Math.abs(value - exact[i])).toBeLessThanOrEqual(1e-8 * exact[i]));
}

test("the factor solves any sparse network of springs", () =>
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 250 }),
      fc.nat(5),
      fc.integer({ min: 1, max: 9 }),
      fc.nat(),
      (size, links, width, seed) => {
        const random = seededRandom(seed);
        const pick = () => Math.floor(size * random.uniform());
        const entries = Array.from({ length: links * size }, () => [pick(), pick(), random.uniform()])
          .flatMap(([a, b, k]) => [
            [a, a, k],
            [b, b, k],
            [a, b, -k],
            [b, a, -k],
          ])
          .concat(diagonal(size, () => 0.01));
        const matrix = sparse(size, entries);
        const { order, supernodes } = analyse(matrix, []);
        const place = inverseOrder(order);
        const space = new Workspace();
        const factor = new SparseCholesky(space, supernodes, size, (row, target) => {
          for (const [i, j, value] of entries)
            if (place[i] === row && place[j] >= row) target[place[j]] += value;
        });
        const solution = Array.from({ length: size * width }, random.normal);
        const at = space.allocate(size * width);
        for (const [i, j, value] of entries) {
          for (let k = 0; k < width; k++)
            space.values[at + place[i] * width + k] += value * solution[place[j] * width + k];
        }
        factor.forward(at, width);
        factor.backward(at, width);
        expect(Math.max(...solution.map((value, i) => Math.abs(value - space.values[at + i])))).toBeLessThan(
          1e-10,
        );
      },
    ),
    { seed: 1, numRuns: 40 },
  ));

test("the order stores less than a third of what a banded factor of a plate needs", () => {
  const side = 120;
  const { size, entries } = lattice([side, side]);
  const { supernodes } = analyse(sparse(size, entries), []);
  const stored = supernodes.reduce((sum, { width, columns }) => sum + width * columns.length, 0);
  expect(stored).toBeLessThan((size * side) / 3);
});

test("the order needs less than half the banded work on a solid, in whichever order its rows come", () => {
  const side = 20;
  const { size, entries } = lattice([side, side, side]);
  const scrambled = entries.map(([i, j, value]) => [(i * 1237) % size, (j * 1237) % size, value]);
  const { order, supernodes } = analyse(sparse(size, scrambled), [5, 3]);
  expect(new Set(order).size).toBe(size);
  expect([...order.slice(-2)]).toEqual([5, 3]);
  const work = supernodes.reduce((sum, { width, columns }) => sum + width * columns.length ** 2, 0);
  expect(work).toBeLessThan((size * side ** 4) / 2);
});

test("a free cube gives its rigid mode as zero, and every copy of its repeated ones", () => {
  const cube = lattice([12, 12, 12]);
  expectClose(eigenvalues(cube.size, cube.entries, 30), cube.eigenvalues.slice(0, 30));
});

test("more equal modes than a Lanczos block has columns are all found", () => {
  const { size, entries, eigenvalues: own } = lattice([40]);
  const copies = Array.from({ length: 11 }, (_, copy) =>
    entries.map(([i, j, k]) => [i + copy * size, j + copy * size, k]),
  );
  const exact = Array.from({ length: 25 }, (_, i) => own[Math.floor(i / 11)]);
  expectClose(eigenvalues(11 * size, copies.flat(), 25), exact);
});

test("massless points act as the springs in series that they are", () => {
  const { size, entries } = lattice([399]);
  const halved = lattice([200]).eigenvalues.map((value) => value / 2);
  expectClose(
    eigenvalues(
      size,
      entries,
      8,
      diagonal(size, (i) => 1 - (i % 2)),
    ),
    halved.slice(0, 8),
  );
});

test("a stiffness that lets the structure buckle is refused, with a degree of freedom", () => {
  const { size, entries } = lattice([300]);
  const coupled = [...entries, [100, 101, 5], [101, 100, 5]];
  expect(() => eigenvalues(size, coupled, 4)).toThrow(/not positive semi-definite.*degree of freedom 10[12]/);
});
