/** Prints the one JSON document of `--json`. Typed arrays become lists, and NaN and infinities null. */
export function printJson(value: unknown): void {
  const plain = (_: string, item: unknown): unknown =>
    ArrayBuffer.isView(item) ? Array.from(item as Float64Array) : item;
  console.log(JSON.stringify(value, plain));
}

/** Names come from users' files, and must not steer the terminal. */
export const printable = (text: string): string => text.replace(/(?!\n)\p{Cc}/gu, " ");

/** Prints aligned columns. */
export function printTable(header: readonly string[], rows: readonly (readonly string[])[]): void {
  const lines = [header, ...rows].map((row) => row.map((cell) => printable(cell).replaceAll("\n", " ")));
  const widths = header.map((_, i) => lines.reduce((most, row) => Math.max(most, row[i]?.length ?? 0), 0));
  lines.splice(
    1,
    0,
    widths.map((width) => "-".repeat(width)),
  );
  const align = (row: string[]): string => row.map((cell, i) => cell.padEnd(widths[i])).join("  ");
  console.log(lines.map((row) => align(row).trimEnd()).join("\n"));
}

/** Prints a table under its title, unless it is empty. */
export function printTitled(title: string, { header, rows }: { header: string[]; rows: string[][] }): void {
  if (rows.length === 0) return;
  console.log(`\n${title}`);
  printTable(header, rows);
}

export function warn(message: string): void {
  console.error(`warning: ${printable(message)}`);
}
