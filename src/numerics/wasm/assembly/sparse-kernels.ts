// AssemblyScript. The contracts are those of `SparseKernels` in sparse/workspace.ts.
// Places and strides count 8-byte values; the memory below the workspace's first place holds a packed tile.

const DEPTH: usize = 128;
const WIDTH: usize = 256;
const EDGE: usize = 1024;
const PACKED: usize = 2048;

/** Copies a tile of b into strips of four columns, padded with zeros. Arguments are in bytes. */
function pack(b: usize, stride: usize, depth: usize, width: usize, scale: f64): void {
  const factor = f64x2.splat(scale);
  for (let l: usize = 0; l < depth; l++) {
    const from = b + l * stride;
    let to = PACKED + (l << 5);
    let j: usize = 0;
    for (; j + 4 <= width; j += 4, to += depth << 5) {
      v128.store(to, f64x2.mul(factor, v128.load(from + (j << 3))));
      v128.store(to, f64x2.mul(factor, v128.load(from + (j << 3), 16)), 16);
    }
    for (let rest: usize = 0; j < width && rest < 4; rest++) {
      store<f64>(to + (rest << 3), j + rest < width ? scale * load<f64>(from + ((j + rest) << 3)) : 0);
    }
  }
}

function addPair(c: usize, low: v128, high: v128): void {
  v128.store(c, f64x2.add(v128.load(c), low));
  v128.store(c, f64x2.add(v128.load(c, 16), high), 16);
}

/** A 4 × 4 tile of c gains rows of a, at offsets 0, a1, a2 and a3, times one packed strip. */
function tile(
  c: usize,
  stride: usize,
  a: usize,
  a1: usize,
  a2: usize,
  a3: usize,
  step: usize,
  strip: usize,
  end: usize,
): void {
  let p0 = f64x2.splat(0);
  let p1 = p0,
    q0 = p0,
    q1 = p0,
    r0 = p0,
    r1 = p0,
    s0 = p0,
    s1 = p0;
  do {
    const low = v128.load(strip);
    const high = v128.load(strip, 16);
    let x = v128.load64_splat(a);
    p0 = f64x2.add(p0, f64x2.mul(x, low));
    p1 = f64x2.add(p1, f64x2.mul(x, high));
    x = v128.load64_splat(a + a1);
    q0 = f64x2.add(q0, f64x2.mul(x, low));
    q1 = f64x2.add(q1, f64x2.mul(x, high));
    x = v128.load64_splat(a + a2);
    r0 = f64x2.add(r0, f64x2.mul(x, low));
    r1 = f64x2.add(r1, f64x2.mul(x, high));
    x = v128.load64_splat(a + a3);
    s0 = f64x2.add(s0, f64x2.mul(x, low));
    s1 = f64x2.add(s1, f64x2.mul(x, high));
    a += step;
    strip += 32;
  } while (strip < end);
  addPair(c, p0, p1);
  addPair(c + stride, q0, q1);
  addPair(c + 2 * stride, r0, r1);
  addPair(c + 3 * stride, s0, s1);
}

/** `bytes` of values at `target` gain `factor` times those at `source`. */
function addRun(target: usize, source: usize, factor: f64, bytes: usize): void {
  const scale = f64x2.splat(factor);
  let j: usize = 0;
  for (; j + 16 <= bytes; j += 16) {
    v128.store(target + j, f64x2.add(v128.load(target + j), f64x2.mul(scale, v128.load(source + j))));
  }
  if (j < bytes) store<f64>(target + j, load<f64>(target + j) + factor * load<f64>(source + j));
}

/** Up to four rows of c gain their rows of a times the packed tile. */
function band(
  c: usize,
  stride: usize,
  a: usize,
  down: usize,
  across: usize,
  rows: usize,
  depth: usize,
  width: usize,
): void {
  const a1 = rows > 1 ? down : 0;
  const a2 = rows > 2 ? 2 * down : 0;
  const a3 = rows > 3 ? 3 * down : 0;
  for (let j: usize = 0, strip = PACKED; j < width; j += 4, strip += depth << 5) {
    const whole = rows == 4 && j + 4 <= width;
    if (!whole) memory.fill(EDGE, 0, 128);
    tile(
      whole ? c + (j << 3) : EDGE,
      whole ? stride : 32,
      a,
      a1,
      a2,
      a3,
      across,
      strip,
      strip + (depth << 5),
    );
    for (let i: usize = 0; !whole && i < rows; i++) {
      addRun(c + i * stride + (j << 3), EDGE + (i << 5), 1, min<usize>(4, width - j) << 3);
    }
  }
}

export function multiply(
  c: usize,
  cStride: usize,
  a: usize,
  down: usize,
  across: usize,
  b: usize,
  bStride: usize,
  m: usize,
  k: usize,
  n: usize,
  scale: f64,
): void {
  for (let l: usize = 0; l < k; l += DEPTH) {
    const depth = min(DEPTH, k - l);
    for (let j: usize = 0; j < n; j += WIDTH) {
      const width = min(WIDTH, n - j);
      pack((b + l * bStride + j) << 3, bStride << 3, depth, width, scale);
      for (let i: usize = 0; i < m; i += 4) {
        const from = (a + i * down + l * across) << 3;
        band(
          (c + i * cStride + j) << 3,
          cStride << 3,
          from,
          down << 3,
          across << 3,
          min<usize>(4, m - i),
          depth,
          width,
        );
      }
    }
  }
}

function integerAt(list: usize, index: usize): usize {
  return <usize>load<u32>((list << 3) + (index << 2));
}

export function gather(target: usize, source: usize, rows: usize, count: usize, width: usize): void {
  const bytes = width << 3;
  memory.fill(target << 3, 0, count * bytes);
  for (let i: usize = 0; i < count; i++) {
    addRun((target << 3) + i * bytes, (source << 3) + integerAt(rows, i) * bytes, 1, bytes);
  }
}

export function scatter(target: usize, source: usize, rows: usize, count: usize, width: usize): void {
  const bytes = width << 3;
  for (let i: usize = 0; i < count; i++) {
    addRun((target << 3) + integerAt(rows, i) * bytes, (source << 3) + i * bytes, 1, bytes);
  }
}

export function multiplySparse(
  target: usize,
  start: usize,
  column: usize,
  value: usize,
  source: usize,
  size: usize,
  width: usize,
): void {
  const bytes = width << 3;
  for (let i: usize = 0; i < size; i++) {
    const row = (target << 3) + i * bytes;
    const first = integerAt(start, i);
    const end = integerAt(start, i + 1);
    let j: usize = 0;
    for (; j + 64 <= bytes; j += 64) {
      let s0 = f64x2.splat(0);
      let s1 = s0,
        s2 = s0,
        s3 = s0;
      for (let at = first; at < end; at++) {
        const x = v128.load64_splat((value + at) << 3);
        const from = (source << 3) + integerAt(column, at) * bytes + j;
        s0 = f64x2.add(s0, f64x2.mul(x, v128.load(from)));
        s1 = f64x2.add(s1, f64x2.mul(x, v128.load(from, 16)));
        s2 = f64x2.add(s2, f64x2.mul(x, v128.load(from, 32)));
        s3 = f64x2.add(s3, f64x2.mul(x, v128.load(from, 48)));
      }
      addPair(row + j, s0, s1);
      addPair(row + j + 32, s2, s3);
    }
    for (let at = first; j < bytes && at < end; at++) {
      addRun(
        row + j,
        (source << 3) + integerAt(column, at) * bytes + j,
        load<f64>((value + at) << 3),
        bytes - j,
      );
    }
  }
}
