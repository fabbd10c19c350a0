import { InputError } from "../../input/input-error.js";
import type { NaturalFrequency } from "../measurements.js";
import { foldName, quoted } from "../names.js";
import { checkNumbers, type Field, isYesAt, labelAt } from "./fields.js";
import { seriesOf } from "./series.js";
import { placeIn, type Table } from "./table.js";

function contactsIn(text: string): NaturalFrequency["contacts"] | undefined {
  const folded = foldName(text);
  return /\bfree\b/.test(folded) ? "free" : /\b(stuck|stick)\b/.test(folded) ? "stuck" : undefined;
}

function directionAt(table: Table, field: Field, row: number): NaturalFrequency["direction"] {
  const written = labelAt(field, row);
  const folded = foldName(written);
  if (/^(f|fw|fwd|forwards?)$/.test(folded)) return "forward";
  if (/^(b|bw|bwd|backwards?)$/.test(folded)) return "backward";
  if (folded === "" || folded === "standing") return undefined;
  const reason = `expected forward, backward, standing or nothing, found ${quoted(written)}`;
  throw new InputError(reason, placeIn(table, row, field.column));
}

/** Here a speed is a condition. In other tables it may be a tachometer's signal. */
function speedIn(table: Table, fields: readonly Field[]): Field[] {
  const words = ({ header }: Field): string => `${header.name} ${header.unitText}`;
  const inRpm = (field: Field): boolean => /rpm|\b(1|r|rev|u)\/min\b/i.test(words(field));
  const speed = fields.find(
    (field) => field.role !== "condition" && (inRpm(field) || /speed/i.test(words(field))),
  );
  if (!speed) return [];
  const { header, column } = speed;
  if (!inRpm(speed))
    throw new InputError('a speed must be in rpm, and say so: "speed [rpm]"', placeIn(table, 0, column));
  return [{ ...speed, role: "condition", header: { ...header, name: "rpm" } }];
}

function wholeNumberAt(table: Table, { column }: Field, row: number, least: number): number {
  const value = column.values[row];
  if (Number.isInteger(value) && value >= least) return value;
  throw new InputError(`expected a whole number from ${least}, found ${value}`, placeIn(table, row, column));
}

function frequencyAt(table: Table, { column, header, scale }: Field, row: number): number {
  const place = placeIn(table, row, column);
  if (header.unit?.measures !== "frequency") {
    throw new InputError(
      `has no unit of frequency. Add --column "${column.name}=[Hz]" if it is in Hz`,
      place,
    );
  }
  if (column.values[row] > 0) return column.values[row] * header.unit.factor * scale;
  throw new InputError(`a natural frequency must be above 0, not ${column.values[row]}`, place);
}

/** Reads frequencies by nodal diameter: with a `contacts` column, or one column each for free and stuck. */
export function naturalFrequenciesOf(
  table: Table,
  fields: readonly Field[],
  diameter: Field,
): NaturalFrequency[] {
  const [contacts, family, simulated] = ["contacts", "family", "simulated"].map((role) =>
    fields.find((f) => f.role === role),
  );
  const frequencies = fields.filter(({ role }) => role === "frequency").slice(0, contacts ? 1 : undefined);
  checkNumbers(table, diameter, "no gaps");
  if (family) checkNumbers(table, family, "gaps allowed");
  for (const field of frequencies) checkNumbers(table, field, contacts ? "no gaps" : "gaps allowed");
  const settings = [
    diameter,
    ...fields.filter(({ role }) => role === "condition"),
    ...speedIn(table, fields),
  ];
  const wave = fields.find(({ header }) => /^(wave|(wave )?direction)$/.test(foldName(header.name)));
  return seriesOf(table, settings, [...diameter.column.values.keys()]).flatMap(({ rows, conditions }) =>
    rows.flatMap((row) =>
      frequencies
        .filter(({ column }) => !Number.isNaN(column.values[row]))
        .map((field) => {
          const written = contacts ? labelAt(contacts, row) : field.header.name;
          const state = contactsIn(written);
          if (!state) {
            const reason = contacts
              ? `expected free or stuck, found ${quoted(written)}`
              : 'does not say whether the contacts are free or stuck. Add a column "contacts"';
            throw new InputError(reason, placeIn(table, row, (contacts ?? field).column));
          }
          const hasFamily = family && !Number.isNaN(family.column.values[row]);
          const direction = wave && directionAt(table, wave, row);
          return {
            nodalDiameter: wholeNumberAt(table, diameter, row, 0),
            contacts: state,
            frequencyHz: frequencyAt(table, field, row),
            ...(hasFamily && { family: wholeNumberAt(table, family, row, 1) }),
            ...(direction && { direction }),
            ...(simulated && isYesAt(simulated, row) && { simulated: true }),
            conditions,
          };
        }),
    ),
  );
}
