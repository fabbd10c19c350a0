import { SingleBar } from "cli-progress";

export interface Progress {
  /** `fraction` runs from 0 to 1. */
  update(fraction: number, status?: string): void;
  stop(): void;
}

const STEPS = 1000;
const LINE_MS = 5000;

/** For a log: a line every few seconds, and the last one. */
function startLines(title: string): Progress {
  let [latest, printed, printedAt] = ["", "", -Infinity];
  const print = (): void => {
    if (latest !== printed) console.error(latest);
    [printed, printedAt] = [latest, performance.now()];
  };
  return {
    update(fraction, status = "") {
      latest = `${title} ${Math.floor(100 * fraction)}% ${status}`.trimEnd();
      if (performance.now() - printedAt >= LINE_MS) print();
    },
    stop: print,
  };
}

/** A bar on stderr, or plain lines where that is not a terminal. */
export function startProgress(title: string): Progress {
  if (!process.stderr.isTTY) return startLines(title);
  const bar = new SingleBar({
    format: `${title} [{bar}] {percentage}% {status}`,
    barsize: 24,
    stream: process.stderr,
    linewrap: true,
  });
  bar.start(STEPS, 0, { status: "" });
  return {
    update: (fraction, status = "") => bar.update(Math.round(fraction * STEPS), { status }),
    stop: () => bar.stop(),
  };
}

const QUIET_MS = 1500;

/** Runs `work`, with a bar once it has taken long enough to wonder about. */
export async function withProgress<T>(
  title: string,
  work: (update: Progress["update"]) => Promise<T>,
): Promise<T> {
  const start = performance.now();
  let progress: Progress | undefined;
  try {
    return await work((fraction, status) => {
      if (performance.now() - start > QUIET_MS) (progress ??= startProgress(title)).update(fraction, status);
    });
  } finally {
    progress?.stop();
  }
}
