import { formatNumber } from "../../format-number.js";
import { InputError } from "../../input/input-error.js";
import { complex, over } from "../../numerics/complex.js";
import type { Harmonic } from "../../sweep.js";
import { namesBase } from "../base-motion.js";
import { axisAt, type FileCurve, type CurveKind, groupBy, type MotionLevel } from "../curve.js";
import { shiftedHarmonic } from "../harmonics.js";
import { channelName, quoted } from "../names.js";
import { isMotion, parseUnit } from "../units.js";
import { type Block, groupOf, pick } from "./block.js";
import { cellNumber } from "./cells.js";
import { type Field, labelAt } from "./fields.js";
import { harmonicsAsColumns } from "./harmonic-rows.js";
import { COHERENCE, type Known, orderOf, understand } from "./known-responses.js";
import { flagsOf, remarksOf, saysYes } from "./remarks.js";
import { isForce, type ResponseColumns, valuesOf } from "./responses.js";
import { type Series, seriesOf, splitSweeps } from "./series.js";
import { placeIn } from "./table.js";
import { unexplainedCurves } from "./unexplained.js";

type Values = ReturnType<typeof valuesOf>;

function gapNote({ table }: Block, { column }: Field, gaps: readonly number[], count: number): string {
  const where = table.lines ? `line ${table.lines[gaps[0]]}` : `value ${gaps[0] + 1}`;
  return `${quoted(column.name)} has no value at ${gaps.length} of ${count} points, first at ${where}`;
}

/** The force's size in newtons per row, and its own phase if it has one. */
function forceOf(block: Block, force: Known, x: Float64Array): { size: Float64Array; phase?: Float64Array } {
  const { re, im } = valuesOf(block.table, force, force.meaning);
  const size = re.map((value, row) => Math.hypot(value, im?.[row] ?? 0) * force.meaning.unit.factor);
  const { text } = force.lead.column;
  const isGap = (row: number): boolean =>
    Number.isNaN(size[row]) && (!block.table.lines || text?.[row] !== undefined);
  const gaps = [...size.keys()].filter((row) => isGap(row) && x[row] > 0);
  const row = size.findIndex(
    (value, i) => !(value > 0) && x[i] > 0 && !(isGap(i) && gaps.length < x.length / 2),
  );
  if (row >= 0) {
    throw new InputError(
      Number.isNaN(size[row]) ? "has no value" : `a force must be above 0, not ${size[row]}`,
      placeIn(block.table, row, force.lead.column),
    );
  }
  if (gaps.length > 0) block.notes.push(gapNote(block, force.lead, gaps, x.length));
  return { size, phase: im?.map((value, i) => Math.atan2(value, re[i])) };
}

/** At 0 Hz a value may be undefined, as it is after a division by frequency. It becomes a gap. */
function blankUndefined({ lead, partner }: ResponseColumns, x: Float64Array): void {
  const columns = [lead.column, partner?.column ?? lead.column];
  x.forEach((hz, row) => {
    if (hz !== 0 || columns.every(({ values, im }) => Number.isFinite(values[row] + (im?.[row] ?? 0))))
      return;
    for (const { values, text } of columns) {
      values[row] = NaN;
      if (text) text[row] = undefined;
    }
  });
}

function relativeTo({ re, im }: Values, phase: Float64Array | undefined): Values {
  if (!im || !phase) return { re, im };
  return {
    re: re.map((value, i) => value * Math.cos(phase[i]) + im[i] * Math.sin(phase[i])),
    im: im.map((value, i) => value * Math.cos(phase[i]) - re[i] * Math.sin(phase[i])),
  };
}

/** The force that a title row, a scalar or a header such as `0.5 N [m/s]` states. */
function statedForce(block: Block, { header }: Field): { forceN: number; name?: string } | undefined {
  const [, number, written] = /^(?:F ?= ?)?([\d.,]+) ?(\p{L}+)$/u.exec(header.channel) ?? [];
  const level = parseUnit(written ?? "");
  if (level?.measures === "force" && cellNumber(number) > 0) {
    return { forceN: cellNumber(number) * level.factor, name: header.channel };
  }
  const field = block.constants.find(
    ({ header }) => header.unit?.measures === "force" && /^(f|level)?$/i.test(header.channel),
  );
  const forceN = field && field.column.values[0] * field.scale * (field.header.unit?.factor ?? 1);
  return forceN !== undefined && forceN > 0 ? { forceN } : undefined;
}

/** The level that a title row or a scalar such as `Base acceleration: 0.5 g` states. */
function statedBaseLevel({ constants }: Block): MotionLevel | undefined {
  for (const { header, column, scale } of constants) {
    const { unit } = header;
    if (namesBase(header.channel) && isMotion(unit?.measures) && column.values[0] > 0)
      return { quantity: unit.measures, amplitude: column.values[0] * scale * unit.factor };
  }
  return undefined;
}

/** The higher harmonics of a response in every row, over its first. */
function harmonicsOf({ table }: Block, { higher = [], meaning }: Known, first: Values): Harmonic[] {
  return higher.map((own) => {
    const { re, im } = valuesOf(table, own, own.meaning);
    const parts =
      im && first.im
        ? { re, im }
        : { re: re.map((x, row) => Math.hypot(x, im?.[row] ?? 0)), im: re.map(() => 0), magnitudeOnly: true };
    const gain = complex(own.meaning.unit.factor / meaning.unit.factor);
    return shiftedHarmonic({ order: orderOf(own), ...parts }, (row) =>
      over(gain, complex(first.re[row], first.im?.[row] ?? 0)),
    );
  });
}

