import { z } from "zod";
import { coulombCircle } from "../contact/coulomb-circle.js";
import { cubicSpring } from "../contact/cubic.js";
import { iwan } from "../contact/iwan.js";
import { jenkins } from "../contact/jenkins.js";
import type { ContactLaw } from "../contact/law.js";
import type { LoadedFriction } from "../contact/normal-spring.js";
import { variableLoad } from "../contact/variable-load.js";
import type { Contact } from "../structure/assembly.js";
import type { Structure } from "../structure/structure.js";
import { directionAt, directionSchema } from "./direction.js";
import { ModelFault, numeric, type Resolved } from "./numeric.js";

export const contactStiffness = numeric({ range: "positive", unit: "N/m", role: "contact-stiffness" });
export const frictionCoefficient = numeric({ range: "non-negative", unit: "", role: "friction" });
export const directionsSchema = z
  .enum(["coupled", "independent"])
  .default("coupled")
  .describe("Friction on the Coulomb circle, or two one-direction sliders that ignore each other.");

/** The law of a contact point with two tangents and a normal. */
export function pointContactLaw(friction: LoadedFriction, directions: "coupled" | "independent"): ContactLaw {
  return directions === "coupled" ? coulombCircle(friction) : variableLoad(friction);
}

const named = {
  name: z.string().min(1).optional().describe("What reports call it."),
  tangent: directionSchema,
};
const sliding = {
  ...named,
  kt: contactStiffness.describe("Tangential stiffness, N/m."),
  mu: frictionCoefficient.describe("Friction coefficient."),
  preload: numeric({ range: "non-negative", unit: "N", role: "friction" }).describe("Normal force, N."),
};
const opening = {
  ...sliding,
  normal: directionSchema,
  kn: contactStiffness.describe("Normal stiffness, N/m."),
  preload: numeric({ unit: "N", role: "friction" }).describe(
    "Normal force at no motion, N; negative for a gap.",
  ),
};

export const contactSchema = z.discriminatedUnion("law", [
  z.strictObject({ law: z.literal("jenkins"), ...sliding }),
  z.strictObject({ law: z.literal("variable-load"), ...opening }),
  z.strictObject({
    law: z.literal("friction-3d"),
    ...opening,
    tangent2: directionSchema,
    kt2: contactStiffness.optional().describe("Stiffness along tangent2, N/m; kt unless given."),
    directions: directionsSchema,
  }),
  z.strictObject({
    law: z.literal("iwan"),
    ...sliding,
    chi: numeric({ unit: "" }).describe(
      "Above −1: the loss per cycle in microslip goes as amplitude^(3 + chi).",
    ),
    beta: numeric({ range: "non-negative", unit: "" })
      .default(0)
      .describe("Stiffness that is lost only at gross slip, over that lost before."),
    sliders: z.int().min(2).max(500).default(24),
  }),
  z.strictObject({
    law: z.literal("cubic"),
    ...named,
    k3: numeric({ unit: "N/m³" }).describe("The force is k3·u³."),
  }),
]);

type ContactEntry = Resolved<z.infer<typeof contactSchema>>;

function lawOf(entry: ContactEntry): ContactLaw {
  switch (entry.law) {
    case "jenkins":
      return jenkins(entry);
    case "variable-load":
      return variableLoad({ ...entry, kt: [entry.kt] });
    case "friction-3d":
      return pointContactLaw({ ...entry, kt: [entry.kt, entry.kt2 ?? entry.kt] }, entry.directions);
    case "iwan":
      if (entry.chi <= -1) throw new ModelFault(["chi"], `must be above -1, not ${entry.chi}`);
      return iwan(entry);
    case "cubic":
      return cubicSpring(entry.k3);
  }
}

export function buildContact(entry: ContactEntry, index: number, structure: Structure): Contact {
  const directions = [directionAt(structure, entry, "tangent")];
  if ("tangent2" in entry) directions.push(directionAt(structure, entry, "tangent2"));
  if ("normal" in entry) directions.push(directionAt(structure, entry, "normal"));
  return { name: entry.name ?? `contact ${index + 1}`, law: lawOf(entry), directions };
}
