import { namesBase } from "../base-motion.js";
import { listed, quoted } from "../names.js";
import { isMotion } from "../units.js";
import type { Block } from "./block.js";
import { isMissing } from "./cells.js";
import type { Field } from "./fields.js";
import {
  isForce,
  type Meaning,
  meaningOf,
  pairResponses,
  phaseAlone,
  phaseDoubt,
  type ResponseColumns,
} from "./responses.js";
import { holdsNumbers } from "./unexplained.js";

export type Known = ResponseColumns & { meaning: Meaning; higher?: Known[] };

export const COHERENCE: Meaning = { quantity: "other", unit: { measures: "other", factor: 1 }, unitText: "" };

/** A column that is surely meant to be read, so that leaving it out would change the result. */
function isNeeded(field: Field): boolean {
  const { named, channel, unit, transmissibility } = field.header;
  const moves = !!transmissibility || isMotion(named) || isMotion(unit?.measures);
  return field.mapped || moves || (named === "force" && !channel) || channel.startsWith("blade-");
}

export const orderOf = ({ lead }: ResponseColumns): number => lead.header.harmonic ?? 1;

/** The first harmonics, each with the higher ones of its channel. Those of the force and the base belong to none. */
function byFirstHarmonic(known: readonly Known[]): { firsts: Known[]; orphans: Known[] } {
  const belongs = (other: Known, first: Known): boolean =>
    orderOf(other) > 1 &&
    isMotion(first.meaning.quantity) &&
    !first.meaning.unit.power &&
    !namesBase(first.lead.header.channel) &&
    other.lead.header.channel === first.lead.header.channel &&
    (["measures", "perForce", "perMotion"] as const).every(
      (key) => (other.meaning.unit[key] || false) === (first.meaning.unit[key] || false),
    );
  const others = known.filter((response) => orderOf(response) !== 1);
  const firsts = known
    .filter((response) => orderOf(response) === 1)
    .map((first) => ({ ...first, higher: others.filter((other) => belongs(other, first)) }));
  return { firsts, orphans: others.filter((other) => !firsts.some(({ higher }) => higher.includes(other))) };
}

/** The responses that can be read, or what is missing and in which columns. */
export function understand(block: Block): Known[] | { missing: string; culprits: Field[] } {
  const values = block.fields.filter(({ role }) => role === "value");
  const isUnreadable = ({ header, column }: Field): boolean =>
    !!header.part && !!column.text?.some((cell) => cell && !isMissing(cell));
  const candidates = values.filter((field) => holdsNumbers(field) || isNeeded(field) || isUnreadable(field));
  const blank = values.filter(
    (field) => !candidates.includes(field) && (field.header.part ?? field.header.unit),
  );
  const { responses, unpaired } = pairResponses(candidates);
  const hasMagnitude = responses.some(
    ({ lead }) => isNeeded(lead) && !isForce(lead) && !namesBase(lead.header.channel),
  );
  const phases = hasMagnitude
    ? []
    : unpaired
        .filter(({ header }) => (header.harmonic ?? 1) === 1)
        .flatMap((field) => phaseAlone(field) ?? []);
  const all: Known[] = [];
  const skipped = unpaired.filter((field) => !phases.some(({ partner }) => partner === field));
  for (const response of [...responses, ...phases]) {
    const { lead, partner } = response;
    const meaning = lead.header.coherence ? COHERENCE : meaningOf(response);
    if (typeof meaning !== "string") all.push({ ...response, meaning });
    else if (isNeeded(lead) || (lead.header.unit && lead.header.part)) {
      return { missing: meaning, culprits: partner && !partner.header.unit ? [partner] : [lead] };
    } else skipped.push(lead, ...(partner ? [partner] : []));
  }
  const { firsts: known, orphans } = byFirstHarmonic(all);
  skipped.push(...orphans.map(({ lead }) => lead));
  const lone = unpaired.find(({ header }) => header.part === "im" && header.unit);
  if (lone) return { missing: `${quoted(lone.column.name)} has no real part beside it`, culprits: [] };
  const moves = known.some(({ meaning }) => isMotion(meaning.quantity));
  const kept = known.filter(({ meaning }) => !moves || meaning.quantity !== "other" || meaning === COHERENCE);
  skipped.push(...known.filter((response) => !kept.includes(response)).map(({ lead }) => lead));
  const forces = kept.filter(({ lead }) => isForce(lead));
  if (kept.length === 0 || (skipped.length > 0 && kept.length === forces.length)) {
    const phase = unpaired.find(({ header }) => header.part === "phase");
    if (phase && skipped.every((field) => unpaired.includes(field))) {
      const flag = `--column "${phase.header.name}=displacement phase [${phase.header.unitText || "deg"}]"`;
      return {
        missing: `${quoted(phase.column.name)} has no magnitude beside it. To use it alone, say of which motion it is the phase, as with ${flag}`,
        culprits: [],
      };
    }
    return { missing: "no column says that it is a response, with its unit", culprits: [] };
  }
  if (forces.length > 1 && moves) {
    const names = forces.map(({ lead }) => quoted(lead.column.name));
    const flag = `--column "${forces[1].lead.column.name}=ignore"`;
    return {
      missing: `${listed(names)} are all forces. Keep one, as with ${flag}. A load that sets a model's parameter is "condition NAME [N]"`,
      culprits: [],
    };
  }
  skipped.push(...blank);
  if (skipped.length > 0) block.notes.push(`not used: ${listed(skipped.map((f) => quoted(f.column.name)))}`);
  block.notes.push(...kept.flatMap(({ meaning }) => meaning.assumed ?? []));
  if (kept.length - forces.length === 1)
    block.notes.push(...kept.flatMap((r) => phaseDoubt(r, r.meaning) ?? []));
  return kept;
}
