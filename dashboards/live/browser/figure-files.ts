// A bundle of its own, because Observable Plot is large and only saving a figure needs it.
import { drawing, type Figure, figureSize } from "../../report/drawing.js";
import { html } from "../../report/html.js";
import { legendEntries, markColors } from "../../report/legend.js";

const PNG_SCALE = 2;
const [MARGIN, ROW, LETTER_WIDTH] = [16, 20, 7.5];

/** The figure as reports draw it, under its title and legend, on white. */
function standalone(figure: Figure): string {
  const colors = markColors(figure.marks);
  const { width, height } = figureSize(figure);
  let [x, y] = [MARGIN, 2 * ROW];
  const entries = legendEntries(figure.marks, colors).map(({ label, swatches }) => {
    const length = 50 + LETTER_WIDTH * label.length;
    if (x > MARGIN && x + length > width) [x, y] = [MARGIN, y + ROW];
    x += length;
    return html`<g transform="translate(${x - length} ${y})"
      >${swatches}<text x="32" y="10">${label}</text></g
    >`;
  });
  const { markup } = html`<svg
    xmlns="http://www.w3.org/2000/svg"
    width="${width + MARGIN}"
    height="${height + y + ROW + MARGIN / 2}"
    font-family="sans-serif"
    font-size="13"
  >
    <rect width="100%" height="100%" fill="white" />
    <text x="${MARGIN}" y="24" font-size="15" font-weight="bold">${figure.title}</text>
    ${entries}
    <g transform="translate(${MARGIN / 2} ${y + ROW})">${drawing(figure, colors, document)}</g>
  </svg>`;
  // XML cannot hold control characters, even escaped.
  return markup.replace(/\p{Cc}/gu, " ");
}

export async function figureFile(figure: Figure, format: "svg" | "png"): Promise<Blob> {
  const svg = new Blob([standalone({ ...figure, height: figure.equalScales ? 700 : 480 })], {
    type: "image/svg+xml",
  });
  if (format === "svg") return svg;
  const image = new Image();
  image.src = URL.createObjectURL(svg);
  await image.decode();
  const canvas = new OffscreenCanvas(PNG_SCALE * image.width, PNG_SCALE * image.height);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return canvas.convertToBlob({ type: "image/png" });
}
