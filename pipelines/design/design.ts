import { type Bands, bandsOf, drawValues } from "../../src/design/bands.js";
import {
  type Candidate,
  Grid,
  isRated,
  meetsBoth,
  ranked,
  type Rated,
  type Values,
} from "../../src/design/candidates.js";
import type { Criteria, Diagram } from "../../src/design/diagram.js";
import answerer, { type Answer, designDiagram, type Job, stressMap } from "../../src/design/job.js";
import { type Picture, pictureOf } from "../../src/design/picture.js";
import { InputError } from "../../src/input/input-error.js";
import { describeParameters } from "../../src/model/model.js";
import { withPool } from "../pool/pool.js";
import type { LoadedDesign } from "./load.js";
import { indicesOf, mergeShards, type Shard, type ShardFile } from "./shards.js";

export interface DesignOptions {
  /** Threads: one per core unless given, up to 8. */
  workers?: number;
  /** Shard files that hold the candidates, which are then not worked out again. */
  merge?: readonly string[];
  /** `fraction` runs from 0 to 1, for the candidates and then for the draws. */
  onProgress?(fraction: number): void;
}

export interface DesignResult {
  criteria: Criteria;
  /** The units of the varied parameters. */
  units: Record<string, string>;
  candidates: Candidate[];
  best: Rated;
  /** Of the best damper. */
  diagram: Diagram;
  bands: Bands | null;
  picture: Picture;
  warnings: string[];
}

const PER_JOB = 20;
/** Jobs in the pool's queue at one time. */
const LANES = 64;

/** The diagram of each set of values, in order. */
function diagramsOf(
  { model, spec, parameters }: LoadedDesign,
  work: { count: number; valuesAt(i: number): Values; points: boolean },
  { workers, onProgress }: DesignOptions,
): Promise<Answer> {
  const pool = {
    module: "dist/src/design/job.js",
    here: answerer,
    setup: { model, spec, parameters },
    workers,
  };
  return withPool(pool, async (run: (job: Job) => Promise<Answer>) => {
    const { count, valuesAt, points } = work;
    const answers: Answer[] = [];
    let [next, done] = [0, 0];
    async function lane(): Promise<void> {
      while (next * PER_JOB < count) {
        const job = next++;
        const length = Math.min(PER_JOB, count - job * PER_JOB);
        answers[job] = await run({
          values: Array.from({ length }, (_, i) => valuesAt(job * PER_JOB + i)),
          points,
        });
        onProgress?.((done += length) / count);
      }
    }
    await Promise.all(Array.from({ length: LANES }, lane));
    return answers.flat();
  });
}

/** Rates one shard of a design's candidates. */
export async function designShard(
  design: LoadedDesign,
  shard: Shard,
  options: DesignOptions = {},
): Promise<ShardFile> {
  const grid = new Grid(design.spec.vary);
  const indices = indicesOf(shard, grid.size);
  const work = { count: indices.length, valuesAt: (i: number) => grid.at(indices[i]), points: false };
  const candidates = (await diagramsOf(design, work, options)).map((answer, i): Candidate => {
    const identity = { index: indices[i], parameters: grid.at(indices[i]) };
    if ("failure" in answer) return { ...identity, failure: answer.failure };
    const { limitForce, admissibleForce, limitedBy, service } = answer;
    return { ...identity, limitForce, admissibleForce, limitedBy, service };
  });
  return { version: 1, fingerprint: design.fingerprint, shard, candidates };
}

async function bandsFor(
  design: LoadedDesign,
  best: Rated,
  nominal: Diagram,
  options: DesignOptions,
): Promise<Bands | null> {
  const { uncertain, spec } = design;
  if (!uncertain || !spec.calibration) return null;
  const draws = drawValues(uncertain, spec.calibration.draws, spec.calibration.seed);
  const work = {
    count: draws.length,
    valuesAt: (i: number) => ({ ...best.parameters, ...draws[i] }),
    points: true,
  };
  const drawn = (await diagramsOf(design, work, options)).flatMap((answer) =>
    "failure" in answer ? [] : answer,
  );
  return bandsOf(nominal, drawn, uncertain, draws.length);
}

function warningsOf(
  grid: Grid,
  { candidates, best, diagram, bands }: Omit<DesignResult, "warnings">,
): string[] {
  const failures = candidates.flatMap((one) => (isRated(one) ? [] : one.failure));
  const edges = grid.edgesOf(best.parameters);
  return [
    failures.length > 0 &&
      `${failures.length} of ${candidates.length} candidates have no diagram; the first: ${failures[0]}`,
    best.service && !meetsBoth(best.service) && "no candidate meets both criteria at the force in service",
    edges.length > 0 &&
      `the best damper is at the end of the range of ${edges.join(" and ")}: a better one may lie beyond`,
    !diagram.baseCycle && "the contacts never reach full slip, so there is no limit force, and no G1 or G2",
    !!bands?.failed && `${bands.failed} of ${bands.draws} draws made no damper, and the bands leave them out`,
  ].filter((warning) => typeof warning === "string");
}

/** Rates every candidate, and gives the best one's design diagram with its bands. */
export async function design(loaded: LoadedDesign, options: DesignOptions = {}): Promise<DesignResult> {
  const candidates = options.merge
    ? mergeShards(loaded, options.merge)
    : (await designShard(loaded, { number: 1, of: 1 }, options)).candidates;
  const best = ranked(candidates).at(0);
  if (!best) throw new InputError(candidates.flatMap((one) => (isRated(one) ? [] : one.failure))[0]);
  const { allowableStress, limitShare, force, vary } = loaded.spec;
  const diagram = designDiagram(loaded, best.parameters);
  const meanings = describeParameters(loaded.model);
  const result = {
    criteria: { allowableStress, limitShare, force },
    units: Object.fromEntries(Object.keys(vary).map((name) => [name, meanings[name].unit ?? ""])),
    candidates,
    best,
    diagram,
    bands: await bandsFor(loaded, best, diagram, options),
    picture: pictureOf(stressMap(loaded, best.parameters).map, diagram),
  };
  return { ...result, warnings: warningsOf(new Grid(vary), result) };
}
