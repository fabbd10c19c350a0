import { type Random, seededRandom } from "../../src/numerics/random.js";

const WORDS = [0, 1, 2, 14, 15, 255, 0xffff, 0x10000, 0x7fffffff, 0x80000000, 0xfffffff8, 0xffffffff];
const NUMBERS = ["", "0", "-1", "1", "2", "58", "0.5", "999999999", "1e308", "1e-320", "1e999", "NaN", "1,5"];
const MARKS = [
  "\n",
  "\r",
  "\t",
  ",",
  ";",
  '"',
  "[",
  "]",
  "(",
  "#",
  " ",
  "\0",
  "\xff",
  "    -1\n",
  "__proto__",
];

function mutate(bytes: Buffer, random: Random): Buffer {
  const below = (count: number) => Math.floor(random.uniform() * count);
  const oneOf = <T>(items: readonly T[]) => items[below(items.length)];
  const splice = (at: number, length: number, piece: string | Buffer) =>
    Buffer.concat([
      bytes.subarray(0, at),
      typeof piece === "string" ? Buffer.from(piece, "latin1") : piece,
      bytes.subarray(at + length),
    ]);
  const replaceOne = (pattern: RegExp, by: (old: string) => string) => {
    const found = oneOf([...bytes.toString("latin1").matchAll(pattern)]);
    return found ? splice(found.index, found[0].length, by(found[0])) : bytes;
  };
  const at = below(bytes.length);
  return oneOf([
    () => bytes.subarray(0, at),
    () => splice(at, 1, Buffer.of(bytes[at] ^ (1 << below(8)))),
    () => splice(at, 1, Buffer.of(below(256))),
    () => splice(at & ~3, 4, Buffer.from(Uint32Array.of(oneOf(WORDS)).buffer)),
    () => splice(at, 4, Buffer.from(Uint32Array.of(oneOf(WORDS)).buffer)),
    () => splice(at, 1 + below(40), ""),
    () => splice(at, 0, bytes.subarray(below(bytes.length)).subarray(0, below(200))),
    () => splice(at, below(2), oneOf(MARKS)),
    () => replaceOne(/-?\d[\d.,]*(E[-+]\d+)?/g, (old) => oneOf(NUMBERS).padStart(old.length)),
    () => replaceOne(/.*\n/g, (line) => line.repeat(oneOf([0, 2]))),
  ])();
}

/** Copies of a file with one to three faults each: cuts, flipped bits, extreme sizes, lost and doubled lines. */
export function* mutations(file: string | Uint8Array, count: number): Generator<[seed: number, Buffer]> {
  for (let seed = 1; seed <= count; seed++) {
    const random = seededRandom(seed);
    let bytes: Buffer = Buffer.from(file);
    for (let faults = 1 + (seed % 3); faults > 0; faults--) bytes = mutate(bytes, random);
    yield [seed, bytes];
  }
}
