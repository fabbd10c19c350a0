import { type Model, parseModel } from "../../src/model/model.js";
import { isBare } from "../../src/sweep.js";
import {
  DEFAULT_DEAD_WEIGHT_KG,
  MAX_FORCE_HZ,
  preloadN,
  SECTOR,
  statedDeviations,
  type VirtualRigSettings,
} from "./settings.js";
import type { Motion, Mounting, Specimen } from "./specimen.js";

/**
 * Steps per second. At 8 kHz the third harmonic meets the second family of modes 0.4 % too early. A tuned ring hardly
 * feels that, but unequal dampers drive every wave, and their peaks would be off by up to 3 %. A ring without `flaws`
 * keeps the longer step, so that a stored run resumes on the same rig.
 */
const STEPS_HZ = { sound: 8000, flawed: 24_000 };

/** Below this displacement, in metres, an undriven disk counts as at rest and is not integrated. */
const REST = 1e-15;

/**
 * A ring of sectors with Jenkins links between neighbouring blades, integrated in time.
 *
 * The scheme is the central difference, fitted to the forcing frequency ω: h² becomes (2·sin(ωh/2)/ω)², and the
 * velocity is taken from two displacements in the way that is exact for a sinusoid of ω. A linear steady
 * state then has no error from the time step at all.
 */
class Ring implements Motion {
  readonly forceN: Float64Array;
  readonly displacement: Float64Array;
  readonly stepSeconds: number;
  /** The scheme is explicit, so these are one step ahead of `displacement`. */
  private readonly blade: Float64Array;
  private readonly disk: Float64Array;
  /** The change of each displacement over the last step. */
  private readonly bladeChange: Float64Array;
  private readonly diskChange: Float64Array;
  /** The force in the link from each blade to the next. */
  private readonly link: Float64Array;
  private readonly bladeStiffness: Float64Array;
  /** Per disk mass, u + β·u′: what the springs act on, since damping is αM + βK. */
  private readonly diskStrain: Float64Array;
  private readonly alpha: number;
  private readonly beta: number;
  /** Of each link. */
  private readonly kt: Float64Array;
  private readonly slipN: Float64Array;
  /** On every spring of the bare ring. */
  private stiffening = 1;
  private stepSquared: number;
  /** Velocity = byChange·change + byPosition·displacement. */
  private byChange: number;
  private byPosition = 0;

  constructor(
    private readonly values: VirtualRigSettings,
    deviations: readonly number[],
  ) {
    const zeros = (): Float64Array => new Float64Array(deviations.length);
    this.byChange = STEPS_HZ[values.flaws ? "flawed" : "sound"];
    this.stepSeconds = 1 / this.byChange;
    this.stepSquared = this.stepSeconds ** 2;
    this.displacement = zeros();
    this.kt = zeros();
    this.slipN = zeros();
    this.forceN = zeros();
    this.blade = zeros();
    this.disk = zeros();
    this.bladeChange = zeros();
    this.diskChange = zeros();
    this.link = zeros();
    this.diskStrain = zeros();
    this.bladeStiffness = Float64Array.from(deviations, (d) => SECTOR.bladeStiffness * (1 + d) ** 2);
    const [low, high] = SECTOR.dampingAtHz.map((hz) => 2 * Math.PI * hz);
    this.beta = (2 * values.zeta) / (low + high);
    this.alpha = this.beta * low * high;
  }

  mount({ conditions, factors }: Mounting): void {
    const { kt, mu } = this.values;
    const { deadWeightKg = DEFAULT_DEAD_WEIGHT_KG } = conditions;
    const pressingN = isBare({ conditions }) ? 0 : preloadN(deadWeightKg);
    this.kt.set(factors.kt.map((factor) => factor * kt));
    this.slipN.set(factors.mu.map((factor) => factor * mu * pressingN));
  }

  scaleFrequencies(factor: number): void {
    this.stiffening = factor ** 2;
  }

