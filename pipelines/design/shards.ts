import { z } from "zod";
import { type Candidate, Grid } from "../../src/design/candidates.js";
import { InputError } from "../../src/input/input-error.js";
import { decodeText } from "../../src/input/text.js";
import { readBytes } from "../files.js";
import type { LoadedDesign } from "./load.js";

/** Part `number`, counted from 1, of `of`. */
export interface Shard {
  number: number;
  of: number;
}

/** Every `of`-th candidate, so that dear and cheap ones spread evenly. */
export function indicesOf({ number, of }: Shard, size: number): number[] {
  return Array.from(
    { length: Math.max(Math.ceil((size - number + 1) / of), 0) },
    (_, i) => number - 1 + i * of,
  );
}

const identity = { index: z.int().nonnegative(), parameters: z.record(z.string(), z.number()) };

const shardSchema = z.object({
  version: z.literal(1),
  fingerprint: z.string(),
  shard: z.object({ number: z.int().positive(), of: z.int().positive() }),
  candidates: z.array(
    z.union([
      z.object({
        ...identity,
        limitForce: z.number().nullable(),
        admissibleForce: z.number(),
        limitedBy: z.enum(["limit force", "stress"]),
        service: z
          .object({ stress: z.number().nullable(), forceMet: z.boolean().nullable(), stressMet: z.boolean() })
          .nullable(),
      }),
      z.object({ ...identity, failure: z.string() }),
    ]),
  ),
});

export type ShardFile = z.infer<typeof shardSchema>;

const MOST_BYTES = 400e6;

function readShard(file: string): ShardFile {
  const text = decodeText(readBytes(file, MOST_BYTES));
  try {
    return shardSchema.parse(JSON.parse(text));
  } catch {
    throw new InputError("is not a whole shard, as `octorig design --shard K/N --out FILE` writes it", {
      file,
    });
  }
}

/** The candidates of all shards of a design, in order. A missing, doubled or foreign shard is an error. */
export function mergeShards(design: LoadedDesign, files: readonly string[]): Candidate[] {
  const { size } = new Grid(design.spec.vary);
  const parts = new Map<number, { file: string; part: ShardFile }>();
  for (const file of files) {
    const part = readShard(file);
    const { number, of } = part.shard;
    const [first = { file, part }] = parts.values();
    const fault =
      (part.fingerprint !== design.fingerprint &&
        `was made from another design, model or calibration than ${design.file}`) ||
      (of !== first.part.shard.of &&
        `is one of ${of} shards, but ${first.file} one of ${first.part.shard.of}`) ||
      (parts.has(number) && `is shard ${number}, as is ${parts.get(number)?.file}`) ||
      (String(part.candidates.map(({ index }) => index)) !== String(indicesOf(part.shard, size)) &&
        `does not hold the candidates of shard ${number} of ${of}`);
    if (fault) throw new InputError(fault, { file });
    parts.set(number, { file, part });
  }
  const all = [...parts.values()].map(({ part }) => part);
  const missing = Array.from({ length: all[0].shard.of }, (_, i) => i + 1).filter(
    (number) => !parts.has(number),
  );
  if (missing.length > 0) {
    const list = `${missing.slice(0, 20).join(", ")}${missing.length > 20 ? ", …" : ""}`;
    throw new InputError(`of ${all[0].shard.of} shards, these are missing: ${list}`, { within: "--merge" });
  }
  return all.flatMap(({ candidates }) => candidates).sort((a, b) => a.index - b.index);
}
