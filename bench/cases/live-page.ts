// The live page in headless Chromium, which draws without a graphics card and shares the cores with the server.
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { get } from "node:http";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Browser, chromium, type Page } from "playwright-core";
import { startLivePage } from "../../dashboards/live/live-page.js";
import { median, quantile } from "../../src/numerics/statistics.js";
import { MadeUpRun, NO_CONTROL } from "../made-up-run.js";
import type { Figure } from "../measure.js";

const [LEVELS, POINTS, POINTS_PER_SECOND, VIEWERS] = [5, 2000, 500, 10];

/** How far the curves had got, and the wall clock once the browser had finished that frame. */
type Frame = [seq: number, timeMs: number];

async function newPage(browser: Browser): Promise<Page> {
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  await page.addInitScript(() => {
    const drawn: Frame[] = [];
    Object.assign(window, { drawn });
    new MutationObserver(() => {
      const seq = Number(document.body.dataset.seq);
      setTimeout(() => drawn.push([seq, Date.now()]));
    }).observe(document, { subtree: true, attributeFilter: ["data-seq"] });
  });
  return page;
}

async function framesUpTo(page: Page, seq: number): Promise<Frame[]> {
  const frames = await page.waitForFunction(
    (last) => {
      const { drawn } = window as unknown as { drawn: Frame[] };
      return drawn.some(([shown]) => shown >= last) && drawn;
    },
    seq,
    { polling: 100, timeout: 120_000 },
  );
  return (await frames.jsonValue()) as Frame[];
}

/** From storing each point to the end of the first frame that holds it, on every page. */
async function delaysMs(browser: Browser, file: string, drawing: number): Promise<number[]> {
  const run = new MadeUpRun(file, {}, 0.01);
  const events = Array.from({ length: LEVELS }, (_, i) => run.sweep(i + 1, POINTS)).flat();
  run.store(run.opening(LEVELS));
  const server = await startLivePage(file, NO_CONTROL, { port: 0 });
  const pages = await Promise.all(Array.from({ length: drawing }, () => newPage(browser)));
  try {
    for (let i = drawing; i < VIEWERS; i++) {
      get(`${server.url}events`, (response) => response.on("error", () => undefined).resume());
    }
    for (const page of pages) await page.goto(server.url).then(() => framesUpTo(page, run.seq));
    const [first, start] = [run.seq + 1, performance.now()];
    for (const [i, event] of events.entries()) {
      const early = start + (1000 * i) / POINTS_PER_SECOND - performance.now();
      if (early > 0) await sleep(early);
      run.store([event]);
    }
    const frames = await Promise.all(pages.map((page) => framesUpTo(page, run.seq)));
    const delay = (drawn: Frame[], seq: number): number =>
      (drawn.find(([shown]) => shown >= seq) as Frame)[1] - run.storedMs[seq];
    return frames.flatMap((drawn) => events.map((_, i) => delay(drawn, first + i)));
  } finally {
    for (const page of pages) await page.close();
    await server.close();
    run.close();
  }
}

async function latency(browser: Browser, file: string, drawing: number): Promise<Figure> {
  const delays = await delaysMs(browser, file, drawing);
  const others = drawing < VIEWERS ? `${drawing} drawing` : "all drawing on this machine";
  return {
    work: `Live point to screen, ${POINTS_PER_SECOND}/s, ${VIEWERS} viewers, ${others}`,
    value: quantile(delays, 0.99),
    unit: "ms",
    atMost: 100,
    note: `99th percentile; median ${median(delays)}, worst ${quantile(delays, 1)} ms`,
  };
}

/** From starting a server to the end of the frame that holds the whole run. */
async function opening(browser: Browser, file: string): Promise<Figure> {
  const run = new MadeUpRun(file, {}, 0.01);
  run.store(run.opening(LEVELS));
  for (let level = 1; level <= LEVELS; level++) run.store(run.sweep(level, POINTS));
  run.store([{ type: "ended", outcome: "finished" }]);
  run.close();
  const seconds: number[] = [];
  while (seconds.length < 3) {
    const page = await newPage(browser);
    const start = Date.now();
    const server = await startLivePage(file, NO_CONTROL, { port: 0 });
    await page.goto(server.url);
    const whole = (await framesUpTo(page, run.seq)).find(([seq]) => seq === run.seq) as Frame;
    seconds.push((whole[1] - start) / 1000);
    await page.close();
    await server.close();
  }
  const work = `Live page opens 24 blades × ${LEVELS} levels × ${POINTS} points`;
  return { work, value: median(seconds), unit: "s", atMost: 2, note: `median of ${seconds.join(", ")}` };
}

export async function run(): Promise<Figure[]> {
  const executablePath = (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find(existsSync);
  if (!executablePath) return [{ work: "Live page", value: NaN, unit: "", note: "chromium is not on PATH" }];
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu"] });
  const folder = mkdtempSync(join(tmpdir(), "octorig-bench-"));
  try {
    return [
      // First, since its median rides out the browser's own start-up.
      await opening(browser, join(folder, "whole.sqlite")),
      await latency(browser, join(folder, "one.sqlite"), 1),
      await latency(browser, join(folder, "all.sqlite"), VIEWERS),
    ];
  } finally {
    await browser.close();
    rmSync(folder, { recursive: true, force: true });
  }
}
