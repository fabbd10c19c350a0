import { barSlot, type Scales, toPixels } from "../../report/axis.js";
import type { BarMark, DotMark, LineMark, Mark } from "../../report/marks.js";
import { colorOf, type Look } from "./theme.js";

/** A canvas whose origin is the top left corner of the plotting area, in CSS pixels. */
export interface Easel {
  pen: CanvasRenderingContext2D;
  scales: Scales;
  look: Look;
}

const left = ({ scales }: Easel, x: number): number => toPixels(scales.x, x);
const top = ({ scales }: Easel, y: number): number => scales.y.pixels - toPixels(scales.y, y);

function paintLine(easel: Easel, { x, y, faint, dashed }: LineMark): void {
  const { pen, look } = easel;
  // Points nearer than this to the last one drawn would not be seen.
  const least = faint ? 3 : 1.5;
  let [lastX, lastY] = [NaN, NaN];
  pen.beginPath();
  for (let i = 0; i < x.length; i++) {
    const [px, py] = [left(easel, x[i]), top(easel, y[i])];
    if (Number.isNaN(lastX + lastY)) pen.moveTo(px, py);
    else if (i < x.length - 1 && Math.abs(px - lastX) < least && Math.abs(py - lastY) < least) continue;
    else pen.lineTo(px, py);
    [lastX, lastY] = [px, py];
  }
  // One device pixel is by far the quickest width to draw.
  pen.lineWidth = faint ? 1 / devicePixelRatio : look.fontSize / (dashed ? 8 : 5.5);
  pen.globalAlpha = faint ? 0.4 : 1;
  pen.setLineDash(dashed ? [7, 6] : []);
  pen.stroke();
}

function paintDots(easel: Easel, { x, y, hollow, text }: DotMark): void {
  const { pen, look, scales } = easel;
  pen.lineWidth = 1.5;
  for (let i = 0; i < x.length; i++) {
    const [px, py] = [left(easel, x[i]), top(easel, y[i])];
    pen.beginPath();
    pen.arc(px, py, look.fontSize / 3, 0, 2 * Math.PI);
    pen[hollow ? "stroke" : "fill"]();
    if (!text) continue;
    pen.font = `bold ${1.15 * look.fontSize}px ${look.fontFamily}`;
    const half = pen.measureText(text[i]).width / 2;
    const place = [
      Math.min(Math.max(px, half), scales.x.pixels - half),
      Math.max(py - look.fontSize, 9),
    ] as const;
    Object.assign(pen, {
      textAlign: "center",
      textBaseline: "middle",
      strokeStyle: look.panel,
      lineWidth: 5,
    });
    pen.strokeText(text[i], ...place);
    pen.fillText(text[i], ...place);
  }
}

function paintBars(easel: Easel, mark: BarMark, group: Mark[]): void {
  const width = barSlot(group) / group.length;
  const offset = (group.indexOf(mark) - group.length / 2) * width;
  for (let i = 0; i < mark.x.length; i++) {
    const [from, to] = [0, width].map((edge) => left(easel, mark.x[i] + offset + edge));
    easel.pen.fillRect(from, top(easel, 0), to - from, top(easel, mark.y[i]) - top(easel, 0));
  }
}

/** Paints the kinds of mark that live figures use: lines, dots, bars and bands of full height. */
export function paintMarks(easel: Easel, marks: readonly Mark[]): void {
  const { pen, look, scales } = easel;
  const bars = marks.filter(({ kind }) => kind === "bar");
  for (const mark of marks) {
    pen.save();
    pen.lineJoin = "round";
    pen.strokeStyle = pen.fillStyle = colorOf(mark, look);
    if (mark.kind === "line") paintLine(easel, mark);
    if (mark.kind === "dot") paintDots(easel, mark);
    if (mark.kind === "bar") paintBars(easel, mark, bars);
    if (mark.kind === "band") {
      const [from, to] = [left(easel, mark.x[0]), left(easel, mark.x[1])];
      pen.globalAlpha = 0.12;
      pen.globalCompositeOperation = "destination-over";
      pen.fillRect(from, 0, to - from, scales.y.pixels);
    }
    pen.restore();
  }
}

/** A ring round the point that the read-out and the wave show. */
export function paintSpot(easel: Easel, x: number, y: number): void {
  const { pen, look } = easel;
  pen.beginPath();
  pen.arc(left(easel, x), top(easel, y), look.fontSize / 2, 0, 2 * Math.PI);
  Object.assign(pen, { strokeStyle: look.ink, lineWidth: 2.5 });
  pen.stroke();
}
