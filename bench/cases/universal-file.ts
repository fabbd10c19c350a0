// Reads universal files of 20 and 200 MB into sweeps, as text and as binary. Each reading has a new process, whose
// peak resident memory is then its own. The files have just been written, so they come from the system's cache.
import { execFileSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Figure } from "../measure.js";

const POINTS = 4096;
const READ = `
const { loadMeasurements } = await import(process.argv[1]);
const [start, cpuStart] = [performance.now(), process.cpuUsage()];
const { sweeps } = await loadMeasurements([process.argv[2]]);
const seconds = (performance.now() - start) / 1000;
const { user, system } = process.cpuUsage(cpuStart);
const channels = sweeps.reduce((sum, sweep) => sum + sweep.channels.length, 0);
console.log(JSON.stringify({ seconds, cpuSeconds: (user + system) / 1e6, channels, peakBytes: 1024 * process.resourceUsage().maxRSS }));`;

interface Reading {
  seconds: number;
  cpuSeconds: number;
  channels: number;
  peakBytes: number;
}

const integers = (width: number, ...values: number[]): string =>
  values.map((value) => String(value).padStart(width)).join("");

const real = (value: number): string =>
  value
    .toExponential(5)
    .replace(/e([-+])(\d)$/, "E$10$2")
    .padStart(13);

/** One mode's mobility in single precision, as analysers export it. */
function payloadOf(binary: boolean): Buffer {
  const values = Array.from({ length: POINTS }, (_, i) => {
    const ratio = (i + 1) / 2000;
    const [re, im] = [0.01, 1 / ratio - ratio];
    return [re, im].map((part) => (1e-3 * part) / (re * re + im * im));
  }).flat();
  if (binary) return Buffer.from(Float32Array.from(values).buffer);
  const ends = (i: number): boolean => i % 6 === 5 || i === values.length - 1;
  return Buffer.from(values.map((value, i) => real(value) + (ends(i) ? "\n" : "")).join(""));
}

/** Writes one function for each scan point until the file is large enough. Returns their number. */
function writeScan(file: string, bytes: number, binary: boolean): number {
  const payload = payloadOf(binary);
  const dof = (node: number): string => ` NONE      ${integers(10, node)}   3`;
  const axis = (type: number, unit: string): string =>
    `${integers(10, type)}    0    0    0 ${"NONE".padEnd(21)}${unit}`;
  let node = 0;
  for (let size = 0; size < bytes; size = statSync(file).size) {
    const header = [
      "    -1",
      binary ? `    58b${integers(6, 1, 2)}${integers(12, 11, payload.length)}` : "    58",
      ...["Scan", "NONE", "NONE", "NONE", "NONE"],
      `    4${integers(10, 1)}    0${integers(10, 0)}${dof(++node)}${dof(1)}`,
      integers(10, 5, POINTS, 1) + [0.25, 0.25, 0].map(real).join(""),
      ...[axis(18, "Hz"), axis(11, "m/s"), axis(13, "N"), axis(0, "NONE"), ""],
    ];
    appendFileSync(file, Buffer.concat([Buffer.from(header.join("\n")), payload, Buffer.from("    -1\n")]));
  }
  return node;
}

/** The median of three readings. */
function measure(bytes: number, binary: boolean): Reading {
  const folder = mkdtempSync(join(tmpdir(), "octorig-"));
  try {
    const file = join(folder, "scan.uff");
    const functions = writeScan(file, bytes, binary);
    const loader = new URL("../../pipelines/measurements/load.js", import.meta.url).href;
    const readings = Array.from({ length: 3 }, () => {
      const printed = execFileSync(process.execPath, ["--input-type=module", "-e", READ, loader, file]);
      return JSON.parse(printed.toString()) as Reading;
    });
    if (readings.some(({ channels }) => channels !== functions)) throw new Error("functions were lost");
    return readings.sort((a, b) => a.seconds - b.seconds)[1];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function run(): Figure[] {
  return [false, true].flatMap((binary): Figure[] => {
    const [small, large] = [20e6, 200e6].map((bytes) => measure(bytes, binary));
    const work = `a 200 MB universal file, ${binary ? "binary" : "text"}`;
    return [
      {
        work: `${work}: speed`,
        value: 200 / large.seconds,
        unit: "MB/s",
        atLeast: 30,
        note: `${large.cpuSeconds.toFixed(2)} s of CPU`,
      },
      {
        work: `${work}: peak memory`,
        value: large.peakBytes / 200e6,
        unit: "× its size",
        atMost: 3,
        note: "of the whole process",
      },
      {
        work: `${work}: against 20 MB`,
        value: large.seconds / small.seconds,
        unit: "× the time",
        atMost: 12,
        note: `${small.seconds.toFixed(2)} and ${large.seconds.toFixed(2)} s`,
      },
    ];
  });
}
