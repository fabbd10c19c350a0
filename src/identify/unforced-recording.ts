import type { Recording, Signal } from "../formats/measurements.js";
import { indexOfLargest, mean, rootMeanSquare } from "../numerics/statistics.js";
import { withoutOffset } from "../signal/fourier.js";
import { overlappingBlocks } from "../signal/frf-estimators.js";
import { powerSpectra } from "./broadband-recording.js";
import { decaySpan, modeBands, ringDownsOf } from "./decay-recording.js";
import { sinePasses } from "./sine-recording.js";
import { type Derivation, type FromRecordings, passName, type ResponseSignal } from "./derivation.js";

const levelOf = ({ values }: Signal): number => rootMeanSquare(withoutOffset(values, mean(values)));

/** Responses alone: a sine whose force is unknown, a decay, or random motion. */
export function addUnforced(recording: Recording, responses: ResponseSignal[], found: FromRecordings): void {
  const { name, sampleRateHz, conditions } = recording;
  const strongest = responses[indexOfLargest(responses.map(levelOf))];
  const common = { quantity: strongest.quantity, unit: strongest.unit, conditions, magnitudeOnly: true };
  const span = decaySpan(strongest.values);
  const passes =
    sinePasses(strongest.values, responses, sampleRateHz)?.filter(({ level }) => level.length >= 5) ?? [];
  const levels = passes.flatMap(({ level }) => [...level]);
  // A decay is a sine too, but it does not first grow to a peak.
  const grows = Math.max(...levels.slice(0, 1 + levels.length / 20)) < 0.7 * Math.max(...levels);
  if (passes.length > 0 && (!span || grows)) {
    passes.forEach(({ method, frequencyHz, channels: measured }, k) => {
      const channels = measured.map(({ name, re, im, harmonics }) => ({
        name,
        harmonics,
        re: re.map((x, i) => Math.hypot(x, im[i])),
        im: im.map(() => 0),
      }));
      const derivation = { method };
      found.spectra.push({
        ...common,
        name: passName(name, passes, k),
        kind: "amplitude",
        frequencyHz,
        channels,
        derivation,
      });
    });
    return;
  }
  const followed = span ? responses.map((response) => ringDownsOf(recording, response, span)) : [];
  const decays = followed.flatMap(({ decays }) => decays);
  found.notes.push(...followed.flatMap(({ remarks }) => remarks.map((remark) => `${name}: ${remark}`)));
  found.decays.push(...decays);
  const blocks =
    span && decays.length > 0
      ? { spans: [span], windowed: false }
      : overlappingBlocks(strongest.values.length);
  const { scatter, ...spectra } = powerSpectra(responses, blocks, sampleRateHz);
  const derivation: Derivation = blocks.windowed
    ? { method: "random", scatter }
    : { method: "decay", scatter, bands: modeBands(responses, blocks.spans[0], sampleRateHz, decays) };
  found.spectra.push({
    ...common,
    name,
    kind: "power",
    ...spectra,
    derivation,
  });
}
