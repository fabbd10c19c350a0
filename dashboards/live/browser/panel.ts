import { html } from "../../report/html.js";
import { legend } from "../../report/legend.js";
import { Chart, type Gestures } from "./chart.js";
import { FIGURE_FORMATS, type FigureFormat, saveFigure } from "./downloads.js";
import { byId, fill } from "./elements.js";
import type { LiveFigure } from "./figures.js";
import type { Scene } from "./scene.js";
import { colorOf, type Look } from "./theme.js";

/** A chart under its title, with the buttons that save it. */
export class Panel {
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

  /** Adds the points that have come, or returns false where the chart must be drawn anew to show them. */
  extend({ view, focus, zoom, spot }: Scene): boolean {
    if (zoom || view !== this.scene?.view || focus !== this.scene.focus || focus?.isDecay) return false;
    focus?.grow();
    return this.chart.extend(spot);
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
