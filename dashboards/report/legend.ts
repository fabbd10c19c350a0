import { seriesColor } from "../palette.js";
import { type Html, html } from "./html.js";
import type { Mark } from "./marks.js";

const NAMED = { ink: "#1b2430", grey: "#7b8594" };

/** The colour of each mark. Rules are grey unless told otherwise, and marks that share a label share a colour. */
export function markColors(marks: readonly Mark[]): string[] {
  const automatic = marks.filter((mark) => mark.color === undefined && mark.kind !== "rule");
  const labels = [...new Set(automatic.map((mark) => mark.label))];
  return marks.map((mark) => {
    const color = mark.color ?? (mark.kind === "rule" ? "grey" : labels.indexOf(mark.label));
    return typeof color === "number" ? seriesColor(color) : NAMED[color];
  });
}

function swatch(mark: Mark, color: string): Html {
  const opacity = mark.kind === "band" ? 0.25 : mark.faint ? 0.4 : 1;
  if (mark.kind === "dot") {
    return html`<circle
      cx="13"
      cy="5"
      r="3.5"
      stroke="${color}"
      fill="${mark.hollow ? "white" : color}"
      opacity="${opacity}"
    />`;
  }
  if (mark.kind === "band" || mark.kind === "bar") {
    return html`<rect x="4" width="18" height="10" fill="${color}" opacity="${opacity}" />`;
  }
  const dashes = mark.kind === "rule" || mark.dashed ? "6 4" : "none";
  return html`<path
    d="M0 5H26"
    stroke="${color}"
    stroke-width="${mark.faint ? 1 : 2}"
    stroke-dasharray="${dashes}"
    opacity="${opacity}"
  />`;
}

/** One entry per label, showing each kind of mark that carries it. */
export function legendEntries(
  marks: readonly Mark[],
  colors: string[],
): { label: string; swatches: Html[] }[] {
  const entries = new Map<string, Map<Mark["kind"], Html>>();
  marks.forEach((mark, i) => {
    if (!mark.label) return;
    const swatches = entries.get(mark.label) ?? new Map<Mark["kind"], Html>();
    if (!swatches.has(mark.kind) || !mark.faint) swatches.set(mark.kind, swatch(mark, colors[i]));
    entries.set(mark.label, swatches);
  });
  return [...entries].map(([label, swatches]) => ({ label, swatches: [...swatches.values()] }));
}

export function legend(marks: readonly Mark[], colors: string[]): Html {
  const items = legendEntries(marks, colors).map(
    ({ label, swatches }) => html`<li><svg width="26" height="10">${swatches}</svg>${label}</li>`,
  );
  return html`<ul class="legend">
    ${items}
  </ul>`;
}
