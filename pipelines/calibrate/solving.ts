import answerer, { type Runner } from "../../src/calibrate/job.js";
import type { Model } from "../../src/model/model.js";
import { withPool } from "../pool/pool.js";

/** Runs `work` with threads that solve `model`. */
export function withSolvers<Result>(
  model: Model,
  workers: number | undefined,
  work: (run: Runner) => Promise<Result>,
): Promise<Result> {
  return withPool({ module: "dist/src/calibrate/job.js", here: answerer, setup: model, workers }, work);
}
