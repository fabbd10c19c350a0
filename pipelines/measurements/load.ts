import { parse } from "csv-parse/sync";
import type { Mapping } from "../../src/formats/mapping.js";
import { type Measurements, noMeasurements } from "../../src/formats/measurements.js";
import { InputError } from "../../src/input/input-error.js";
import { decodeText } from "../../src/input/text.js";
import type { Quantity } from "../../src/sweep.js";
import { readBytes } from "../files.js";

type Row = Record<string, string>;

function groupBy(rows: Row[], key: string, absent: string): [string, Row[]][] {
  const names = [...new Set(rows.map((row) => row[key] ?? absent))];
  return names.map((name) => [name, rows.filter((row) => (row[key] ?? absent) === name)]);
}

/** Reads sweep tables in SI units, and tables of natural frequencies. */
export async function loadMeasurements(
  paths: readonly string[],
  mapping: Mapping = {},
): Promise<Measurements> {
  const found = noMeasurements();
  for (const file of paths) {
    const rows = parse<Row>(decodeText(readBytes(file)), {
      columns: true,
      comment: "#",
      skip_empty_lines: true,
    });
    const keys = Object.keys(rows[0] ?? {});
    if (keys.includes("nodal diameter")) {
      for (const row of rows) {
        found.naturalFrequencies.push({
          nodalDiameter: Number(row["nodal diameter"]),
          contacts: row.contacts === "stuck" ? "stuck" : "free",
          frequencyHz: Number(row["frequency [Hz]"]),
          family: row.family ? Number(row.family) : undefined,
          conditions: {},
        });
      }
      continue;
    }
    const [re, im] = [" re [", " im ["].map((part) => keys.find((key) => key.includes(part)));
    if (!re || !im) throw new InputError("is not a sweep table", { file });
    const column = (of: Row[], key: string): Float64Array => Float64Array.from(of, (row) => Number(row[key]));
    for (const [name, points] of groupBy(rows, "sweep", "sweep")) {
      const channels = groupBy(points, "channel", mapping.channel ?? "response");
      const conditions = { ...mapping.conditions };
      if (points[0]["engine order"]) conditions.engineOrder = Number(points[0]["engine order"]);
      if (points[0]["dead weight [kg]"]) conditions.deadWeightKg = Number(points[0]["dead weight [kg]"]);
      found.sweeps.push({
        name,
        quantity: re.split(" ")[0] as Quantity,
        frequencyHz: column(channels[0][1], "frequency [Hz]"),
        forceN: column(channels[0][1], "force [N]"),
        channels: channels.map(([name, of]) => ({ name, re: column(of, re), im: column(of, im) })),
        conditions,
      });
    }
  }
  return found;
}
