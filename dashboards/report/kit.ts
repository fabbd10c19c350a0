export {
  facts,
  folded,
  note,
  paragraph,
  sideBySide,
  subheading,
  table,
  tableIfAny,
  warning,
} from "./blocks.js";
export type { Figure } from "./drawing.js";
export { figure } from "./figure.js";
export { type Content, type Html, html } from "./html.js";
export type { Axis, Mark } from "./marks.js";
export { type Report, reportPage, type Section, writeReport } from "./page.js";
