import { rootMeanSquare } from "../../../numerics/statistics.js";
import { formatNumber } from "../../../format-number.js";
import { percent } from "../../advice/wording.js";
import { type Description, type Flaw, onSweeps, perSector } from "../flaw.js";
import { oddOnes } from "../odd-ones.js";

/** Phases scatter by one degree for each per cent of the gains. */
const RADIANS_PER_GAIN = (100 * Math.PI) / 180;

const degrees = (radians: number): string => `${formatNumber((180 / Math.PI) * radians, 2)}°`;

/** Smaller differences of a single magnet are not worth a word. */
const NOTABLE = { gain: 0.03, radians: 0.05 };

/** `ratio` and `turn` are its gain and phase against the other magnets. */
function faultOf(ratio: number, turn: number): { text: string; isWiring: boolean } {
  if (ratio * Math.cos(turn) < -0.5) return { text: "is wired the wrong way round", isWiring: true };
  if (Math.abs(ratio) < 0.1) return { text: "gives next to no force", isWiring: true };
  const faults = [
    Math.abs(ratio - 1) > NOTABLE.gain && `gives ${percent(Math.abs(ratio), 3)} of the others' force`,
    Math.abs(turn) > NOTABLE.radians && `is ${degrees(Math.abs(turn))} off in phase`,
  ];
  return { text: faults.filter(Boolean).join(", and "), isWiring: false };
}

/** Says what is wrong with single magnets, where the others agree. */
function faultyMagnets(gains: readonly number[], phases: readonly number[]): Partial<Description> {
  const [byGain, byPhase] = [oddOnes(gains), oddOnes(phases)];
  const faults = [...gains.keys()]
    .filter((i) => byGain.odd.includes(i) || byPhase.odd.includes(i))
    .map((i) => ({ i, ...faultOf((1 + gains[i]) / (1 + byGain.others), phases[i] - byPhase.others) }))
    .filter(({ text }) => text);
  if (faults.length === 0) return {};
  return {
    text: faults.map(({ i, text }) => `Magnet ${i + 1} ${text}.`).join(" "),
    remedy: faults.some(({ isWiring }) => isWiring)
      ? "Check the wiring and the amplifier, then run `octorig calibrate-magnets`."
      : undefined,
    brings: { "force-gain": 1 / (1 + byGain.others) - 1 },
  };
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
    return { size, text: scatter, ...faultyMagnets(gains.values, phases.values) };
  },
  remedy: "Run `octorig calibrate-magnets`.",
};
