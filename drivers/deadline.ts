/** The longest wait that a timer can hold. */
const MOST_MS = 2 ** 31 - 1;

/** Rejects with `message` if `work` has not settled in time, or when `signal` fires. The work is not stopped. */
export async function withDeadline<T>(
  work: Promise<T>,
  seconds: number,
  message: string,
  signal?: AbortSignal,
): Promise<T> {
  let giveUp: (reason: unknown) => void;
  const late = new Promise<never>((_, reject) => (giveUp = reject));
  const timer = setTimeout(() => giveUp(new Error(message)), Math.min(seconds * 1000, MOST_MS));
  const onAbort = (): void => giveUp(signal?.reason);
  if (signal?.aborted) onAbort();
  signal?.addEventListener("abort", onAbort);
  try {
    return await Promise.race([work, late]);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", onAbort);
  }
}
