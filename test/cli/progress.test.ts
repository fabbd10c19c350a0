import { expect, onTestFinished, test, vi } from "vitest";
import { startProgress } from "../../cli/progress.js";

test("without a terminal, progress is a line every few seconds, and none twice", () => {
  vi.useFakeTimers();
  const printed = vi.spyOn(console, "error").mockImplementation(() => undefined);
  onTestFinished(() => {
    vi.useRealTimers();
    printed.mockRestore();
  });
  const progress = startProgress("Measuring");
  for (const [fraction, thenWaitMs] of [
    [0.1, 1000],
    [0.2, 5000],
    [0.5, 1000],
    [1, 60_000],
    [1, 60_000],
  ]) {
    progress.update(fraction, "sweep 1");
    vi.advanceTimersByTime(thenWaitMs);
  }
  progress.stop();
  expect(printed.mock.calls.flat()).toEqual([10, 50, 100].map((percent) => `Measuring ${percent}% sweep 1`));
});
