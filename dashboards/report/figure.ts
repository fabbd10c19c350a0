import { parseHTML } from "linkedom";
import { drawing, type Figure } from "./drawing.js";
import { type Html, html } from "./html.js";
import { legend, markColors } from "./legend.js";

/** A figure as inline SVG, with its legend and caption. */
export function figure(spec: Figure): Html {
  const colors = markColors(spec.marks);
  const { document } = parseHTML("<html></html>");
  return html`<figure>
    ${spec.title ? html`<div class="figure-title">${spec.title}</div>` : null} ${legend(spec.marks, colors)}
    ${drawing(spec, colors, document)} ${spec.caption ? html`<figcaption>${spec.caption}</figcaption>` : null}
  </figure>`;
}
