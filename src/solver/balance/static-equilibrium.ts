import { InputError } from "../../input/input-error.js";
import { altered, type Equations, Newton } from "../path/newton.js";
import type { Balance } from "./balance.js";

/** Whether the contacts' own forces balance the static load on every rigid-body mode. */
function heldByContacts({ structure, contacts, system, basis }: Balance): boolean {
  const { eigenvalues, contact, load } = structure.block(0);
  const forces = new Float64Array(system.unknowns);
  for (const { contact: element, motion, excess, active, varied } of contacts.elements) {
    element.mixtures.forEach((mixture, i) => {
      const force =
        element.nominal.stiffness[i] * motion[i * basis.terms] +
        (active | varied ? excess[i * basis.terms] : 0);
      for (const { unknown, weight } of mixture) forces[unknown] += weight * force;
    });
  }
  let unbalanced = 0;
  let applied = 0;
  eigenvalues.forEach((eigenvalue, mode) => {
    if (eigenvalue > 0) return;
    const held = (part: Float64Array): number =>
      forces.reduce((sum, f, i) => sum + f * part[i * contact.columns + mode], 0);
    unbalanced += (load.re[mode] - held(contact.re)) ** 2 + (load.im[mode] + held(contact.im)) ** 2;
    applied += load.re[mode] ** 2 + load.im[mode] ** 2;
  });
  const preloads = system.contacts.reduce((sum, { law }) => sum + Math.max(...law.restForce) ** 2, 0);
  return unbalanced <= 1e-4 * applied + 1e-12 * preloads;
}

/**
 * The balance of harmonic 0 alone. Under a law such as Dahl's the least vibration lets the mean force creep
 * away, so not even rounding may start one.
 */
function withoutVibration(balance: Balance): Equations {
  const { terms } = balance.basis;
  const keepStatic = (vector: Float64Array): void => {
    for (let i = 0; i < vector.length; i += terms) vector.fill(0, i + 1, i + terms);
  };
  return altered(balance, {
    residual(x, residual) {
      balance.residual(x, residual);
      keepStatic(residual);
    },
    solve(step) {
      balance.solve(step);
      keepStatic(step);
    },
  });
}

/** The static equilibrium, less that of the stuck contacts. A load that the contacts cannot hold is refused. */
export function settling(balance: Balance, frequencyHz: number): Float64Array {
  const stuck = new Float64Array(balance.size);
  if (balance.basis.harmonics[0] !== 0) return stuck;
  balance.structure.frequencyHz = frequencyHz;
  balance.structure.forceN = 0;
  balance.structure.respond(stuck);
  const settled = stuck.slice();
  const found = new Newton(withoutVibration(balance)).solve(settled);
  if (balance.contacts.tether > 0 && !(found && heldByContacts(balance))) {
    throw new InputError(
      "the static load cannot be held in equilibrium: the contacts open or slide, or leave a loaded body free to move",
    );
  }
  return stuck.map((value, i) => (found ? settled[i] - value : 0));
}