  fitTo(frequencyHz: number): void {
    const omega = 2 * Math.PI * frequencyHz;
    const angle = omega * this.stepSeconds;
    this.stepSquared = ((2 * Math.sin(angle / 2)) / omega) ** 2;
    this.byChange = omega / Math.sin(angle);
    this.byPosition = -omega * Math.tan(angle / 2);
  }

  isAtRest(): boolean {
    const still = (change: number): boolean => Math.abs(change) < REST;
    return this.bladeChange.every(still) && this.diskChange.every(still);
  }

  step(): void {
    const { blade, disk, bladeChange, diskChange, link, diskStrain, bladeStiffness, forceN } = this;
    const { alpha, beta, byChange, byPosition, kt, slipN, stiffening, displacement } = this;
    const hubStiffness = stiffening * SECTOR.hubStiffness;
    const ringStiffness = stiffening * SECTOR.ringStiffness;
    const bladeGain = this.stepSquared / SECTOR.bladeKg;
    const diskGain = this.stepSquared / SECTOR.diskKg;
    const drag = alpha * this.stepSquared;
    const last = blade.length - 1;
    for (let j = 0; j <= last; j++) {
      diskStrain[j] = disk[j] + beta * (byChange * diskChange[j] + byPosition * disk[j]);
    }
    for (let j = 0, before = last; j <= last; before = j++) {
      const bladeVelocity = byChange * bladeChange[j] + byPosition * blade[j];
      const diskVelocity = byChange * diskChange[j] + byPosition * disk[j];
      const root = stiffening * bladeStiffness[j] * (blade[j] + beta * bladeVelocity - diskStrain[j]);
      const ring =
        ringStiffness * (diskStrain[before] + diskStrain[j === last ? 0 : j + 1] - 2 * diskStrain[j]);
      bladeChange[j] += bladeGain * (forceN[j] - root + link[j] - link[before]) - drag * bladeVelocity;
      diskChange[j] += diskGain * (root + ring - hubStiffness * diskStrain[j]) - drag * diskVelocity;
      displacement[j] = blade[j];
      blade[j] += bladeChange[j];
      disk[j] += diskChange[j];
    }
    for (let j = 0; j <= last; j++) {
      const stuck = link[j] + kt[j] * (bladeChange[j === last ? 0 : j + 1] - bladeChange[j]);
      link[j] = stuck > slipN[j] ? slipN[j] : stuck < -slipN[j] ? -slipN[j] : stuck;
    }
  }
}

export function ringSpecimen(settings: VirtualRigSettings, blades: number): Specimen {
  const { kt, mu, zeta } = settings;
  return {
    sectors: blades,
    mostHz: MAX_FORCE_HZ,
    parameters: { kt, mu, zeta },
    contactParameters: [
      { name: "kt", isFriction: false },
      { name: "mu", isFriction: true },
    ],
    deviations: statedDeviations(settings, blades),
    build: (deviations) => new Ring(settings, deviations),
  };
}

/** The tuned ring with its links stuck, for its natural frequencies. A single blade moves as two do in step. */
export function ringModel({ kt, zeta }: VirtualRigSettings, blades: number): Model {
  const { diskKg, bladeKg, hubStiffness, ringStiffness, bladeStiffness } = SECTOR;
  const coupling = blades > 1 ? ringStiffness : 0;
  const structure = {
    kind: "cyclic",
    sectors: Math.max(blades, 2),
    mass: [
      [diskKg, 0],
      [0, bladeKg],
    ],
    stiffness: [
      [hubStiffness + 2 * coupling + bladeStiffness, -bladeStiffness],
      [-bladeStiffness, bladeStiffness],
    ],
    coupling: {
      stiffness: [
        [-coupling, 0],
        [0, 0],
      ],
    },
    damping: { rayleigh: { ratio: zeta, atHz: SECTOR.dampingAtHz } },
  };
  const link = { law: "jenkins", tangent: { "next.2": 1, "2": -1 }, kt, mu: 1, preload: 1 };
  return parseModel(
    JSON.stringify({ version: 1, structure, contacts: blades > 1 ? [link] : [] }),
    "the virtual ring",
  );
}
