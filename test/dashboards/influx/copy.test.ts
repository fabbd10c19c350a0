import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { backfill } from "../../../dashboards/influx/backfill.js";
import { nameKey } from "../../../dashboards/influx/line-protocol.js";
import { ofType, rehearse, storedEvents } from "../../support/campaigns.js";
import { octorig, octorigJson } from "../../support/command.js";
import { begunRun } from "../../support/live.js";
import { standIn, startInfluxd } from "../../support/telemetry/influxd.js";
import { finishedRun } from "../../support/telemetry/runs.js";

afterEach(() => void vi.unstubAllEnvs());

describe("export --influx", () => {
  test("stores every value once, though the points share one millisecond and are sent twice", async (context) => {
    const { url, query, count } = await startInfluxd(context);
    const { file } = finishedRun();
    const { runs } = await octorigJson("export", file, "--influx", url);
    expect(runs).toMatchObject([{ file, url, database: "octorig", points: 402 }]);
    await backfill([file], { url });
    const counts = [await count("response"), await count("envelope"), await count("health")];
    expect(counts).toEqual([4 * 402, 402, 402]);

    const points = ofType(storedEvents(file), "point");
    expect(await query(`SELECT * FROM "response" WHERE "blade" = '3'`)).toMatchObject(
      points.map(({ point, timeMs }) => ({
        ...{ time: timeMs, run: runs[0].run, simulated: "true", sweep: point.sweep, point: point.number },
        ...{ frequency_hz: point.frequencyHz, velocity_re: point.re[2], velocity_im: point.im[2] },
      })),
    );
    // At resonance an oscillator of 1 kg has the mobility 1/(2ζω), in phase with its force.
    const top = (zeta: number) => expect.closeTo(1 / (2 * zeta * 2 * Math.PI * 145), 4);
    expect(await query(`SELECT * FROM "response" WHERE "blade" = '1' AND "point" = 101`)).toMatchObject(
      [0.004, 0.008].map((zeta) => ({ mobility: top(zeta), phase_deg: expect.closeTo(0, 6) })),
    );
    expect(await query(`SELECT * FROM "peak"`)).toMatchObject(
      [0.004, 0.008].map((zeta) => ({
        ...{ rank: "1", frequency_hz: expect.closeTo(145, 2), mobility: top(zeta) },
        ...{ half_power_zeta: expect.closeTo(zeta, 4), fit_zeta: expect.closeTo(zeta, 4) },
      })),
    );
    expect(await query(`SELECT * FROM "calibration" GROUP BY "parameter"`)).toMatchObject([
      { parameter: "kt", value: 3e5, low: 2.7e5, high: 3.3e5, relative_half_width: 0.1, unit: "N/m" },
      { parameter: "mu", value: 0.6, low: 0.4, high: null, identifiable: false },
    ]);
    expect(await query(`SELECT "flags" FROM "health" WHERE "flagged" = true`)).toMatchObject([
      { flags: "low-signal" },
    ]);
  });

  test("more points and sweeps add one series a sweep, and runs of one name stay apart", async (context) => {
    const { url, query, count } = await startInfluxd(context);
    const [short, long] = [begunRun(), begunRun()];
    short.store(short.sweep(1, 21));
    for (const level of [1, 2, 3]) long.store(long.sweep(level, 101));
    const sent = await backfill([short.file, long.file], { url });
    const series = sent.map(async ({ run }) => (await query(`SHOW SERIES WHERE "run" = '${run}'`)).length);
    // 24 blades; run, event, envelope, health and one peak; the sweeps.
    expect(await Promise.all(series)).toEqual([24 + 5 + 1, 24 + 5 + 3]);
    expect(await count("envelope")).toBe(21 + 303);
  });

  test("a ring-down has no force, so it is stored without a mobility, and with its damping", async (context) => {
    const { url, query, count } = await startInfluxd(context);
    const sweep = { method: "ring-down", engineOrder: 2, forceN: 0.1, atHz: 145.5 } as const;
    const { out, points, events } = await rehearse({ sweeps: [sweep], influx: { url } });
    expect((await octorig("export", out, "--influx")).status).toBe(0);
    expect([await count("envelope"), await count("envelope", "mobility")]).toEqual([points.length, 1]);
    expect(await query(`SELECT * FROM "decay"`)).toMatchObject([
      { zeta: ofType(events, "sweep-finished")[0].decay!.zeta },
    ]);
  });

  test("whatever a user calls a run, a sweep, a parameter or a database stays text", async (context) => {
    const { url, query } = await startInfluxd(context);
    const pieces = fc.constantFrom(..."\\\\\"' ,=\n\t#$/;é叶🙂a1", "\\'", "\nrun x=1");
    const names = [
      ...new Set(fc.sample(fc.string({ unit: pieces, maxLength: 7 }), { seed: 1, numRuns: 300 })),
    ];
    const run = begunRun({ name: `a "b", c=d\\'\n' OR 1=1 --\\`, blades: 1 });
    const estimate = { value: 1, interval95: [0, 2] as [number, number], identifiable: true };
    names.forEach((name, i) => run.store(run.sweep(i + 1, 2, { name })));
    const parameters = Object.fromEntries(names.map((name) => [name, estimate]));
    run.store([{ type: "estimates", estimates: { afterSweep: 1, parameters } }]);
    const database = `lab "2"; DROP DATABASE 'x' &rp=y`;
    const [sent] = await backfill([run.file], { url, database });

    const column = async (q: string, name: string) => (await query(q, database)).map((row) => row[name]);
    const onOneLine = names.map((name) => name.replace(/[\n\t]/g, " "));
    expect(await column(`SELECT * FROM "envelope" WHERE "point" = 1`, "sweep_name")).toEqual(onOneLine);
    expect((await column(`SELECT * FROM "calibration"`, "name")).sort()).toEqual(onOneLine.toSorted());
    expect(await column(`SELECT * FROM "run"`, "name")).toEqual([`a "b", c=d\\' ' OR 1=1 --\\`]);
    expect(await column("SHOW DATABASES", "name")).toEqual([database]);
    for (const key of [sent.run, ...names.map(nameKey)]) expect(key).toMatch(/^[\p{L}\p{N}_.-]+$/u);
  });

  test("rows that the server refuses are reported, and the rest are stored", async (context) => {
    const { url, query, count } = await startInfluxd(context);
    await query(`CREATE DATABASE "octorig" WITH DURATION 1d`);
    const [old, fresh] = [finishedRun({}, Date.now() - 9e8), finishedRun()];
    await expect(backfill([old.file, fresh.file], { url })).rejects.toThrow(/beyond retention policy/);
    expect(await count("envelope")).toBe(402);
  });

  test("a login comes from the environment, and a wrong one is named but not shown", async (context) => {
    const login = { user: "lab", password: "right: and made up" };
    const { url, count } = await startInfluxd(context, login);
    const { file } = finishedRun();
    vi.stubEnv("OCTORIG_INFLUX_USER", login.user);
    vi.stubEnv("OCTORIG_INFLUX_PASSWORD", "wrong-secret");
    const { status, stderr } = await octorig("export", file, "--influx", url);
    expect([status, stderr]).toEqual([1, expect.stringContaining("the login is refused")]);
    expect(stderr).not.toContain("wrong-secret");
    vi.stubEnv("OCTORIG_INFLUX_TOKEN", `${login.password}\n`);
    await backfill([file], { url });
    expect(await count("envelope")).toBe(402);
  });

  test("a server without CREATE DATABASE, behind a path, gets the token as a password", async () => {
    vi.stubEnv("OCTORIG_INFLUX_TOKEN", "made-up==");
    const writes: string[] = [];
    const { url } = await standIn((request, response) => {
      const writing = request.url!.includes("/write");
      if (writing) writes.push(`${request.url} ${request.headers.authorization}`);
      request.resume().on("end", () => response.writeHead(writing ? 204 : 400).end());
    });
    await backfill([finishedRun().file], { url: `${url}/db/`, database: "bucket" });
    expect(writes).toEqual([`/db/write?db=bucket&precision=ns&rp= Basic ${btoa("octorig:made-up==")}`]);
  });

  test("a login page is not taken for success, and a token that is echoed is hidden", async () => {
    vi.stubEnv("OCTORIG_INFLUX_TOKEN", "made-up-token");
    const { file } = finishedRun();
    const page = await standIn((_, response) => response.end("<html>Sign in</html>"));
    await expect(backfill([file], { url: page.url })).rejects.toThrow("the reply is not InfluxDB's");
    const echo = await standIn((request, response) =>
      request
        .resume()
        .on("end", () => response.writeHead(429).end(`made-up-token ${request.headers.authorization}`)),
    );
    await expect(backfill([file], { url: echo.url })).rejects.toThrow(/429.*: \*\*\* Basic \*\*\*$/);
  });

  test("a run file alone cannot direct credentials to a server", async () => {
    const requests: unknown[] = [];
    const { port } = await standIn((request, response) => response.end(String(requests.push(request.url))));
    // The same stand-in, under an address that is not one of the usual names of this machine.
    const { out } = await rehearse({ influx: { url: `http://[::ffff:127.0.0.1]:${port}` } });
    vi.stubEnv("OCTORIG_INFLUX_TOKEN", "made-up-token");
    await expect(backfill([out])).rejects.toThrow("To send your credentials there");
    expect(requests).toEqual([]);
  });

  test("bad input exits with 2, and never repeats a password", async () => {
    const { file } = finishedRun();
    const { port } = await standIn();
    for (const [words, ...flags] of [
      ["names no InfluxDB", file, "--influx"],
      ["credentials come from the environment", file, "--influx", `http://me:hunter2@127.0.0.1:${port}`],
      ["begins with http", file, "--influx", `127.0.0.1:${port}`],
      ["is not a run file", "package.json", "--influx", `http://127.0.0.1:${port}`],
    ]) {
      const { status, stderr } = await octorig("export", ...flags);
      expect([status, stderr]).toEqual([2, expect.stringContaining(words)]);
      expect(stderr).not.toContain("hunter2");
    }
  });
});
