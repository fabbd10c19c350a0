import { SingleBar } from "cli-progress";

export interface Progress {
  /** `fraction` runs from 0 to 1. */
  update(fraction: number, status?: string): void;
  stop(): void;
}

const STEPS = 1000;

/** A bar on stderr. Where that is not a terminal, a line every few seconds. */
export function startProgress(title: string): Progress {
  const bar = new SingleBar({
    format: `${title} [{bar}] {percentage}% {status}`,
    barsize: 24,
    stream: process.stderr,
    noTTYOutput: true,
    notTTYSchedule: 5000,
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
