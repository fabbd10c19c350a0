import type { Backbone } from "../../backbone.js";
import { formatNumber } from "../../format-number.js";
import { groupBy } from "../../formats/curve.js";
import { InputError } from "../../input/input-error.js";
import { assemble } from "../../model/assemble.js";
import type { Model } from "../../model/model.js";
import { parameterUses } from "../../model/numeric.js";
import { modes } from "../../modes/modes.js";
import { median } from "../../numerics/statistics.js";
import { nodalDiameterOf } from "../../structure/structure.js";
import { conditionsKey, isBare } from "../../sweep.js";
import { listed } from "../advice/wording.js";
import { outputNamesOf, outputsOf, type Remarks } from "./match-channels.js";
import type { BackboneObservation } from "./observation.js";

/** A backbone belongs to a mode of the model if it lies within this factor of that mode's free and stuck frequencies. */
const NEAR_A_MODE = 1.2;
/** A decay gives a point for every few cycles. More than this many tell nothing new, since neighbours share their data. */
const MOST_POINTS = 60;

const frequencyOf = ({ frequencyHz }: Backbone): number => median(frequencyHz.filter((hz) => hz > 0));

function hasModeNear(model: Model, backbone: Backbone): boolean {
  const { conditions } = backbone;
  const { structure, engineOrder } = assemble(model, { conditions });
  const isTunedWheel = structure.sectors > 1 && !structure.mistuning && engineOrder !== undefined;
  const wanted = isTunedWheel ? { nodalDiameters: [nodalDiameterOf(engineOrder, structure.sectors)] } : {};
  const [free, stuck] = (["free", isBare(backbone) ? "free" : "stuck"] as const).map((contacts) =>
    modes(model, { conditions, contacts, ...wanted }),
  );
  const hz = frequencyOf(backbone);
  return stuck.some(
    ({ frequencyHz: upper }, i) =>
      hz < NEAR_A_MODE * upper && NEAR_A_MODE * hz > Math.min(free[i]?.frequencyHz ?? upper, upper),
  );
}

/** The output at which a backbone's amplitude was measured. On a tuned wheel, every blade has the same. */
function outputOf({ channel }: Backbone, model: Model, names: readonly string[]): number | undefined {
  if (channel === "") return Object.keys(model.spec.outputs).length === 1 ? 0 : undefined;
  const outputs = outputsOf(channel, model, names);
  return outputs.length > 1 && Object.keys(model.spec.outputs).length > 1 ? undefined : outputs[0];
}

function observationOf(backbone: Backbone, output: number, name: string): BackboneObservation {
  const { displacement, frequencyHz, zeta, conditions } = backbone;
  const sound = [...displacement.keys()].filter((i) => displacement[i] > 0 && frequencyHz[i] > 0);
  if (sound.length === 0)
    throw new InputError("has no point with an amplitude and a frequency above zero", { within: name });
  const count = Math.min(sound.length, MOST_POINTS);
  const edge = (group: number): number => Math.round((group * sound.length) / count);
  const groups = Array.from({ length: count }, (_, group) => sound.slice(edge(group), edge(group + 1)));
  const pooled = (values: Float64Array | undefined, points: readonly number[]): number =>
    median(points.map((i) => values?.[i] ?? NaN).filter(Number.isFinite));
  const pairs = (first?: Float64Array, second?: Float64Array): Float64Array =>
    Float64Array.from(groups.flatMap((points) => [pooled(first, points), pooled(second, points)]));
  return {
    ...{ kind: "backbone", name, conditions, output, width: 1, channels: ["frequency", "zeta"] },
    displacement: Float64Array.from(groups, (points) => pooled(displacement, points)),
    values: pairs(frequencyHz, zeta),
    statedErrors: pairs(backbone.frequencyErrorHz, backbone.zetaError).map((error) => error || 0),
    nearHz: frequencyOf(backbone),
  };
}

