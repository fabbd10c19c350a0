import { once } from "node:events";
import { renameSync } from "node:fs";
import { get, type IncomingMessage } from "node:http";
import { hostname } from "node:os";
import { expect, test, vi } from "vitest";
import { whyForeign } from "../../../dashboards/live/access.js";
import { Feed } from "../../../dashboards/live/feed.js";
import type { Command } from "../../../dashboards/live/protocol.js";
import type { RunEvent } from "../../../pipelines/run-file/events.js";
import { openRunFile } from "../../../pipelines/run-file/reader.js";
import { begunRun, follow, PATIENT, served, statusOf } from "../../support/live.js";

const TOKEN = { Authorization: "Bearer the-token" };

function recordingControls(allowed: boolean = true) {
  const commands: Command[] = [];
  return {
    commands,
    token: "the-token",
    obey: async (command: Command) => commands.push(command) > 0 && allowed,
  };
}

test("a viewer gets what was stored before it came and what is stored after, each once and in order", async () => {
  const run = begunRun();
  run.store(run.sweep(1, 400));
  const viewer = await follow((await served(run.file)).url);
  run.store(run.sweep(2, 400));
  await expect.poll(() => viewer.events.length, PATIENT).toBe(run.seq);
  const reader = openRunFile(run.file);
  expect(viewer.events).toEqual(reader.eventsAfter(0));
  reader.close();
});

test("a viewer goes on where it left off, unless that was with another server", async () => {
  const run = begunRun();
  run.store(run.sweep(1, 20));
  const { url } = await served(run.file);
  const first = await follow(url, "?session=another&after=10");
  await expect.poll(() => first.events[0]?.seq, PATIENT).toBe(1);
  const { session } = first.hello[0];
  const second = await follow(url, `?session=${session}&after=10`);
  await expect.poll(() => second.events[0]?.seq, PATIENT).toBe(11);
  expect(await statusOf(url, `/events?session=${session}&after=ten`)).toBe(400);
});

test("a viewer that reads nothing is sent no more, and holds up neither the others nor the end", async () => {
  const run = begunRun({ blades: 256 });
  run.store(run.sweep(1, 2500));
  const reads = vi.spyOn(Feed.prototype, "after");
  const server = await served(run.file);
  const [frozen] = (await once(get(`${server.url}events`), "response")) as [IncomingMessage];
  frozen.on("error", () => undefined);
  const viewer = await follow(server.url);
  await expect.poll(() => viewer.events.length, PATIENT).toBe(run.seq);
  // Only the viewer that reads has had the second half of these 28 MB taken from the file.
  const late = reads.mock.calls.map(([seq]) => seq).filter((seq) => seq > run.seq / 2 && seq < run.seq);
  expect(late.length).toBeGreaterThan(0);
  expect(new Set(late).size).toBe(late.length);
  await server.close();
  reads.mockRestore();
  frozen.destroy();
});

test("viewers hear of an end that the run file could not take", async () => {
  const run = begunRun();
  const server = await served(run.file);
  const viewer = await follow(server.url);
  const end: RunEvent = {
    type: "ended",
    outcome: "failed",
    reason: "disk full",
    seq: 4,
    timeMs: 0,
    rigSeconds: 0,
  };
  await server.close([end]);
  await viewer.ended;
  expect(viewer.events.map(({ type }) => type)).toEqual(["started", "state", "ended"]);
});

test("viewers are told when the run file is taken away", async () => {
  const run = begunRun();
  const viewer = await follow((await served(run.file)).url);
  renameSync(run.file, `${run.file}.old`);
  await expect.poll(() => viewer.batches.at(-1)?.fault, PATIENT).toMatch(/moved/);
});

test("a command needs POST, the token, this machine's name and no foreign origin", async () => {
  const controls = recordingControls();
  const { url } = await served(begunRun().file, controls);
  const abort = (headers: object): Promise<unknown> => statusOf(url, "/control/abort", "POST", headers);
  expect(await statusOf(url, "/control/abort", "GET", TOKEN)).toBe(405);
  expect(await abort({})).toBe(403);
  expect(await abort({ Authorization: "Bearer another" })).toBe(403);
  expect(await abort({ ...TOKEN, Origin: "http://elsewhere.invalid" })).toBe(403);
  expect(await abort({ ...TOKEN, Origin: "null" })).toBe(403);
  expect(await abort({ ...TOKEN, Host: "elsewhere.invalid", Origin: "http://elsewhere.invalid" })).toBe(403);
  expect(controls.commands).toEqual([]);
  expect(await abort({ ...TOKEN, Origin: new URL(url).origin })).toBe(200);
  expect(await statusOf(url, "/control/answer/12", "POST", TOKEN)).toBe(200);
  expect(controls.commands).toEqual([{ action: "abort" }, { action: "answer", promptId: 12 }]);
});

test("a command that cannot be obeyed is refused", async () => {
  const { file } = begunRun();
  const [busy, reading] = [await served(file, recordingControls(false)), await served(file)];
  expect(await statusOf(busy.url, "/control/resume", "POST", TOKEN)).toBe(409);
  expect(await statusOf(reading.url, "/control/abort", "POST", TOKEN)).toBe(403);
});

test("only the page's own files are served, on loopback, and to no other site", async () => {
  const { url } = await served(begunRun().file);
  expect(new URL(url).hostname).toBe("127.0.0.1");
  expect(await statusOf(url, "/page.js")).toBe(200);
  expect(await statusOf(url, "/../server.js")).toBe(404);
  expect(await statusOf(url, "/events", "GET", { Host: "elsewhere.invalid" })).toBe(403);
});

test.for([
  ["localhost:9000", "127.0.0.1", true],
  ["[::1]:8424", "::1", true],
  ["192.0.2.7:8424", "127.0.0.1", false],
  ["192.0.2.7:8424", "0.0.0.0", true],
  [`${hostname()}:8424`, "0.0.0.0", true],
  ["rig.example:8424", "rig.example", true],
  ["elsewhere.invalid:8424", "0.0.0.0", false],
  ["127.0.0.1.elsewhere.invalid", "127.0.0.1", false],
  ["", "0.0.0.0", false],
] as const)("Host %s, bound to %s, passes: %s", ([host, boundTo, passes]) => {
  expect(whyForeign({ host }, boundTo) === undefined).toBe(passes);
});
