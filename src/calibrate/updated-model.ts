import { isAlias, isNode, isScalar, parseDocument, visit } from "yaml";
import type { Model } from "../model/model.js";

export interface ModelChanges {
  parameters?: Record<string, number>;
  deviations?: readonly number[];
  /** Rewrites the path of a file that the model names, for a model that is saved in another folder. */
  movePath?: (path: string) => string;
}

/** Enough digits to lose nothing of a fit, in a form that YAML and JSON both read as a number. */
const written = (value: number): string => String(Number(value.toPrecision(9)));

/** The model's text with new values in place of the old. Comments, order and layout stay as they are. */
export function updatedModelText(
  { text }: Model,
  { parameters = {}, deviations, movePath }: ModelChanges,
): string {
  const document = parseDocument(text, { merge: true, logLevel: "error" });
  const edits: { from: number; to: number; text: string }[] = [];
  function replace(node: unknown, replacement: string): void {
    if (!isNode(node) || !node.range) return;
    const [from, to] = node.range;
    edits.push({ from, to: from + text.slice(from, to).trimEnd().length, text: replacement });
  }
  for (const [name, value] of Object.entries(parameters)) {
    const node = document.getIn(["parameters", name], true);
    if (!isScalar(node) && !isAlias(node))
      throw new Error(`the value of "${name}" is not written out under parameters`);
    replace(node, written(value));
  }
  if (deviations) {
    const node = document.getIn(["structure", "mistuning", "deviations"], true);
    const block = isNode(node) && text[node.range?.[0] ?? 0] === "-";
    replace(node, `${block ? "  " : ""}[${deviations.map((value) => Number(value.toFixed(7))).join(", ")}]`);
  }
  visit(document, {
    Pair(_, { key, value }) {
      if (
        !movePath ||
        !isScalar(key) ||
        key.value !== "file" ||
        !isScalar(value) ||
        typeof value.value !== "string"
      )
        return;
      if (movePath(value.value) !== value.value) replace(value, JSON.stringify(movePath(value.value)));
    },
  });
  return edits
    .sort((a, b) => b.from - a.from)
    .reduce((all, edit) => all.slice(0, edit.from) + edit.text + all.slice(edit.to), text);
}
