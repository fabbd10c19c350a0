import { InputError } from "../../input/input-error.js";
import { binary } from "./binary.generated.js";

/** Arguments are places in the workspace, and counts. Matrices lie row by row. */
export interface SparseKernels {
  /** c (m × n) gains scale·a·b. Entry (i, l) of a is at a + i·down + l·across, so a may be a transpose. */
  multiply(
    c: number,
    cStride: number,
    a: number,
    down: number,
    across: number,
    b: number,
    bStride: number,
    m: number,
    k: number,
    n: number,
    scale: number,
  ): void;
  /** Row i of the target becomes row `rows[i]` of the source. */
  gather(target: number, source: number, rows: number, count: number, width: number): void;
  /** Row `rows[i]` of the target gains row i of the source. */
  scatter(target: number, source: number, rows: number, count: number, width: number): void;
  /** The target gains a sparse matrix times the source. */
  multiplySparse(
    target: number,
    start: number,
    column: number,
    value: number,
    source: number,
    size: number,
    width: number,
  ): void;
}

/** Of 8 bytes each. WebAssembly addresses 4 GiB. */
export const MOST_VALUES = 500_000_000;
/** The kernels keep what lies below for themselves. */
const FIRST_PLACE = 40_960;
const PAGE_VALUES = 8192;
const SPARE_VALUES = 1 << 22;

let compiled: WebAssembly.Module | undefined;

export function tooLarge(what: string): InputError {
  return new InputError(
    `${what} needs more than the limit of ${(8 * MOST_VALUES) / 1e9} GB of working memory`,
    { within: "structure" },
  );
}

/** A stack of numbers that the SIMD kernels work on in place. */
export class Workspace {
  readonly kernels: SparseKernels;
  /** Replaced whenever the workspace grows: never keep it across `allocate`. */
  values: Float64Array;
  private readonly memory: WebAssembly.Memory;
  private top = FIRST_PLACE;

  constructor() {
    compiled ??= new WebAssembly.Module(
      Uint8Array.from(atob(binary), (character) => character.charCodeAt(0)),
    );
    const { exports } = new WebAssembly.Instance(compiled);
    this.kernels = exports as unknown as SparseKernels;
    this.memory = exports.memory as WebAssembly.Memory;
    this.values = new Float64Array(this.memory.buffer);
  }

  /** The place of `count` new zeros. */
  allocate(count: number): number {
    const at = this.top;
    const top = at + 2 * Math.ceil(count / 2);
    if (top > MOST_VALUES) throw tooLarge("this many modes and masters on this mesh");
    this.values.fill(0, at, top);
    if (top > this.values.length) {
      this.memory.grow(Math.ceil((top + Math.min(top, SPARE_VALUES) - this.values.length) / PAGE_VALUES));
      this.values = new Float64Array(this.memory.buffer);
    }
    this.top = top;
    return at;
  }

  /** A list of whole numbers for the kernels. */
  store(integers: Int32Array): number {
    const at = this.allocate(integers.length / 2);
    new Int32Array(this.memory.buffer, 8 * at, integers.length).set(integers);
    return at;
  }

  /** Runs `work`, and frees whatever it allocated. */
  scoped<T>(work: () => T): T {
    const { top } = this;
    try {
      return work();
    } finally {
      this.top = top;
    }
  }
}
