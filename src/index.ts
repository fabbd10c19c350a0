export { InputError } from "./input/input-error.js";
export type { Channel, Conditions, Quantity, Sweep } from "./sweep.js";
