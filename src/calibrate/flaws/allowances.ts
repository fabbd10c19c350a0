import { InputError } from "../../input/input-error.js";
import { assemble } from "../../model/assemble.js";
import { listedDiameters } from "../../model/kinds/nodal-diameters.js";
import { describeParameters } from "../../model/model.js";
import { System } from "../../solver/balance/system.js";
import { sectorLaws } from "../../solver/variation.js";
import { isBare } from "../../sweep.js";
import { listed } from "../advice/wording.js";
import type { BackboneObservation, SweepObservation } from "../data/observation.js";
import type { Task } from "../data/task.js";
import { fittedStructure } from "./fitted-structure.js";
import type { Allowance, Flaw, FlawName, Setup } from "./flaw.js";
import { baseFrequency } from "./kinds/base-frequency.js";
import { bladeFrequency } from "./kinds/blade-frequency.js";
import { channelGains } from "./kinds/channel-gains.js";
import { contactScatter } from "./kinds/contact-scatter.js";
import { decay } from "./kinds/decay.js";
import { delay } from "./kinds/delay.js";
import { drift } from "./kinds/drift.js";
import { forceGain, sensorGain } from "./kinds/gains.js";
import { higherModes } from "./kinds/higher-modes.js";
import { magnets } from "./kinds/magnets.js";
import { microslip } from "./kinds/microslip.js";
import { mistuning } from "./kinds/mistuning.js";
import { mounting } from "./kinds/mounting.js";
import { repeatability } from "./kinds/repeatability.js";
import { uncertainParameter } from "./kinds/uncertain-parameter.js";

/** Those of the whole rig come first, so that a search can go on from them to those of each sector. */
const FLAWS: Record<FlawName, Flaw> = {
  "force-gain": forceGain,
  "sensor-gain": sensorGain,
  "channel-gains": channelGains,
  delay,
  "base-frequency": baseFrequency,
  "blade-frequency": bladeFrequency,
  "higher-modes": higherModes,
  drift,
  mounting,
  repeatability,
  decay,
  magnets,
  mistuning,
  "contact-scatter": contactScatter,
  microslip,
};

export interface Allowances {
  setup: Setup;
  /** In the order of their coordinates: those that are alike in every sector first. */
  flaws: Allowance[];
  microslip?: Allowance;
  /** What the intervals take as exact: flaws that are switched off, and parameters that are not fitted. */
  exact: string[];
  notes: string[];
}

/** Contact unknowns of a whole wheel beyond which one solve of it takes minutes. The Octopus has about a quarter. */
const LARGEST_WHEEL = 2000;