/** A record gives a backbone for each channel and each strong mode. Those that the model has a counterpart of are kept. */
function matchRecord(all: readonly Backbone[], model: Model, { notes }: Remarks): BackboneObservation[] {
  const [{ name, conditions }] = all;
  const names = outputNamesOf(model, conditions);
  const near = all.filter((backbone) => hasModeNear(model, backbone));
  // The model's values are only guesses. Where no mode is near, the strongest decay is the one to fit them to.
  const isSameMode = (a: Backbone, b: Backbone): boolean =>
    Math.abs(frequencyOf(a) / frequencyOf(b) - 1) < 0.02;
  const ofModes = near.length > 0 ? near : all.filter((one) => isSameMode(one, all[0]));
  let placed = ofModes.flatMap((backbone) => {
    const output = outputOf(backbone, model, names);
    return output === undefined ? [] : { backbone, output };
  });
  const channels = [...new Set(ofModes.map(({ channel }) => channel))];
  if (placed.length === 0 && Object.keys(model.spec.outputs).length === 1) {
    placed = ofModes.flatMap((backbone) => (backbone.channel === channels[0] ? { backbone, output: 0 } : []));
    notes.push(
      `${name}: no channel is named as the model's output "${names[0]}", so "${channels[0]}", which moves most, is taken for it. ` +
        "The friction force depends on that choice. To make another, name the output as the channel.",
    );
  }
  if (placed.length === 0) {
    const measured =
      channels[0] === ""
        ? "does not say where its amplitude was measured"
        : `was measured at ${listed(channels.map((one) => `"${one}"`))}`;
    throw new InputError(
      `${measured}, and the outputs of ${model.file} are ${listed(Object.keys(model.spec.outputs))}. Name an output as a channel, or give --channel`,
      { within: `decay "${name}"` },
    );
  }
  // Every channel of one decay has the same frequency and damping, so a second adds no independent values.
  const kept = placed.filter(
    ({ backbone }, i) => placed.findIndex((other) => isSameMode(other.backbone, backbone)) === i,
  );
  const others = all.filter((one) => kept.every(({ backbone }) => !isSameMode(one, backbone)));
  const otherHz = [...new Set(others.map((one) => formatNumber(frequencyOf(one), 3)))];
  if (otherHz.length > 0)
    notes.push(
      `${name}: the model has no mode near ${listed(otherHz)} Hz, so that part of the decay is left out.`,
    );
  return kept.map(({ backbone, output }) =>
    observationOf(
      backbone,
      output,
      kept.length > 1 ? `${name}, ${formatNumber(frequencyOf(backbone), 3)} Hz` : name,
    ),
  );
}

/** Ring-downs and tables of backbones, as a model is compared with them. */
export function matchBackbones(
  backbones: readonly Backbone[],
  model: Model,
  remarks: Remarks,
): BackboneObservation[] {
  const records = groupBy(backbones, ({ name, conditions }) =>
    JSON.stringify([name, conditionsKey(conditions)]),
  );
  return [...records.values()].flatMap((record) => {
    const [{ name, conditions }] = record;
    if (!assemble(model, { conditions }).structure.mistuning) return matchRecord(record, model, remarks);
    remarks.notes.push(
      `${name} is left out: on a mistuned wheel a wave decays in many modes at once, and follows no backbone.`,
    );
    return [];
  });
}

/** A decay has no force in it. Scaling every mass, stiffness and friction force alike leaves it as it is. */
export function aboutTheMass(
  model: Model,
  fitted: readonly string[],
  uncertain: readonly string[],
): string[] {
  const { structure } = model.spec;
  const masses = parameterUses("mass" in structure ? structure.mass : {}, model.parameters).map(
    ({ name }) => name,
  );
  const stated = "A decay holds no force, so it fixes stiffness and friction only relative to the mass.";
  if (masses.some((name) => fitted.includes(name)))
    return [`${stated} To fit the mass too, add a sweep with a known force, or give the mass a \`prior\`.`];
  if (masses.some((name) => uncertain.includes(name))) return [];
  const remedy =
    masses.length > 0 ? `Give \`uncertainty: { ${masses[0]}: SHARE }\` in the study, or add` : "Add";
  return [
    `${stated} The model's mass is taken as exact, and they are off by as much as it is. ${remedy} a sweep with a known force.`,
  ];
}
