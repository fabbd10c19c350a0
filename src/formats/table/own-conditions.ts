import { Dampers } from "../../sweep.js";
import { foldName, listed, quoted } from "../names.js";
import { isMissing } from "./cells.js";
import type { Header } from "./header.js";
import type { Column } from "./table.js";

/** The conditions that octorig itself reads, with what their cells may hold. */
export const OWN_CONDITIONS = { dampers: '"in" or "out"', mounting: "a number" };
export type OwnCondition = keyof typeof OWN_CONDITIONS;

/** With a unit, such a header names a motion or a force. A `damper` with numbers only counts the dampers. */
export function ownConditionOf({ name, unitText }: Header, { values }: Column): OwnCondition | undefined {
  if (unitText && unitText !== "-") return undefined;
  const key = foldName(name).replace(/^condition[ :]+/, "");
  if (key === "damper" && values.every(Number.isNaN)) return "dampers";
  return key === "dampers" || key === "mounting" ? key : undefined;
}

const DAMPER_WORDS = new Map<string, number>([
  ...["in", "yes", "true", "on", "with"].map((word) => [word, Dampers.in] as const),
  ...["out", "no", "false", "off", "without"].map((word) => [word, Dampers.out] as const),
]);

/** A column of `in` and `out`, as the numbers that a sweep stores. */
export function damperStates(column: Column): Column {
  const values = column.values.map(
    (value, row) => DAMPER_WORDS.get(foldName(column.text?.[row] ?? "")) ?? value,
  );
  return { ...column, values };
}

/** Other words, such as the dampers' make, only describe the test. Their writer may have meant more. */
export function unreadConditions(fields: readonly { own?: OwnCondition; column: Column }[]): string[] {
  return fields.flatMap(({ own, column }) => {
    if (!own || column.values.some(Number.isFinite)) return [];
    const words = [...new Set(column.text)].flatMap((cell) => (cell && !isMissing(cell) ? quoted(cell) : []));
    if (words.length === 0) return [];
    return `${quoted(column.name)} is not used: it holds ${listed(words)}, and not ${OWN_CONDITIONS[own]}`;
  });
}
