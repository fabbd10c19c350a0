function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const next = [i];
    for (let j = 1; j <= b.length; j++) {
      next[j] = Math.min(row[j] + 1, next[j - 1] + 1, row[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
    }
    row = next;
  }
  return row[b.length];
}

const MOST_LISTED = 24;

/** A sentence for an error about a wrong name: the nearest right one, and the others. */
export function suggestName(wrong: string, known: readonly string[]): string {
  if (known.length === 0) return "None is defined.";
  const typed = wrong.slice(0, 100).toLowerCase();
  const distances = known.map((name) => editDistance(typed, name.slice(0, 100).toLowerCase()));
  const nearest = known[distances.indexOf(distances.reduce((a, b) => Math.min(a, b)))];
  if (known.length === 1) return `Did you mean "${nearest}"?`;
  const listed = known.slice(0, MOST_LISTED).join(", ") + (known.length > MOST_LISTED ? ", …" : "");
  return `Did you mean "${nearest}"? Known: ${listed}.`;
}
