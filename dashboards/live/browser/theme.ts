import { DARK_PALETTE, PALETTE, seriesColor } from "../../palette.js";
import type { Mark } from "../../report/marks.js";
import { byId } from "./elements.js";
import { remembered } from "./storage.js";

/** What a canvas needs of the style sheet. */
export interface Look {
  ink: string;
  grey: string;
  rule: string;
  panel: string;
  palette: readonly string[];
  /** Of small text, in pixels. */
  fontSize: number;
  fontFamily: string;
}

export function colorOf({ color = "ink" }: Pick<Mark, "color">, look: Look): string {
  return typeof color === "number" ? seriesColor(color, look.palette) : look[color];
}

/** Follows the system's theme until the reader picks one. `changed` is called at once, too. */
export function watchLook(changed: (look: Look) => void): void {
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)");
  let chosen = remembered("localStorage", "theme");
  const apply = (): void => {
    root.dataset.theme = chosen ?? (system.matches ? "dark" : "light");
    const palette = root.dataset.theme === "dark" ? DARK_PALETTE : PALETTE;
    const style = getComputedStyle(root);
    const [ink, grey, rule, panel] = ["--ink", "--soft", "--rule", "--panel"].map((name) =>
      style.getPropertyValue(name),
    );
    const fontSize = Math.round(0.9 * parseFloat(style.fontSize));
    changed({ ink, grey, rule, panel, palette, fontSize, fontFamily: style.fontFamily });
  };
  byId("theme").addEventListener("click", () => {
    chosen = remembered("localStorage", "theme", root.dataset.theme === "dark" ? "light" : "dark");
    apply();
  });
  system.addEventListener("change", apply);
  addEventListener("resize", apply);
  apply();
}
