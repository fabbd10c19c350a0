import { request } from "node:http";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { MadeUpRun } from "../../bench/made-up-run.js";
import type { Address } from "../../dashboards/live/listen.js";
import type { Batch, Hello } from "../../dashboards/live/protocol.js";
import { type Controls, type LiveServer, serveRun } from "../../dashboards/live/server.js";
import type { RunInfo } from "../../pipelines/run-file/events.js";
import { scratchFolder } from "./command.js";

/** A run that has started, and has no sweep yet. */
export function begunRun(info: Partial<RunInfo> = {}): MadeUpRun {
  const run = new MadeUpRun(join(scratchFolder(), "run.sqlite"), info);
  onTestFinished(() => run.close());
  run.store(run.opening(2));
  return run;
}

export async function served(
  file: string,
  controls?: Controls,
  address: Address = { port: 0 },
): Promise<LiveServer> {
  const server = await serveRun(file, address, controls);
  let closing: Promise<void> | undefined;
  const close: LiveServer["close"] = (last) => (closing ??= server.close(last));
  onTestFinished(() => close());
  return { url: server.url, close };
}

/** The status of a request. Unlike `fetch` it can set Host, and leaves the path as it is. */
export function statusOf(
  url: string,
  path: string,
  method = "GET",
  headers = {},
): Promise<number | undefined> {
  return new Promise((resolve, reject) => {
    const sent = request(url, { path, method, headers, agent: false }, (response) => {
      resolve(response.statusCode);
      response.destroy();
    });
    sent.on("error", reject).end();
  });
}

/** Reads a stream in the background, into lists that grow. */
export async function follow(url: string, query: string = "") {
  const seen = { hello: [] as Hello[], batches: [] as Batch[], events: [] as Batch["events"] };
  const response = await fetch(`${url}events${query}`);
  const read = async (): Promise<void> => {
    let rest = "";
    for await (const text of response.body!.pipeThrough(new TextDecoderStream())) {
      const parts = (rest + text).split("\n");
      rest = parts.pop()!;
      for (const message of parts.map((part) => JSON.parse(part) as Hello | Batch)) {
        if (message.type === "hello") seen.hello.push(message);
        else seen.batches.push(message);
        if (message.type === "batch") seen.events.push(...message.events);
      }
    }
  };
  return { ...seen, ended: read().catch(() => undefined) };
}

/** For `expect.poll` on a loaded machine. */
export const PATIENT = { timeout: 60_000 };