/** Whether each sector can have its own value of a parameter: it must act on the contact laws alone. */
function canScatter(
  { model }: Task,
  name: string,
  { conditions }: SweepObservation | BackboneObservation,
  sectors: number,
): boolean {
  try {
    sectorLaws(model, { conditions }, { [name]: new Array<number>(sectors).fill(0.99) });
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

type Records = Pick<Setup, "sweeps" | "predicted" | "backbones">;

function setupOf(task: Task, records: Records): Setup {
  const fitted = [...records.sweeps, ...records.backbones];
  const { model, fit, settings, measured } = task;
  const bare = assemble(model, { contacts: "free", conditions: fitted[0]?.conditions });
  const { structure } = bare;
  const { sectors } = structure;
  const swept = records.sweeps.length > 0 ? { structure, conditions: fitted[0].conditions } : undefined;
  const meanings = describeParameters(model);
  const loaded = fitted.find((sweep) => !isBare(sweep));
  const contactParameters = Object.keys(fit).flatMap((name) => {
    const { role } = meanings[name];
    const isOfContact = role === "friction" || role === "contact-stiffness";
    return loaded && isOfContact && canScatter(task, name, loaded, sectors)
      ? { name, isFriction: role === "friction" }
      : [];
  });
  return {
    ...{ model, fitted: Object.keys(fit), contactParameters, sectors, ...records },
    fitsStructure: fittedStructure(model, Object.keys(fit), swept),
    outputNames: new System(bare).outputNames,
    mountings: new Set(fitted.flatMap((one) => one.mounting ?? [])).size,
    seeksPattern: settings.mistuning === "bare-disk",
    magnetsCalibrated: measured.sweeps.every((sweep) => sweep.magnetsCalibrated),
  };
}

/** Why the whole wheel cannot be solved, if it cannot. */
function obstacleToWheel({ model, sweeps, sectors }: Setup): string | undefined {
  const { conditions } = sweeps.find((sweep) => !isBare(sweep)) ?? sweeps[0];
  const assembly = assemble(model, { conditions });
  if (2 * listedDiameters(assembly.structure).length <= sectors)
    return "The model lacks some nodal diameters";
  const unknowns = new System(assembly).coordinates.chosen.length * sectors;
  return unknowns > LARGEST_WHEEL ? "The whole wheel is too large to solve" : undefined;
}

/** What a study says of a flaw: a size, `true` for the usual one, or `false`. */
export const statedSize = ({ flaws }: Task["settings"], name: FlawName): number | boolean =>
  typeof flaws === "boolean" ? flaws : (flaws[name] ?? true);

/** The flaws that can act on a study, each with the study's size or its usual one. */
export function allowancesFor(task: Task, records: Records): Allowances {
  const { flaws: stated, uncertainty } = task.settings;
  const setup = setupOf(task, records);
  const isWheel = setup.sectors > 1 && setup.sweeps.length > 0;
  const obstacle = isWheel ? obstacleToWheel(setup) : undefined;
  const beyondReach: string[] = [];
  const found: Allowances = { setup, flaws: [], exact: [], notes: [] };
  for (const [name, share] of Object.entries(uncertainty)) {
    const flaw = uncertainParameter(name, share);
    found.flaws.push({ flaw, size: share, parts: flaw.parts(setup, share), fitted: "never" });
  }
  for (const [name, flaw] of Object.entries(FLAWS) as [FlawName, Flaw][]) {
    const given = statedSize(task.settings, name);
    const size = typeof given === "number" ? given : given ? flaw.usualSize(setup) : 0;
    const needsWheel = flaw.perSector || flaw.onBlades;
    const parts = needsWheel && !isWheel ? [] : flaw.parts(setup, size);
    const fitted = flaw.background || (name === "mistuning" && setup.seeksPattern) ? "always" : undefined;
    if (parts.length === 0) {
      if (typeof given === "number" && given > 0)
        found.notes.push(
          `flaws.${name} has no effect: that flaw cannot act on this model and these measurements, or a fitted parameter takes its place.`,
        );
    } else if (size === 0) found.exact.push(name);
    else if (needsWheel && obstacle) beyondReach.push(name);
    else if (name === "microslip") found.microslip = { flaw, size, parts };
    else found.flaws.push({ flaw, size, parts, fitted });
  }
  if (setup.sectors > 1 && !isWheel && setup.backbones.length > 0 && stated !== false) {
    found.exact.push("mistuning", "contact-scatter");
    found.notes.push(
      "Backbones are compared with a tuned wheel, so the intervals do not allow for mistuning or for scatter between the dampers. A sweep would show both.",
    );
  }
  if (beyondReach.length > 0)
    found.notes.push(`${obstacle}, so the intervals do not allow for ${listed(beyondReach)}.`);
  found.exact.push(...beyondReach);
  // Sweeps show only the product of the two gains. It is put down to the less certain one.
  const gains = found.flaws.filter(({ flaw }) => flaw === forceGain || flaw === sensorGain);
  if (gains.length === 2)
    Object.assign(gains[gains[0].size >= gains[1].size ? 1 : 0], { fitted: "never", keepsPrior: true });
  const meanings = describeParameters(task.model);
  found.exact.push(
    ...Object.keys(meanings).filter(
      (name) => meanings[name].used && !(name in task.fit) && !(name in uncertainty),
    ),
  );
  return found;
}