function kindOf({ meaning, phaseOnly }: Known, hasForce: boolean): CurveKind {
  if (meaning === COHERENCE) return "coherence";
  if (meaning.unit.power) return "power-spectrum";
  if (meaning.unit.perForce) return "frf";
  if (meaning.unit.perMotion) return "transmissibility";
  if (phaseOnly && !hasForce) return "frf";
  return hasForce && isMotion(meaning.quantity) ? "response" : "spectrum";
}

interface Piece {
  series: Series;
  rows: number[];
  part?: { index: number; name: string };
}

function piecesOf(block: Block, x: Float64Array, force: Float64Array | undefined): Piece[] {
  const rows = [...x.keys()].filter((row) => !Number.isNaN(x[row]) && (!force || force[row] > 0));
  const branch = block.fields.find(({ role }) => role === "branch");
  return seriesOf(block.table, block.fields, rows).flatMap((series): Piece | Piece[] => {
    if (saysYes(block, "folded", series.rows[0])) return { series, rows: series.rows };
    const parts = branch
      ? [...groupBy(series.rows, (row) => labelAt(branch, row)).values()].flatMap((rows) =>
          splitSweeps({ ...series, rows }, x, force),
        )
      : splitSweeps(series, x, force);
    return parts.map((rows, index) => {
      const level = force && rows.every((row) => force[row] === force[rows[0]]) ? force[rows[0]] : undefined;
      const direction = x[rows[0]] > x[rows[rows.length - 1]] ? "down" : "up";
      const label = level === undefined ? `sweep ${index + 1}` : `${formatNumber(level)} N`;
      const name = series.sweep ? direction : direction === "down" ? `${label} down` : label;
      return { series, rows, part: parts.length > 1 ? { index, name } : undefined };
    });
  });
}

/** The curves of a table whose abscissa is frequency. */
export function frequencyCurves(given: Block): FileCurve[] {
  const { fields, x } = harmonicsAsColumns(
    given,
    given.fields[0].column.values.map((_, row) => axisAt(given.x, row)),
  );
  const block = { ...given, fields };
  const { table, xField, xUnit, xFactor } = block;
  const known = understand(block);
  if (!Array.isArray(known)) return unexplainedCurves(table, block.fields, known.missing, known.culprits);
  const negative = x.findIndex((value) => value < 0);
  if (negative >= 0) {
    throw new InputError(`a frequency cannot be ${x[negative]}`, placeIn(table, negative, xField?.column));
  }
  const moves = known.some(({ meaning }) => isMotion(meaning.quantity));
  const forceColumn = known.find(({ lead, meaning }) => moves && isForce(lead) && !meaning.unit.power);
  const force = forceColumn && forceOf(block, forceColumn, x);
  const responses = known
    .filter((response) => response !== forceColumn)
    .map((response) => {
      blankUndefined(response, x);
      const values = valuesOf(table, response, response.meaning);
      return {
        ...response,
        harmonics: harmonicsOf(block, response, values),
        ...relativeTo(
          values,
          response.meaning.unit.perForce || response.meaning.unit.perMotion ? undefined : force?.phase,
        ),
      };
    });
  const isAlone = responses.filter(({ meaning }) => meaning !== COHERENCE).length === 1;

  return piecesOf(block, x, force?.size).flatMap(({ series, rows: all, part }) =>
    responses.flatMap((response): FileCurve[] => {
      const { lead, meaning, re, im, harmonics, phaseOnly } = response;
      const rows = all.filter((row) => !Number.isNaN(re[row]));
      const gaps = all.filter((row) => Number.isNaN(re[row]));
      const isBlank =
        rows.length === 0 && (series.sweep !== "" || series.channel !== "" || part !== undefined);
      if (gaps.length > 0 && !isBlank) block.notes.push(gapNote(block, lead, gaps, all.length));
      if (rows.length === 0) return [];
      const stated = force ? undefined : statedForce(block, lead);
      const isSymbol = isAlone && lead.header.channel.length === 1 && lead.column.channel === undefined;
      const own = stated?.name || isSymbol ? "" : lead.header.channel;
      const channel = channelName(isAlone ? series.channel || own : `${series.channel} ${own}`);
      const level = stated?.name ? { index: responses.indexOf(response), name: stated.name } : undefined;
      const group = groupOf(block, series, level ?? part);
      const forceN = force ? pick(force.size, rows) : stated?.forceN;
      return [
        {
          name: [group.name, channel].filter(Boolean).join(": "),
          kind: kindOf(response, forceN !== undefined),
          quantity: meaning.quantity,
          unit: meaning.unitText,
          factor: meaning.unit.factor,
          x: pick(x, rows),
          xUnit,
          xFactor,
          re: pick(re, rows),
          im: im && pick(im, rows),
          phaseOnly,
          harmonics:
            harmonics.length > 0
              ? harmonics.map((own) => ({ ...own, re: pick(own.re, rows), im: pick(own.im, rows) }))
              : undefined,
          baseLevel: statedBaseLevel(block),
          group,
          channel,
          conditions: { ...block.conditions, ...series.conditions },
          forceN,
          baseQuantity: meaning.unit.perMotion,
          flags: flagsOf(block, lead, rows),
          isBranch: block.fields.some(({ role }) => role === "branch"),
          ...remarksOf(block, lead, rows[0]),
        },
      ];
    }),
  );
}
