import { assemble } from "../../model/assemble.js";
import type { Model } from "../../model/model.js";
import { predictByMap } from "../../solver/force-map/predict-by-map.js";
import { type Channel, fromDisplacement } from "../../sweep.js";
import { predictChanged } from "../flaws/predict-changed.js";
import type { Answer, SweepJob } from "./job-types.js";

/** `change`, which is the response `base` or a derivative of it, in the form that was measured. */
function asMeasured(job: SweepJob, base: readonly Channel[], change: readonly Channel[]): Float64Array {
  const { frequencyHz, outputs, envelope, width, quantity } = job;
  const values = new Float64Array(frequencyHz.length * (envelope ? 1 : outputs.length) * width);
  const size = (output: number, point: number): number =>
    Math.sqrt(base[output].re[point] ** 2 + base[output].im[point] ** 2);
  for (let point = 0, at = 0; point < frequencyHz.length; point++) {
    const { re: byRe, im: byIm } = fromDisplacement(quantity, frequencyHz[point]);
    const taken = envelope ? [outputs.reduce((a, b) => (size(b, point) > size(a, point) ? b : a))] : outputs;
    for (const output of taken) {
      let re = change[output].re[point];
      let im = change[output].im[point];
      if (job.phaseOnly) {
        // z/|z| changes by i·(z/|z|)·Im(dz/z).
        const [baseRe, baseIm] = [base[output].re[point], base[output].im[point]];
        const length = size(output, point) * Math.abs(byRe + byIm) || 1;
        const angle = (baseRe * im - baseIm * re) / (size(output, point) ** 2 || 1);
        re = (change === base ? baseRe : -angle * baseIm) / length;
        im = (change === base ? baseIm : angle * baseRe) / length;
      }
      if (width === 2) {
        values[at++] = byRe * re - byIm * im;
        values[at++] = byRe * im + byIm * re;
      } else {
        const along = base[output].re[point] * re + base[output].im[point] * im;
        values[at++] = (Math.abs(byRe + byIm) * along) / (size(output, point) || 1);
      }
    }
  }
  return values;
}

export function answerSweep(model: Model, job: SweepJob): Answer {
  const { frequencyHz, forceN, parameters, conditions, samples } = job;
  const byMap =
    job.mapped && job.drivenBy !== "base"
      ? predictByMap(model, { frequencyHz, forceN, parameters, conditions, samples })
      : undefined;
  const { sectors } = assemble(model, { parameters, conditions, contacts: "free" }).structure;
  const solved = byMap ? { ...byMap, byChange: [] } : predictChanged(model, { ...job, sectors });
  const { channels, derivatives, byChange, slipping, jumped, states, stateDerivatives } = solved;
  // Where a jump lands moves with the parameters, so the next solve has to find it anew.
  const size = states.length / frequencyHz.length;
  jumped.forEach((did, point) => did && states.fill(NaN, point * size, (point + 1) * size));
  return {
    mapped: byMap !== undefined,
    values: asMeasured(job, channels, channels),
    slopes: [...derivatives, ...byChange].map((change) => asMeasured(job, channels, change)),
    slipping,
    states,
    stateSlopes: stateDerivatives,
  };
}
