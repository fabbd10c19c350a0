import * as Plot from "@observablehq/plot";
import { axisTitle, equalise, fitDomain, type Scale, ticksOf } from "./axis.js";
import { note } from "./blocks.js";
import { type Content, escapeText, Html } from "./html.js";
import type { Axis, Mark } from "./marks.js";
import { plotMarks } from "./plot-marks.js";

export interface Figure {
  x: Axis;
  y: Axis;
  /** Drawn in order, the last on top. */
  marks: readonly Mark[];
  title?: string;
  caption?: Content;
  /** `half` is for `sideBySide`. */
  size?: "full" | "half";
  /** In pixels. */
  height?: number;
  /** A unit is as long on x as on y, as a Nyquist plot needs. */
  equalScales?: boolean;
}

const MARGINS = { marginLeft: 76, marginRight: 18, marginTop: 12, marginBottom: 46 };

function scaleOptions(scale: Scale, tickSpacing: number): Plot.ScaleOptions {
  const ticks = ticksOf(scale, tickSpacing);
  return {
    type: scale.axis.log ? "log" : "linear",
    domain: scale.domain,
    ticks: [...ticks.keys()],
    tickFormat: (tick: number) => ticks.get(tick) ?? "",
    label: axisTitle(scale.axis),
    labelAnchor: "center",
    labelArrow: "none",
    grid: !scale.axis.categories,
  };
}

/** Writes the tree out with every text and attribute escaped, and coordinates to a tenth of a pixel. */
function serialise(node: Node): string {
  if (node.nodeType === node.TEXT_NODE) return escapeText(node.textContent ?? "");
  const { localName, attributes, childNodes } = node as Element;
  if (localName === "style") return "";
  const written = Array.from(attributes, ({ name, value }) => {
    const short = /^(d|cx|cy)$/.test(name) ? value.replace(/(\.\d)\d+/g, "$1") : value;
    return ` ${name}="${escapeText(short)}"`;
  });
  return `<${localName}${written.join("")}>${Array.from(childNodes, serialise).join("")}</${localName}>`;
}

export function figureSize({ size, height }: Figure): { width: number; height: number } {
  return size === "half" ? { width: 440, height: height ?? 320 } : { width: 900, height: height ?? 380 };
}

/** The axes and marks as SVG. `document` is only used to build them: a browser's, or a stand-in. */
export function drawing(spec: Figure, colors: string[], document: Document): Html {
  const { width, height } = figureSize(spec);
  const [xDomain, yDomain] = [fitDomain("x", spec.x, spec.marks), fitDomain("y", spec.y, spec.marks)];
  if (!xDomain || !yDomain) return note("There are no values to draw.");
  const scales = {
    x: { axis: spec.x, domain: xDomain, pixels: width - MARGINS.marginLeft - MARGINS.marginRight },
    y: { axis: spec.y, domain: yDomain, pixels: height - MARGINS.marginTop - MARGINS.marginBottom },
  };
  if (spec.equalScales) equalise(scales);
  const svg = Plot.plot({
    document,
    width,
    height,
    ...MARGINS,
    clip: true,
    ariaLabel: spec.title ?? `${spec.y.label} against ${spec.x.label}`,
    x: scaleOptions(scales.x, 55),
    y: scaleOptions(scales.y, 32),
    marks: [Plot.frame({ stroke: "#aab2be", clip: false }), ...plotMarks(spec.marks, colors, scales)],
  });
  svg.setAttribute("font-size", "13");
  svg.setAttribute("role", "img");
  return new Html(serialise(svg));
}
