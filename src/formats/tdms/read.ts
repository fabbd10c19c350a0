import { atPlace, InputError } from "../../input/input-error.js";
import { groupBy } from "../curve.js";
import { cleanName, quoted } from "../names.js";
import type { Column, Table } from "../table/table.js";
import type { Properties } from "./metadata.js";
import { readSegments, type TdmsObject } from "./segments.js";

const MOST_SCALES = 16;

function joined(pieces: readonly Float64Array[]): Float64Array {
  if (pieces.length === 1) return pieces[0];
  const all = new Float64Array(pieces.reduce((sum, { length }) => sum + length, 0));
  pieces.reduce((at, piece) => (all.set(piece, at), at + piece.length), 0);
  return all;
}

/** The coefficients of one scale, lowest power first. */
function polynomialOf(get: (key: string) => unknown, type: unknown): number[] {
  if (type === "Linear") return [Number(get("Linear_Y_Intercept")), Number(get("Linear_Slope"))];
  if (type !== "Polynomial")
    throw new InputError(`has a scale of type ${quoted(String(type))}, which cannot be applied`);
  const length = Math.min(Number(get("Polynomial_Coefficients_Size") ?? 4), 32);
  return Array.from({ length }, (_, power) => Number(get(`Polynomial_Coefficients[${power}]`)));
}

/** DAQmx stores the converter's counts, and a chain of scales whose last gives the channel's unit. */
function applyScales(values: Float64Array, properties: Properties): Float64Array {
  if (properties.get("NI_Scaling_Status") === "scaled") return values;
  const chain: number[][] = [];
  for (let scale = Number(properties.get("NI_Number_Of_Scales") ?? 0) - 1; chain.length < MOST_SCALES;) {
    const prefix = `NI_Scale[${scale}]_`;
    const get = (key: string): unknown => properties.get(prefix + key);
    const type = get("Scale_Type");
    if (type === undefined) break;
    chain.unshift(polynomialOf(get, type));
    scale = Number(get(`${String(type)}_Input_Source`));
  }
  for (const coefficients of chain) {
    values.forEach((value, i) => (values[i] = coefficients.reduceRight((sum, c) => sum * value + c, 0)));
  }
  return values;
}

function axisOf(properties: Properties): Table["axis"] {
  const step = Number(properties.get("wf_increment"));
  const start = Number(properties.get("wf_start_offset") ?? 0);
  const isFrequency = /^freq/i.test(String(properties.get("wf_xname")));
  const unit = String(properties.get("wf_xunit_string") || (isFrequency ? "Hz" : "s"));
  return step > 0 && Number.isFinite(start + step) ? { start, step, unit } : undefined;
}

/** The group's and the channel's name in a path such as /'group'/'channel'. */
function namesIn({ path }: TdmsObject): string[] {
  return path
    .slice(2, -1)
    .split("'/'")
    .map((name) => cleanName(name.replaceAll("''", "'")));
}

/** Reads a TDMS file: channels of one group, length and clock make a table. */
export function readTdms(bytes: Uint8Array, notes: string[]): Table[] {
  const objects = readSegments(bytes);
  const channels = objects.flatMap((object) => {
    const [group, name] = namesIn(object);
    if (name === undefined) return [];
    if (object.re.length === 0) {
      notes.push(`channel ${quoted(name)} holds no numbers, and was skipped`);
      return [];
    }
    const { properties } = object;
    const values = atPlace({ within: `channel ${quoted(name)}` }, () =>
      applyScales(joined(object.re), properties),
    );
    const unit = properties.get("unit_string") ?? properties.get("NI_UnitDescription");
    const im = object.im.length > 0 ? joined(object.im) : undefined;
    if (im && im.length !== values.length)
      throw new InputError(`is corrupt: channel ${quoted(name)} changes its type`);
    const column: Column = { name, unit: unit ? String(unit) : undefined, values, im };
    return [{ group, column, axis: axisOf(properties) }];
  });
  if (channels.length === 0) throw new InputError("holds no channel of numbers");
  channels.forEach(({ column }, i) => (column.position = i + 1));
  const tables = groupBy(channels, ({ group, column, axis }) =>
    JSON.stringify([group, column.values.length, axis]),
  );
  return [...tables.values()].map((members) => ({
    name: members[0].group,
    columns: members.map(({ column }) => column),
    constants: [],
    axis: members[0].axis,
  }));
}
