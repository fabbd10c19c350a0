import { rootMeanSquare } from "../../../numerics/statistics.js";
import { percent } from "../../advice/wording.js";
import { isSweep } from "../../data/observation.js";
import { type Flaw, type FoundPart, perSector } from "../flaw.js";

/** Friction scatters half as much as stiffness. */
const FRICTION_SHARE = 0.5;

/** The name of a part: the parameter, and the mounting where there are several. */
export const scatterName = (parameter: string, mounting: number, mountings: number): string =>
  mountings > 1 ? `${parameter}, mounting ${mounting + 1}` : parameter;

/** Each damper's own stiffness and friction, drawn anew at each mounting. The parameters are their means. */
export const contactScatter: Flaw = {
  name: "contact-scatter",
  perSector: true,
  usualSize: () => 0.12,
  parts: (setup, size) =>
    setup.contactParameters.flatMap(({ name, isFriction }) =>
      Array.from({ length: setup.mountings }, (_, mounting) => ({
        name: scatterName(name, mounting, setup.mountings),
        size: isFriction ? FRICTION_SHARE * size : size,
        reach: 0.95,
        zeroMean: true,
        effects: perSector(
          setup,
          (sector) => (one) =>
            isSweep(one) && one.mounting === mounting ? { kind: "contact", name, sector } : undefined,
        ),
      })),
    ),
  describe(found, { contactParameters, mountings }) {
    const ownParts = (k: number): readonly FoundPart[] => found.slice(k * mountings, (k + 1) * mountings);
    const sizes = contactParameters.map((_, k) =>
      rootMeanSquare(ownParts(k).flatMap(({ values }) => values)),
    );
    const each = contactParameters.map(({ name }, k) => `${name} by ${percent(sizes[k])}`);
    return { size: Math.max(...sizes), text: `The dampers differ from one another: ${each.join(", ")}.` };
  },
  remedy:
    "The values given are means over the dampers. Check the load and the seat of those that differ most.",
};
