import { assembleForced } from "../model/assemble.js";
import { type Model, parameterValues } from "../model/model.js";
import type { Balance } from "./balance/balance.js";
import { ContactForces } from "./balance/contact-forces.js";
import type { VariedOptions } from "./balance/prepare.js";
import { StuckStructure } from "./balance/stuck-structure.js";
import { System } from "./balance/system.js";
import { differInLawsOnly, vary } from "./variation.js";
import type { Assembly } from "../structure/assembly.js";
import { withAllBladesStiffer } from "../structure/stiffer-blades.js";

/** Of a difference: far above the solver's rounding errors, and far below the width of a resonance. */
export const RELATIVE_STEP = 1e-6;

/** A solution, at which the balance has been factored. */
export interface Solution {
  state: Float64Array;
  residual: Float64Array;
  /** At the first harmonic, and then at each of the `higher` ones. */
  outputs: Float64Array;
  higher?: readonly number[];
}

/** The two halves of a balance after a small change, and the factor on its force. */
interface Nudged {
  structure: StuckStructure;
  contacts: ContactForces;
  force?: number;
}

/** The halves of a nearby assembly, with the unknowns and harmonics of `balance`. */
function halvesOf(assembly: Assembly, { system: like, basis, contacts }: Balance): Nudged {
  const system = new System(assembly, like);
  return {
    structure: new StuckStructure(system, basis),
    contacts: new ContactForces(system, basis, contacts.tether),
  };
}

/**
 * How a solution moves with one parameter: dz = −J⁻¹·∂R/∂p, with the factors of the converged Jacobian.
 * ∂R/∂p is the difference to a model with the parameter nudged, so that any parameter will do. Nothing is solved again.
 */
export class Sensitivity {
  /** dz/dp at the last point. */
  readonly slope: Float64Array;
  private readonly moved: Float64Array;

  private constructor(
    private readonly balance: Balance,
    private readonly nudged: Nudged,
    private readonly step: number,
  ) {
    this.slope = new Float64Array(balance.size);
    this.moved = new Float64Array(balance.size);
  }

  /** `scale` is the parameter's typical size, which matters where its value is near 0. */
  static byParameter(
    model: Model,
    options: VariedOptions,
    balance: Balance,
    { name, scale = 0 }: { name: string; scale?: number },
  ): Sensitivity {
    const { system, basis, structure } = balance;
    const value = parameterValues(model, options)[name];
    const step = RELATIVE_STEP * (Math.max(Math.abs(value), scale) || 1);
    const nearby = { ...options, parameters: { ...options.parameters, [name]: value + step } };
    const plain = assembleForced(model, nearby);
    const assembly = vary(plain, model, nearby);
    if (!differInLawsOnly(plain, assembleForced(model, options)))
      return new Sensitivity(balance, halvesOf(assembly, balance), step);
    // The stuck structure is shared, which spares its receptance at every point.
    const laws = assembly.sectorLaws?.flat() ?? assembly.contacts.map(({ law }) => law);
    const everywhere = system.contacts.map((_, i) => laws[i % laws.length]);
    const contacts = new ContactForces(system, basis, balance.contacts.tether, everywhere);
    return new Sensitivity(balance, { structure, contacts }, step);
  }

  /** By a factor on the structure's frequencies. Resonances move with it, so its step is a shorter one. */
  static byFrequency(balance: Balance, factor: "frequencyFactor" | "higherModesFactor"): Sensitivity {
    const { assembly } = balance.system;
    const step = RELATIVE_STEP / 100;
    const nudged = { ...assembly, [factor]: (assembly[factor] ?? 1) + step };
    return new Sensitivity(balance, halvesOf(nudged, balance), step);
  }

  /** By the factor on the stiffness of every blade. */
  static byAllBlades(balance: Balance): Sensitivity {
    const { assembly } = balance.system;
    const step = RELATIVE_STEP / 10;
    const structure = withAllBladesStiffer(assembly.structure, step);
    return new Sensitivity(balance, halvesOf({ ...assembly, structure }, balance), step);
  }

  /** By a factor on the excitation, whose value is `factor`. */
  static byForce(balance: Balance, factor: number): Sensitivity {
    const { system, basis, structure } = balance;
    const contacts = new ContactForces(system, basis, balance.contacts.tether);
    return new Sensitivity(
      balance,
      { structure, contacts, force: 1 + RELATIVE_STEP },
      RELATIVE_STEP * factor,
    );
  }

  /** Writes the derivative of the outputs at a solution. */
  evaluate({ state, residual, outputs, higher }: Solution, result: Float64Array): void {
    const { balance, slope, moved, step } = this;
    const { structure, contacts, force = 1 } = this.nudged;
    const { frequencyHz, forceN } = balance.structure;
    structure.frequencyHz = frequencyHz;
    structure.forceN = force * forceN;
    contacts.evaluate(state);
    structure.respond(slope);
    structure.subtractResponse(slope, contacts.excess, contacts.loaded);
    for (let i = 0; i < slope.length; i++) slope[i] = (residual[i] - (state[i] - slope[i])) / step;
    balance.solve(slope);
    for (let i = 0; i < slope.length; i++) moved[i] = state[i] + step * slope[i];
    contacts.evaluate(moved);
    structure.outputs(contacts.excess, result, higher);
    structure.forceN = forceN;
    for (let i = 0; i < result.length; i++) result[i] = (result[i] - outputs[i]) / step;
  }
}
