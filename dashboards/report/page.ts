import { packageVersion, writeResult } from "../../pipelines/files.js";
import { type Content, Html, html } from "./html.js";
import { REPORT_STYLE } from "./style.js";

export interface Section {
  title: string;
  body: Content;
}

export interface Report {
  title: string;
  /** What the report was made from. */
  subtitle?: string;
  /** Shows a banner saying that the data come from a simulation. */
  simulated?: boolean;
  sections: readonly Section[];
}

/** The browser is told to run no script and fetch nothing, whatever the page holds. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

const SIMULATED = html`<p class="simulated">
  <strong>Simulated.</strong> These data come from a simulation, not from hardware.
</p>`;

/** One self-contained HTML document. */
export function reportPage({ title, subtitle, simulated, sections }: Report): string {
  const links = sections.map((section, i) => html`<a href="#section-${i + 1}">${section.title}</a>`);
  const bodies = sections.map(
    (section, i) =>
      html`<section id="section-${i + 1}">
        <h2>${section.title}</h2>
        ${section.body}
      </section>`,
  );
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta http-equiv="Content-Security-Policy" content="${POLICY}" />
        <title>${title}</title>
        ${new Html(`<style>${REPORT_STYLE}</style>`)}
      </head>
      <body>
        <header>
          <h1>${title}</h1>
          ${subtitle ? html`<p>${subtitle}</p>` : null}
        </header>
        ${simulated ? SIMULATED : null} ${sections.length > 2 ? html`<nav>${links}</nav>` : null}
        <main>${bodies}</main>
        <footer>Made by octorig ${packageVersion()}</footer>
      </body>
    </html>`.markup;
}

export function writeReport(file: string, report: Report): void {
  writeResult(file, reportPage(report));
}
