import type { Model } from "../model/model.js";
import type { Channel } from "../sweep.js";
import type { Balance } from "./balance/balance.js";
import { prepareBalance, type VariedOptions } from "./balance/prepare.js";
import { RELATIVE_STEP, Sensitivity, type Solution } from "./sensitivity.js";
import {
  hasSectorFields,
  OVERALL_FIELDS,
  sectorLaws,
  type Variation,
  type VariationDerivatives,
} from "./variation.js";
import { SectorSensitivity } from "./wheel/sector-sensitivity.js";
import { spreadRoundWheel } from "./wheel/tuned-states.js";

/** Collects the derivatives of a sweep's outputs by every field of a variation, point after point. */
export class VariationSensitivity {
  readonly derivatives: VariationDerivatives = {};
  private readonly overall: { channels: Channel[]; sensitivity: Sensitivity }[] = [];
  private readonly bySector?: { wheel: Balance; sensitivity: SectorSensitivity };

  /** `balance` is that of the whole wheel, or of one sector where the variation leaves it tuned. */
  constructor(
    model: Model,
    options: VariedOptions & { variation: Variation },
    private readonly balance: Balance,
    blank: () => Channel[],
  ) {
    const { force = 1, magnets, blades, contacts } = options.variation;
    const { sectors } = balance.system.assembly.structure;
    const perSector = (): Channel[][] => Array.from({ length: sectors }, blank);
    const names = Object.keys(contacts ?? {});
    const by = {
      frequency: () => Sensitivity.byFrequency(balance, "frequencyFactor"),
      higherModes: () => Sensitivity.byFrequency(balance, "higherModesFactor"),
      allBlades: () => Sensitivity.byAllBlades(balance),
      force: () => Sensitivity.byForce(balance, force),
    };
    for (const name of OVERALL_FIELDS.filter((one) => options.variation[one] !== undefined))
      this.overall.push({ channels: (this.derivatives[name] = blank()), sensitivity: by[name]() });
    if (magnets) this.derivatives.magnets = { re: perSector(), im: perSector() };
    if (blades) this.derivatives.blades = perSector();
    if (contacts) this.derivatives.contacts = Object.fromEntries(names.map((name) => [name, perSector()]));
    if (!hasSectorFields(options.variation)) return;
    const wheel = balance.system.copies === sectors ? balance : prepareBalance(model, options, balance);
    const nudged = names.map((name) => {
      const factors = Array.from(contacts?.[name] ?? [], (factor) => factor + RELATIVE_STEP);
      return { laws: sectorLaws(model, options, { ...contacts, [name]: factors }), step: RELATIVE_STEP };
    });
    this.bySector = { wheel, sensitivity: new SectorSensitivity(wheel, nudged) };
  }

  /** Hands each derivative at a solution, as pairs, to `keep`, with the channels that it belongs in. */
  evaluate(solution: Solution, keep: (channels: Channel[], slopes: Float64Array) => void): void {
    const { balance, derivatives } = this;
    for (const { channels, sensitivity } of this.overall) {
      const slopes = new Float64Array(solution.outputs.length);
      sensitivity.evaluate(solution, slopes);
      keep(channels, slopes);
    }
    if (!this.bySector) return;
    const { wheel, sensitivity } = this.bySector;
    wheel.structure.frequencyHz = balance.structure.frequencyHz;
    wheel.structure.forceN = balance.structure.forceN;
    const slopes = sensitivity.evaluate(
      wheel === balance ? solution.state : spreadRoundWheel(solution.state, wheel),
    );
    const keepAll = (channels: Channel[][] | undefined, bySector: Float64Array[]): void =>
      channels?.forEach((own, sector) => keep(own, bySector[sector]));
    keepAll(derivatives.magnets?.re, slopes.magnetsRe);
    keepAll(derivatives.magnets?.im, slopes.magnetsIm);
    keepAll(derivatives.blades, slopes.blades);
    Object.values(derivatives.contacts ?? {}).forEach((channels, i) => keepAll(channels, slopes.contacts[i]));
  }
}
