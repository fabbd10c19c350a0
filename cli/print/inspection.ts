import type { Inspection, RecordSummary } from "../../pipelines/measurements/inspect.js";
import { formatNumber } from "../../src/format-number.js";
import { printTable } from "../output.js";

const FORMAT_NAMES: Record<string, string> = {
  universal: "universal file",
  mat: "MAT v5",
  "mat-7.3": "MAT v7.3",
  tdms: "TDMS",
  lvm: "LabVIEW text",
  wav: "WAV",
  xlsx: "xlsx workbook",
  run: "run file",
  text: "text table",
  polytec: "Polytec text export",
};

function recordRow({
  name,
  channel,
  kind,
  unit,
  count,
  xFirst,
  xLast,
  xUnit,
  yFirst: [re, im],
}: RecordSummary): string[] {
  const first = im
    ? `${formatNumber(re)} ${im < 0 ? "-" : "+"} ${formatNumber(Math.abs(im))}i`
    : formatNumber(re);
  const range = `${formatNumber(xFirst, 6)} to ${formatNumber(xLast, 6)} ${xUnit}`;
  return [
    name.includes(channel) ? name : `${name}: ${channel}`,
    kind,
    unit || "–",
    String(count),
    range,
    first,
  ];
}

function printSection(header: string[], rows: string[][]): void {
  if (rows.length === 0) return;
  console.log();
  printTable(header, rows);
}

export function printInspection({
  files,
  records,
  naturalFrequencies,
  geometry,
  modes,
  units,
}: Inspection): void {
  const formats = [...new Set(files.map(({ format }) => FORMAT_NAMES[format]))].join(", ");
  const source = files.length > 1 ? `${files.length} files` : files[0].file;
  const counts = [
    (records.length > 0 || naturalFrequencies.length === 0) &&
      `${records.length} ${records.length === 1 ? "record" : "records"}`,
    naturalFrequencies.length > 0 &&
      `${naturalFrequencies.length} natural ${naturalFrequencies.length === 1 ? "frequency" : "frequencies"}`,
  ];
  console.log(`${source}: ${[formats, ...counts].filter(Boolean).join(", ")}`);
  if (units)
    console.log(
      `Units: ${formatNumber(units.perMetre)} to the metre, ${formatNumber(units.perNewton)} to the newton`,
    );
  if (geometry.nodes.length + geometry.traceLines.length > 0) {
    console.log(`Geometry: ${geometry.nodes.length} nodes, ${geometry.traceLines.length} trace lines`);
  }
  printSection(["record", "kind", "unit", "points", "range", "first value"], records.map(recordRow));
  printSection(
    ["shape", "mode", "frequency [Hz]", "ζ", "nodes"],
    modes.map((m) => [
      m.name,
      formatNumber(m.mode),
      formatNumber(m.frequencyHz, 6),
      formatNumber(m.zeta),
      String(m.nodes.length),
    ]),
  );
  printSection(
    ["nodal diameter", "contacts", "family", "wave", "frequency [Hz]", "conditions"],
    naturalFrequencies.map((row) => [
      String(row.nodalDiameter),
      row.contacts,
      formatNumber(row.family),
      row.direction ?? "–",
      formatNumber(row.frequencyHz, 6),
      Object.entries(row.conditions)
        .map(([name, value]) => `${name} = ${formatNumber(value)}`)
        .join(", ") || "–",
    ]),
  );
}
