import { formatNumber } from "../../../format-number.js";
import { percent } from "../../advice/wording.js";
import { type Flaw, oddOneOut, onSweeps, perSector, rootMeanSquare } from "../flaw.js";

/** Phases scatter by one degree for each per cent of the gains. */
const RADIANS_PER_GAIN = (100 * Math.PI) / 180;

const degrees = (radians: number): string => `${formatNumber((180 / Math.PI) * radians, 2)}°`;

/** Says what is wrong with one magnet, where the others agree. */
function faultyMagnet(gains: readonly number[], phases: readonly number[]): string | undefined {
  const [byGain, byPhase] = [oddOneOut(gains), oddOneOut(phases)];
  const index = (byGain ?? byPhase)?.index;
  if (index === undefined) return undefined;
  const ratio = (1 + gains[index]) / (1 + (byGain?.others ?? 0));
  const turn = phases[index] - (byPhase?.others ?? 0);
  const magnet = `Magnet ${index + 1}`;
  if (ratio * Math.cos(turn) < -0.5) return `${magnet} is wired the wrong way round.`;
  if (Math.abs(ratio) < 0.1) return `${magnet} gives next to no force.`;
  return `${magnet} gives ${percent(Math.abs(ratio))} of the others' force, and its phase is ${degrees(Math.abs(turn))} off.`;
}

/** Each magnet's gain and phase. The mean of the gains belongs to the force's gain. */
export const magnets: Flaw = {
  name: "magnets",
  perSector: true,
  usualSize: ({ magnetsCalibrated }) => (magnetsCalibrated ? 0.005 : 0.03),
  parts(setup, size) {
    const each = (kind: "magnet-gain" | "magnet-phase"): ReturnType<typeof perSector> =>
      perSector(setup, (sector) => onSweeps({ kind, sector }));
    return [
      // The reach lets a magnet be as good as dead, or wired the wrong way round.
      { name: "gains", size, reach: 3, zeroMean: true, effects: each("magnet-gain") },
      {
        name: "phases",
        size: size * RADIANS_PER_GAIN,
        reach: 4,
        zeroMean: true,
        effects: each("magnet-phase"),
      },
      // The mean phase nearly cancels a delay, which takes its exact derivative. Those by sector are approximate.
      {
        ...{ name: "mean phase", size: (size * RADIANS_PER_GAIN) / Math.sqrt(setup.sectors), reach: 0.5 },
        effects: [onSweeps({ kind: "phase" })],
      },
    ];
  },
  describe([gains, phases]) {
    const size = rootMeanSquare(gains.values);
    const scatter = `The magnets' gains scatter by ${percent(size)}, and their phases by ${degrees(rootMeanSquare(phases.values))}.`;
    return { size, text: faultyMagnet(gains.values, phases.values) ?? scatter };
  },
  remedy: "Run `octorig calibrate-magnets`.",
};
