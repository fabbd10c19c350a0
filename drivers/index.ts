export { patternTable } from "./excitation/pattern-table.js";
export type {
  Drive,
  Exciter,
  ForceTransducer,
  Heartbeat,
  Identity,
  Interlock,
  Positioner,
  Reading,
  ReadRequest,
  Vibrometer,
} from "./instruments.js";
export type { DriverContext } from "./module/load.js";
