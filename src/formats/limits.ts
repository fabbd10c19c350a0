import { InputError } from "../input/input-error.js";

/** The most that one file may hold. docs/files.md states these. */
export const LIMITS = {
  /** Of a file that is read whole; universal files are read piece by piece. */
  fileBytes: 2e9,
  textBytes: 400e6,
  /** What the compressed blocks of a MAT file may expand to, together. */
  expandedBytes: 500e6,
  workbookExpandedBytes: 200e6,
  values: 250e6,
  /** Records, variables, fields and cells. */
  entries: 500_000,
  columns: 20_000,
  lineLength: 1e6,
  nesting: 32,
} as const;

/** Counts what a file asks for against a limit, before the memory is taken. */
export class Allowance {
  private used = 0;

  constructor(
    private readonly most: number,
    private readonly what: string,
  ) {}

  take(amount: number): void {
    this.used += amount;
    if (!(amount >= 0 && this.used <= this.most)) {
      throw new InputError(`goes past the limit of ${this.most.toLocaleString("en")} ${this.what} in a file`);
    }
  }
}
