/** Reads a stored value, after storing `value` if one is given. A browser that forbids storage just forgets. */
export function remembered(
  store: "localStorage" | "sessionStorage",
  key: string,
  value?: string | null,
): string | null {
  try {
    if (value) window[store].setItem(key, value);
    return window[store].getItem(key);
  } catch {
    return value ?? null;
  }
}
