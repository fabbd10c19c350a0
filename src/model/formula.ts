import { InputError } from "../input/input-error.js";

const FUNCTIONS = new Map<string, (x: number) => number>([
  ["sqrt", Math.sqrt],
  ["sin", Math.sin],
  ["cos", Math.cos],
  ["tan", Math.tan],
  ["exp", Math.exp],
  ["log", Math.log],
]);
const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|[\p{L}_][\p{L}\p{N}_]*|\S/giu;
const LONGEST = 500;

/** Arithmetic with + − * / ^, brackets, `pi` and a few functions. `lookUp` gives a name's value, or throws. */
export function evaluateFormula(formula: string, lookUp: (name: string) => number): number {
  if (formula.length > LONGEST) throw new InputError(`a formula may have at most ${LONGEST} characters`);
  const tokens = formula.match(TOKEN) ?? [];
  let at = 0;
  const take = (token: string): boolean => tokens[at] === token && ++at > 0;

  function fail(): never {
    const found = at < tokens.length ? `"${tokens[at]}" is out of place` : "it ends too early";
    const hint = tokens[at] === "," ? " (write a decimal point)" : "";
    throw new InputError(`"${formula}" is not a number, a parameter or a formula: ${found}${hint}`);
  }
  function bracketed(): number {
    if (!take("(")) fail();
    const value = sum();
    return take(")") ? value : fail();
  }
  function operand(): number {
    const token = tokens[at] ?? "";
    if (/^\.?\d/.test(token)) return Number(tokens[at++]);
    if (!/^[\p{L}_]/u.test(token)) return bracketed();
    at++;
    const apply = tokens[at] === "(" ? FUNCTIONS.get(token) : undefined;
    if (apply) return apply(bracketed());
    return token === "pi" ? Math.PI : lookUp(token);
  }
  function power(): number {
    if (take("-")) return -power();
    if (take("+")) return power();
    const base = operand();
    return take("^") ? base ** power() : base;
  }
  function product(): number {
    for (let value = power(); ;) {
      if (take("*")) value *= power();
      else if (take("/")) value /= power();
      else return value;
    }
  }
  function sum(): number {
    for (let value = product(); ;) {
      if (take("+")) value += product();
      else if (take("-")) value -= product();
      else return value;
    }
  }

  const value = sum();
  return at < tokens.length ? fail() : value;
}
