import { workerData } from "piscina";
import { InputError, type Place } from "../../src/input/input-error.js";

export interface ThreadData {
  /** A file URL. */
  module: string;
  setup: unknown;
}

/** An InputError would lose its class on the way between threads. */
export type Reply<Answer> = { answer: Answer } | { reason: string; place: Place };

const { module, setup } = workerData as ThreadData;
const loaded = (await import(module)) as { default(setup: unknown): (job: unknown) => unknown };
let answer: ((job: unknown) => unknown) | undefined;

export default async function reply(job: unknown): Promise<Reply<unknown>> {
  try {
    answer ??= loaded.default(setup);
    return { answer: await answer(job) };
  } catch (error) {
    if (error instanceof InputError) return { reason: error.reason, place: error.place };
    throw error;
  }
}
