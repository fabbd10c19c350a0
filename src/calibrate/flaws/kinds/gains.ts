import { percent } from "../../advice/wording.js";
import { isResponse } from "../../data/observation.js";
import {
  type Description,
  type Effect,
  type Flaw,
  type FoundPart,
  onSweeps,
  type Part,
  type Setup,
} from "../flaw.js";

/** Enough for an rms value taken for a peak one, or a wrong range of a factor of 2. */
const REACH = Math.log(4);

const gainPart = (size: number, effect: Effect): Part[] => [
  { name: "gain", size, reach: REACH, effects: [effect] },
];

/** A shaken base is measured by a sensor, so its level is known as well as the response is. */
const isBaseDriven = ({ sweeps }: Setup): boolean => sweeps.length > 0 && sweeps.every(({ base }) => base);

function described([{ values }]: readonly FoundPart[], subject: string, reference: string): Description {
  const size = Math.expm1(values[0]);
  return {
    size,
    text: `${subject} ${percent(Math.abs(size))} ${size > 0 ? "above" : "below"} ${reference}.`,
  };
}

/** The true force over the stored one. A magnet's force constant changes with its air gap. */
export const forceGain: Flaw = {
  name: "force-gain",
  usualSize: (setup) => (isBaseDriven(setup) ? sensorGain.usualSize(setup) : 0.05),
  parts: ({ sweeps }, size) => (sweeps.length > 0 ? gainPart(size, onSweeps({ kind: "force" })) : []),
  describe: (found, setup) =>
    isBaseDriven(setup)
      ? described(found, "The base's motion is", "the stored one")
      : described(
          found,
          "The force is",
          "the stored one, or the sensor's scale or the model's mass is off by as much",
        ),
  remedy: "Calibrate the force against a transducer, and check the air gaps.",
};

/** The reading over the true motion. */
export const sensorGain: Flaw = {
  name: "sensor-gain",
  usualSize: () => 0.01,
  parts: ({ sweeps, backbones }, size) =>
    sweeps.length + backbones.length > 0
      ? gainPart(size, (one) => (isResponse(one) ? { kind: "sensor" } : undefined))
      : [],
  describe: (found) => described(found, "The sensor reads", "the true motion"),
  remedy: "Check the sensor's scale against a reference, and the place of its spot.",
};
