import { expect, test, vi } from "vitest";
import { printRun } from "../../cli/print/run.js";
import type { RunSummary } from "../../pipelines/campaign/summary.js";

test("a run's estimates are printed with their warnings and advice", () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => undefined);
  const parameters = { kt: { value: 3e5, interval95: [2e5, 4e5], identifiable: true } };
  const estimates = { afterSweep: 1, parameters, notes: ['The channel "a\u001b[2J" is left out.'] };
  printRun({ sweeps: [], estimates, rigSeconds: 1, runFile: "absent.sqlite" } as unknown as RunSummary);
  const printed = log.mock.calls.join("\n");
  log.mockRestore();
  expect(printed).toMatch(/kt[^]*\nThe channel "a \[2J" is left out\./);
});
