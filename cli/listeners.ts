import type { Command } from "commander";
import type { Campaign } from "../pipelines/campaign/campaign-schema.js";
import type { RunControl } from "../pipelines/campaign/run-control.js";

/** The options that `addListenerFlags` gives to a command's action. */
export type ListenerFlags = object;

export interface ListenedRun {
  campaign: Campaign;
  campaignFile: string;
  /** It exists already, and holds the earlier events of a resumed run. */
  runFile: string;
  control: RunControl;
}

export interface Listeners {
  /** Called after the `ended` event, with the drive off. */
  close(): Promise<void>;
}

export function addListenerFlags(command: Command): Command {
  return command;
}

/** Starts what the flags and the campaign ask for. Called before the first event and before any drive. */
export const attachListeners: (run: ListenedRun, flags: ListenerFlags) => Promise<Listeners> = () =>
  Promise.resolve({ close: () => Promise.resolve() });
