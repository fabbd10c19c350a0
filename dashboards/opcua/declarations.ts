import type { Declaration } from "./variables.js";

type Declarations = Record<string, Declaration>;

export const RUN = {
  Name: ["String", "The campaign's name"],
  Id: ["String", "The run's UUID"],
  Simulated: ["Boolean", "Whether the rig is the virtual one"],
  State: ["String", "starting, running, paused, waiting, finished, aborted or failed"],
  Reason: ["String", "Why the run stopped"],
  Progress: ["Double", "Of the whole campaign", "%"],
  TimeLeft: ["Double", "Estimated from the pace so far", "s"],
  Prompt: ["String", "What the operator is asked to do, or empty"],
  PromptId: ["UInt32", "What Answer takes; 0 without a prompt"],
  Warning: ["String", "The latest warning"],
  Event: ["String", "Each event of the run file, whole, as JSON"],
} as const satisfies Declarations;

export const SWEEP = {
  Number: ["UInt32", "Of the sweep in hand, from 1"],
  Name: ["String", "Unique within the run"],
  EngineOrder: ["Double", "Negative for a backward wave"],
} as const satisfies Declarations;

export const POINT = {
  Frequency: ["Double", "Of the force", "Hz"],
  Force: ["Double", "On each blade, zero to peak", "N"],
  Amplitudes: ["Double[]", "Velocity of each blade, zero to peak", "m/s"],
  Phases: ["Double[]", "Of each blade, against the force on blade 1", "°"],
  Envelope: ["Double", "The largest of the amplitudes", "m/s"],
  SignalLevel: ["Double", "The weakest optical return", "%"],
  Flags: ["String", "Why the point is doubtful, or empty"],
  Number: ["UInt32", "Within its sweep, from 1"],
} as const satisfies Declarations;

export const RESULT = {
  Frequency: ["Double", "Of the highest peak, or of a free decay", "Hz"],
  Mobility: ["Double", "Of the highest peak", "(m/s)/N"],
  Zeta: ["Double", "Fraction of critical damping, by half power or from the decay"],
  Warnings: ["String", "Doubts about these values, or empty"],
  Sweep: ["UInt32", "The finished sweep that they come from"],
} as const satisfies Declarations;

export const CALIBRATION = {
  Names: ["String[]", "The parameters, in the order of the other lists"],
  Units: ["String[]", "Empty for a pure number"],
  Values: ["Double[]", "The estimates"],
  Lower95: ["Double[]", "Lower ends of the 95 % intervals; −∞ where open"],
  Upper95: ["Double[]", "Upper ends of the 95 % intervals; +∞ where open"],
  Identifiable: ["Boolean[]", "Whether the data fix each"],
  Notes: ["String", "Warnings, and the sweep that would help most"],
  AfterSweep: ["UInt32", "The last sweep that was used"],
} as const satisfies Declarations;

export function parameter(
  unit?: string,
): Record<"Value" | "Lower95" | "Upper95" | "Identifiable", Declaration> {
  return {
    Value: ["Double", "The estimate", unit],
    Lower95: ["Double", "Lower end of the 95 % interval; −∞ where open", unit],
    Upper95: ["Double", "Upper end of the 95 % interval; +∞ where open", unit],
    Identifiable: ["Boolean", "Whether the data fix it"],
  };
}
