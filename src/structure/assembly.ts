import type { ContactLaw } from "../contact/law.js";
import { spring } from "../contact/spring.js";
import type { BaseMotion } from "./base-motion.js";
import type { ModalDamping } from "./damping.js";
import type { Direction, Structure } from "./structure.js";

/** A law between parts of the assembly. */
export interface Contact {
  name: string;
  law: ContactLaw;
  /** The relative motion of each of the law's coordinates. The normal is positive where the contact closes. */
  directions: readonly Direction[];
  /** Of an area element: m², and where it lies on its patch, for a map. */
  area?: { size: number; patch: string; position?: readonly [number, number] };
  /** Loads outside the model already hold its rest force, so that force does not move the structure. */
  balanced?: boolean;
}

/** Everything that the solver needs, in numbers. For a cyclic structure it describes one sector. */
export interface Assembly {
  structure: Structure;
  damping: ModalDamping;
  /**
   * The mass or moment of inertia of each degree of freedom of the loose bodies, such as dampers, which only
   * contacts hold. They are numbered on from the structure's.
   */
  bodyInertia: readonly number[];
  contacts: readonly Contact[];
  /** How the first damper's left platform turns about the rotor's axis. */
  platformRotation?: Direction;
  /** Constant forces, N. */
  staticLoad: Direction;
  /** Whether the static harmonic is solved with the others. If not, preloads stay as given. */
  staticBalance: boolean;
  /** The force pattern, per newton. */
  excitation: { re: Direction; im: Direction };
  /** Where the base drives it. `excitation` is then the force per m/s² with which the base is slowed. */
  base?: BaseMotion;
  /** Of the travelling wave on a cyclic structure. */
  engineOrder?: number;
  outputs: readonly { name: string; direction: Direction }[];
  /** On every natural frequency of the structure. 1 unless given. */
  frequencyFactor?: number;
  /** A further one, on the modes as the harmonics above the first meet them. Only the harmonic balance knows it. */
  higherModesFactor?: number;
  /** On a mistuned wheel: the complex factor on each sector's excitation, where they differ. */
  magnets?: { re: ArrayLike<number>; im: ArrayLike<number> };
  /** On a mistuned wheel: per sector, the law of each contact, where they differ. */
  sectorLaws?: readonly (readonly ContactLaw[])[];
}

/** `free` takes contacts and dampers out, `stuck` makes every contact a spring. */
export type ContactCondition = "nonlinear" | "free" | "stuck";

/** The assembly with its contacts and loose bodies taken out. */
function withoutContacts(assembly: Assembly): Assembly {
  const onStructure = (direction: Direction): Direction =>
    direction.filter(({ dof }) => dof < assembly.structure.size);
  return {
    ...assembly,
    bodyInertia: [],
    contacts: [],
    staticLoad: [],
    excitation: { re: onStructure(assembly.excitation.re), im: onStructure(assembly.excitation.im) },
    outputs: assembly.outputs.map(({ name, direction }) => ({ name, direction: onStructure(direction) })),
  };
}

const asSpring = (contact: Contact): Contact => ({
  ...contact,
  law: spring(contact.law.stiffness, contact.law.tangents),
});

export function withContacts(assembly: Assembly, condition: ContactCondition): Assembly {
  if (condition === "nonlinear") return assembly;
  if (condition === "free") return withoutContacts(assembly);
  return { ...assembly, staticLoad: [], contacts: assembly.contacts.map(asSpring) };
}
