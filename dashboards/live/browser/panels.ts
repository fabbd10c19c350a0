import { formatNumber } from "../../../src/format-number.js";
import { indexOfLargest } from "../../../src/numerics/statistics.js";
import { type Content, html } from "../../report/html.js";
import { legend } from "../../report/legend.js";
import { Chart, type Gestures } from "./chart.js";
import { FIGURE_FORMATS, type FigureFormat, saveFigure } from "./downloads.js";
import { byId, fill } from "./elements.js";
import {
  contentFigure,
  type LiveFigure,
  magnitudeFigure,
  nyquistFigure,
  phaseFigure,
  responseAxis,
  traceName,
} from "./figures.js";
import type { Scene } from "./scene.js";
import { colorOf, type Look } from "./theme.js";

/** A chart under its title, with the buttons that save it. */
class Panel {
  private readonly chart: Chart;
  private readonly title: Element;
  private readonly key: Element;
  private scene?: Scene;

  constructor(
    id: string,
    private readonly figureOf: (scene: Scene) => LiveFigure,
    gestures: Gestures,
    private readonly withLegend: boolean = false,
  ) {
    const element = byId(id);
    const buttons = FIGURE_FORMATS.map(
      (format) => html`<button value="${format}" aria-label="Save ${id} as ${format}">${format}</button>`,
    );
    fill(
      element,
      html`<figcaption>
          <h2></h2>
          <div class="keys"></div>
          <span class="save">${buttons}</span>
        </figcaption>
        <div class="drawing"></div>`,
    );
    [this.title, this.key] = element.querySelectorAll("h2, .keys");
    this.chart = new Chart(element.lastElementChild as HTMLElement, gestures);
    for (const button of element.querySelectorAll("button")) {
      button.onclick = () =>
        this.scene && saveFigure(this.scene.view, id, figureOf(this.scene), button.value as FigureFormat);
    }
  }

  show(scene: Scene, look: Look): void {
    const figure = this.figureOf(scene);
    const colors = figure.marks.map((mark) => colorOf(mark, look));
    this.scene = scene;
    fill(this.title, figure.title);
    fill(this.key, this.withLegend && legend(figure.marks, colors));
    this.chart.show(figure, look, scene.spot);
  }
}

function readOut(scene: Scene): Content {
  const { spot, quantity, trace } = scene;
  if (!spot) return null;
  const { sweep, index } = spot;
  const { re, im, flags } = sweep.points[index];
  const { unit } = responseAxis(scene);
  const largest = indexOfLargest(re.map((_, j) => Math.hypot(re[j], im[j])));
  const [size, phase] = [sweep.magnitude(trace, quantity)[index], sweep.phase(trace, quantity)[index]];
  return [
    html`${sweep.info.name}`,
    html`<b>${sweep.x()[index].toFixed(3)} ${sweep.isDecay ? "s" : "Hz"}</b>`,
    html`<b>${formatNumber(sweep.envelope(quantity)[index])} ${unit}</b> on blade ${largest + 1}`,
    html`${traceName(trace)} <b>${formatNumber(size)} ∠ ${(Math.round(10 * phase) / 10).toFixed(1)}°</b>`,
    flags.length > 0 && html`<b class="doubtful">${flags.join(", ")}</b>`,
  ].map((part) => part && html`<span>${part}</span> `);
}

/** The four charts. The first, where a new point shows, is drawn more often than the rest. */
export class Panels {
  private readonly first: Panel;
  private readonly rest: Panel[];

  constructor(gestures: Required<Gestures>) {
    this.first = new Panel("magnitude", magnitudeFigure, gestures, true);
    this.rest = [
      new Panel("phase", phaseFigure, gestures),
      new Panel("nyquist", nyquistFigure, { point: gestures.point }),
      new Panel("content", contentFigure, { point: () => undefined }, true),
    ];
  }

  showFirst(scene: Scene, look: Look): void {
    fill("read-out", readOut(scene));
    this.first.show(scene, look);
  }

  showRest(scene: Scene, look: Look): void {
    for (const panel of this.rest) panel.show(scene, look);
  }
}
