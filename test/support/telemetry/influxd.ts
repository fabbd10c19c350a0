import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, type TestContext } from "vitest";
import { scratchFolder } from "../command.js";
import { PATIENT } from "../live.js";
import { program } from "../outside.js";

/** Serves on a free port of loopback until the test ends, or until `close`. */
export async function standIn(handler?: RequestListener) {
  const server = createServer(handler);
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  onTestFinished(async () => void (await close()));
  return { port, url: `http://127.0.0.1:${port}`, close };
}

export type Row = Record<string, string | number | boolean | null>;
type Series = { tags?: Row; columns: string[]; values: Row[string][][] };

/** Debian's InfluxDB on loopback, with data of its own. With `login`, nothing is allowed without it. */
export async function startInfluxd(context: TestContext, login?: { user: string; password: string }) {
  const influxd = program(context, "influxd");
  const folder = scratchFolder();
  const [http, backup] = [await standIn(), await standIn()];
  await Promise.all([http.close(), backup.close()]);
  const { url } = http;
  const env = {
    INFLUXDB_REPORTING_DISABLED: "true",
    INFLUXDB_REPORTING_ENABLED: "false",
    INFLUXDB_BIND_ADDRESS: `127.0.0.1:${backup.port}`,
    INFLUXDB_HTTP_BIND_ADDRESS: `127.0.0.1:${http.port}`,
    INFLUXDB_HTTP_AUTH_ENABLED: String(login !== undefined),
    INFLUXDB_META_DIR: join(folder, "meta"),
    INFLUXDB_DATA_DIR: join(folder, "data"),
    INFLUXDB_DATA_WAL_DIR: join(folder, "wal"),
    INFLUXDB_MONITOR_STORE_ENABLED: "false",
  };
  let child: ChildProcess;

  async function start(): Promise<void> {
    child = spawn(influxd, ["run", "-config", "/dev/null"], { env, stdio: "ignore" });
    await expect.poll(async () => (await fetch(`${url}/ping`)).status, PATIENT).toBe(204);
  }

  async function kill(): Promise<void> {
    if (child.kill("SIGKILL")) await once(child, "exit");
  }

  /** Through plain HTTP, so that nothing is shared with the library under test. */
  async function query(q: string, db: string = "octorig"): Promise<Row[]> {
    const authorization = `Basic ${btoa(`${login?.user}:${login?.password}`)}`;
    const body = new URLSearchParams({ q, db, epoch: "ms" });
    const reply = await (
      await fetch(`${url}/query`, { method: "POST", body, headers: { authorization } })
    ).json();
    const { error = reply.error, series = [] } = reply.results?.[0] ?? {};
    if (error) throw new Error(`${q}: ${error}`);
    return (series as Series[]).flatMap(({ tags, columns, values }) =>
      values.map((row) => ({ ...tags, ...Object.fromEntries(columns.map((name, i) => [name, row[i]])) })),
    );
  }

  async function count(measurement: string, field: string = "point"): Promise<number> {
    return Number((await query(`SELECT count("${field}") FROM "${measurement}"`))[0]?.count ?? 0);
  }

  onTestFinished(kill);
  await start();
  if (login) await query(`CREATE USER "${login.user}" WITH PASSWORD '${login.password}' WITH ALL PRIVILEGES`);
  return { url, start, kill, query, count };
}
