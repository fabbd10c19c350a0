import { type Content, html } from "../../report/html.js";

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

const shown = new WeakMap<Element, string>();

/** Strings stay text. What has not changed is left alone, so that it can be selected, scrolled and pressed. */
export function fill(target: string | Element, content: Content): void {
  const element = typeof target === "string" ? byId(target) : target;
  const { markup } = html`${content}`;
  if (shown.get(element) === markup) return;
  shown.set(element, markup);
  element.innerHTML = markup;
}

export function reveal(id: string, visible: boolean): void {
  byId(id).toggleAttribute("hidden", !visible);
}
