import { type Command, InvalidArgumentError, Option } from "commander";
import type { Mapping } from "../src/formats/mapping.js";
import { namedNumbers, positiveNumber } from "./arguments.js";

/** The options that `addMappingFlags` gives to a command's action. */
export interface MappingFlags {
  select?: string[];
  column?: Record<string, string>;
  scale?: Record<string, number>;
  channel?: string;
  rename?: Record<string, string>;
  forceLevel?: number;
  sampleRate?: number;
  condition?: Record<string, number>;
  conjugate?: boolean;
  decimal?: "point" | "comma";
}

function namedText(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const split = text.lastIndexOf("=");
  const [name, value] = [text.slice(0, Math.max(split, 0)).trim(), text.slice(split + 1).trim()];
  if (!name || !value) throw new InvalidArgumentError("Expected NAME=TEXT.");
  return { ...earlier, [name]: value };
}

const gather = (text: string, earlier: string[] = []): string[] => [...earlier, text];

/** Adds the flags that say what a measurement file does not. */
export function addMappingFlags(command: Command): Command {
  const options = [
    new Option("--select <name>", "keep only sweeps, sheets or records with this in their name").argParser(
      gather,
    ),
    new Option("--column <name=header>", 'what a column is, as in "v=velocity [mm/s]"').argParser(namedText),
    new Option("--scale <name=factor>", "multiply a column, as by a sensor's units per volt").argParser(
      namedNumbers,
    ),
    new Option("--channel <name>", "the channel name for a sweep that has one response"),
    new Option("--rename <old=new>", 'rename channels, as in "point-*=blade-*"').argParser(namedText),
    new Option("--force-level <newtons>", "the force, where the file has none").argParser(positiveNumber),
    new Option("--sample-rate <hz>", "for time signals that come without times").argParser(positiveNumber),
    new Option("--condition <name=number>", "a test condition, as in engineOrder=2").argParser(namedNumbers),
    new Option("--conjugate", "the file counts a lagging phase as positive"),
    new Option("--decimal <mark>", "the decimal mark of a text table").choices(["point", "comma"]),
  ];
  for (const option of options) command.addOption(option.helpGroup("What a file does not say:"));
  return command;
}

/** The mapping that the flags give. It has no key for a flag that was left out. */
export function mappingFromFlags(flags: MappingFlags): Mapping {
  const mapping: Mapping = {
    select: flags.select,
    columns: flags.column,
    scale: flags.scale,
    channel: flags.channel,
    rename: flags.rename,
    forceN: flags.forceLevel,
    sampleRateHz: flags.sampleRate,
    conditions: flags.condition,
    conjugate: flags.conjugate,
    decimal: flags.decimal,
  };
  return Object.fromEntries(Object.entries(mapping).filter(([, value]) => value !== undefined));
}
