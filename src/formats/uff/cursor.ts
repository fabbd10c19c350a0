import { asBuffer } from "../binary.js";

/** Bytes that need not all be in memory. */
export interface ByteSource {
  size: number;
  /** Fills `target` from `position` on, as far as there are bytes, and returns how many there were. */
  readInto(target: Uint8Array, position: number): number;
}

export function sourceOf(bytes: Uint8Array): ByteSource {
  return { size: bytes.length, readInto: (target, position) => asBuffer(bytes).copy(target, 0, position) };
}

export const WINDOW_BYTES = 1 << 20;
/** Bytes already read that stay in the window, to tell where a line began. */
const LOOK_BEHIND = 8;
const LONGEST_LINE = 4096;
export const [LF, CR, SPACE] = [10, 13, 32];

/** Reads a file through a window, so that only its numbers take memory. */
export class Cursor {
  readonly window: Buffer;
  /** The unread part of the window. */
  at = 0;
  end = 0;
  /** Of the next byte; NaN once binary data has made lines meaningless. */
  line = 1;
  private loaded = 0;

  constructor(private readonly source: ByteSource) {
    // One byte more, for a zero after the last, which ends any number.
    this.window = Buffer.alloc(Math.min(WINDOW_BYTES, source.size) + 1);
  }

  get left(): number {
    return this.source.size - this.loaded + this.end - this.at;
  }

  /** Brings at least `length` bytes into the window, or all that are left. */
  ensure(length: number): void {
    if (this.end - this.at >= length || this.loaded >= this.source.size) return;
    const from = Math.max(0, this.at - LOOK_BEHIND);
    this.window.copyWithin(0, from, this.end);
    [this.at, this.end] = [this.at - from, this.end - from];
    const count = this.source.readInto(this.window.subarray(this.end, -1), this.loaded);
    this.loaded = count > 0 ? this.loaded + count : this.source.size;
    this.end += count;
    this.window[this.end] = 0;
  }

  /** The next line without its end, one character to a byte, so that columns can be counted. */
  nextLine(): string | undefined {
    this.ensure(LONGEST_LINE + 2);
    const { window, at: start } = this;
    if (start >= this.end) return undefined;
    const stop = Math.min(this.end, start + LONGEST_LINE);
    let at = start;
    while (at < stop && window[at] !== LF && window[at] !== CR) at++;
    const text = window.toString("latin1", start, at);
    if (at < stop) {
      at += window[at] === CR && window[at + 1] === LF ? 2 : 1;
      this.line++;
    }
    this.at = at;
    return text;
  }
}

export const isDelimiter = (line: string): boolean => /^[ \t]{0,5}-1[\s\0\cZ]*$/.test(line.slice(0, 200));
