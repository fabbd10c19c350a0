import { randomUUID } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { extname, join } from "node:path";
import { packageFile } from "../../pipelines/files.js";
import type { RunEvent } from "../../pipelines/run-file/events.js";
import { carriesToken, whyForeign } from "./access.js";
import { Feed } from "./feed.js";
import { type Address, listen, LOOPBACK } from "./listen.js";
import type { Command, Hello } from "./protocol.js";
import { Viewers } from "./viewers.js";

export interface Controls {
  token: string;
  /** Resolves to false where the run's state does not allow the command. */
  obey(command: Command): Promise<boolean>;
}

export interface LiveServer {
  url: string;
  /** `lastEvents` reach the viewers even if the run file lacks them. */
  close(lastEvents?: RunEvent[]): Promise<void>;
}

const HEADERS = new Map([
  [
    "Content-Security-Policy",
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data: blob:; " +
      "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  ],
  ["X-Content-Type-Options", "nosniff"],
  ["Cross-Origin-Resource-Policy", "same-origin"],
  ["Cache-Control", "no-store"],
]);

const TYPES: Record<string, string> = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

/** The page's files by path. Nothing else on the disk is ever served. */
function loadPage(): Map<string, { type: string; body: Buffer }> {
  const folder = packageFile("dist/dashboards/live/page");
  return new Map(
    readdirSync(folder).map((name) => [
      name === "index.html" ? "/" : `/${name}`,
      { type: TYPES[extname(name)], body: readFileSync(join(folder, name)) },
    ]),
  );
}

function reply(response: ServerResponse, status: number, body: string | Buffer, type = "text/plain"): void {
  response.writeHead(status, { "Content-Type": `${type}; charset=utf-8` }).end(body);
}

function parseCommand(path: string): Command | undefined {
  const [, action, promptId] = /^\/control\/(?:(pause|resume|abort)|answer\/(\d{1,15}))$/.exec(path) ?? [];
  if (promptId) return { action: "answer", promptId: Number(promptId) };
  return action ? { action: action as "pause" | "resume" | "abort" } : undefined;
}

async function control(
  request: IncomingMessage,
  command: Command,
  controls?: Controls,
): Promise<[status: number, message: string]> {
  if (request.method !== "POST") return [405, "A command needs POST."];
  if (!controls) return [403, "This server only reads the run file, and cannot control the run."];
  if (!carriesToken(request.headers, controls.token)) {
    return [403, "This page does not hold the run's token. Open the address that the run gave at its start."];
  }
  return (await controls.obey(command)) ? [200, "Done."] : [409, "The run's state does not allow that now."];
}

/** Serves the live page of a run file, finished or still being written. Without `controls` it only shows. */
export async function serveRun(runFile: string, address: Address, controls?: Controls): Promise<LiveServer> {
  const page = loadPage();
  const feed = new Feed(runFile);
  const viewers = new Viewers(feed);
  const hello: Hello = { type: "hello", session: randomUUID(), run: feed.run, controllable: !!controls };

  const stream = (query: URLSearchParams, response: ServerResponse): void => {
    const after = query.get("session") === hello.session ? Number(query.get("after")) : 0;
    if (!Number.isSafeInteger(after) || after < 0) reply(response, 400, '"after" must be a whole number.');
    else if (viewers.full) reply(response, 503, "There are too many viewers.");
    else viewers.add(response, hello, after);
  };

  const route = async (request: IncomingMessage, response: ServerResponse): Promise<void> => {
    response.setHeaders(HEADERS);
    const foreign = whyForeign(request.headers, address.host ?? LOOPBACK);
    if (foreign) return reply(response, 403, foreign);
    const [path, query] = (request.url ?? "").split("?");
    const [command, file] = [parseCommand(path), page.get(path)];
    if (command) return reply(response, ...(await control(request, command, controls)));
    if (!file && path !== "/events") return reply(response, 404, "There is no such page.");
    if (request.method !== "GET") return reply(response, 405, "This page needs GET.");
    return file ? reply(response, 200, file.body, file.type) : stream(new URLSearchParams(query), response);
  };

  const server = createServer((request, response) => {
    route(request, response).catch(() => response.destroy());
  });
  const close = async (lastEvents: RunEvent[] = []): Promise<void> => {
    feed.endWith(lastEvents);
    await viewers.close();
    server.close();
    server.closeAllConnections();
    feed.close();
  };
  try {
    return { url: await listen(server, address), close };
  } catch (error) {
    await close();
    throw error;
  }
}
