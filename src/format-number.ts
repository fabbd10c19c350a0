/** A number for people to read: `digits` significant figures, with an exponent only when very large or small. */
export function formatNumber(value: number | null | undefined, digits: number = 4): string {
  if (value === null || value === undefined || Number.isNaN(value)) return "–";
  if (!Number.isFinite(value)) return value > 0 ? "∞" : "−∞";
  const size = Math.abs(value);
  if (size === 0 || (size >= 1e-3 && size < 1e5)) return String(Number(value.toPrecision(digits)));
  return value
    .toExponential(digits - 1)
    .replace(/\.?0*e/, "e")
    .replace("e+", "e");
}

export function formatDuration(seconds: number): string {
  if (seconds < 90) return `${Math.round(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** Enough figures to tell the ends of an estimate's interval apart. An open end is null. */
export function digitsOf(estimate: { value: number; interval95: readonly (number | null)[] }): number {
  const width = (estimate.interval95[1] ?? NaN) - (estimate.interval95[0] ?? NaN);
  return Math.min(Math.max(2 + Math.ceil(Math.log10(Math.abs(estimate.value) / width)), 3), 8) || 3;
}
