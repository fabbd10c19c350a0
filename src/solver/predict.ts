import { InputError } from "../input/input-error.js";
import { inModel, type Model } from "../model/model.js";
import type { Channel } from "../sweep.js";
import { anySlips } from "./curve.js";
import { type HeldResponse, HeldWalk } from "./path/held-walk.js";
import type { Balance } from "./balance/balance.js";
import { chooseBasis, DEFAULT_HARMONICS, inBasis, type Resolution } from "./balance/harmonics.js";
import { prepareBalance, type SolverOptions } from "./balance/prepare.js";
import { Sensitivity } from "./sensitivity.js";
import { type SweepPoints, SweepWalk } from "./path/sweep-walk.js";
import { checkVariation, simplified, type Variation, type VariationDerivatives } from "./variation.js";
import { VariationSensitivity } from "./variation-sensitivity.js";
import { startFor } from "./wheel/tuned-states.js";

export interface PredictOptions extends SolverOptions, SweepPoints {
  /** Parameters by which to differentiate, each with its typical size if its value may be near 0. */
  derivatives?: readonly { name: string; scale?: number }[];
  /** Where the rig held the response: each point is then the receptance at that amplitude, times its force. */
  held?: HeldResponse;
  /**
   * The harmonics of the response that are wanted, such as [1, 3]. Channels then hold all outputs, order after order.
   * Derivatives by a variation's values per sector are of the first harmonic only, and zero for the others.
   */
  orders?: readonly number[];
  /** @internal The harmonics with which `start` was solved, if they were others. */
  startHarmonics?: Resolution["harmonics"];
  /** @internal How the rig differs from the model. `start` may be of one sector or of the whole wheel. */
  variation?: Variation;
  /** @internal Whether to differentiate by every field of `variation`. */
  byVariation?: boolean;
}

export interface Prediction {
  /** The displacement of each output, m: its first harmonic, or each of `orders`. NaN where a point did not converge. */
  channels: Channel[];
  converged: boolean[];
  /** Whether any contact slips or opens during the cycle. */
  slipping: boolean[];
  /** @internal Whether the response jumped on its way from the point before. */
  jumped: boolean[];
  /** Per parameter asked for, the derivative of `channels`. */
  derivatives: Channel[][];
  /** The solver's unknowns, point after point. */
  states: Float64Array;
  /** Per parameter asked for, the derivative of `states`, with which a start can be carried to new values. */
  stateDerivatives: Float64Array[];
  /** @internal With `byVariation`, the derivatives of `channels` by the fields of the variation. */
  variationDerivatives?: VariationDerivatives;
}

function store(channels: Channel[], point: number, pairs: Float64Array): void {
  for (let i = 0; i < channels.length; i++) {
    channels[i].re[point] = pairs[2 * i] ?? 0;
    channels[i].im[point] = pairs[2 * i + 1] ?? 0;
  }
}

/** Those given, or else the usual ones and all that are to be read. */
function harmonicsFor({ harmonics, orders = [1] }: PredictOptions): PredictOptions["harmonics"] {
  const kept = harmonics ?? Math.max(DEFAULT_HARMONICS, ...orders);
  const isKept = (order: number): boolean =>
    order >= 1 &&
    (typeof kept === "number" ? Number.isInteger(order) && order <= kept : kept.includes(order));
  if (orders[0] === 1 && orders.every(isKept)) return kept;
  throw new InputError("must begin with 1, and hold only harmonics that are solved for", {
    within: "orders",
  });
}

/** The options of the balance whose unknowns are a prediction's `states`. */
export function solvedOptions(options: PredictOptions): PredictOptions {
  return { ...options, harmonics: harmonicsFor(options), variation: simplified(options.variation) };
}

function startInBasisOf({ system, basis }: Balance, options: PredictOptions): Float64Array | undefined {
  const { start, startHarmonics: harmonics } = options;
  return start && harmonics ? inBasis(start, chooseBasis(system.assembly, { harmonics }), basis) : start;
}

/** The response that a model predicts at the points of a sweep, each at its own force. */
export function predict(model: Model, options: PredictOptions): Prediction {
  return inModel(model, () => {
    const { variation, orders = [1] } = options;
    const higher = orders.slice(1);
    const solved = solvedOptions(options);
    const balance = prepareBalance(model, solved);
    if (variation) checkVariation(variation, balance.system.assembly.structure.sectors);
    const count = options.frequencyHz.length;
    const points = { ...options, start: startFor(balance, count, startInBasisOf(balance, options)) };
    const blank = (): Float64Array => new Float64Array(count).fill(NaN);
    const blankChannels = (): Channel[] =>
      orders.flatMap(() => balance.system.outputNames.map((name) => ({ name, re: blank(), im: blank() })));
    const sensitivities = (options.derivatives ?? []).map((by) =>
      Sensitivity.byParameter(model, solved, balance, by),
    );
    const byVariation =
      variation && options.byVariation
        ? new VariationSensitivity(model, { ...solved, variation }, balance, blankChannels)
        : undefined;
    const held = options.held && new HeldWalk(balance, points, options.held, higher);
    const walk = held ?? new SweepWalk(balance, points);
    const prediction: Prediction = {
      channels: blankChannels(),
      converged: [],
      slipping: [],
      jumped: [],
      derivatives: sensitivities.map(blankChannels),
      states: walk.states,
      stateDerivatives: sensitivities.map(() => new Float64Array(walk.states.length)),
      variationDerivatives: byVariation?.derivatives,
    };
    const { channels, derivatives } = prediction;
    const outputs = new Float64Array(2 * channels.length);
    const slopes = outputs.slice();
    const solution = {
      state: walk.state,
      residual: new Float64Array(balance.size),
      outputs,
      higher,
    };
    for (let point = 0; point < count; point++) {
      const converged = walk.solve(point);
      prediction.converged.push(converged);
      prediction.slipping.push(converged && anySlips(balance));
      prediction.jumped.push(walk instanceof SweepWalk && walk.jumped);
      if (!converged) continue;
      balance.structure.outputs(balance.contacts.excess, outputs, higher);
      store(channels, point, held?.equations.atMeasuredForce() ?? outputs);
      if (sensitivities.length === 0 && !byVariation) continue;
      balance.residualOfForces(solution.state, solution.residual);
      balance.forDerivatives = true;
      (held?.equations ?? balance).factor();
      balance.forDerivatives = false;
      sensitivities.forEach((sensitivity, i) => {
        sensitivity.evaluate(solution, slopes);
        held?.equations.holdAmplitude(slopes, sensitivity.slope);
        store(derivatives[i], point, slopes);
        prediction.stateDerivatives[i].set(sensitivity.slope, point * balance.size);
      });
      byVariation?.evaluate(solution, (own, pairs) => {
        held?.equations.holdAmplitude(pairs, new Float64Array());
        store(own, point, pairs);
      });
    }
    return prediction;
  });
}
