// The canonical grammar in floating point, for drawing. Nothing is proved with it.

import { SPECIAL } from "./special.js";

/** @typedef {(point: number[]) => number} Formula */

const { sqrt, cbrt, exp, log, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh, abs, min, max, sign, atan2 } = Math;
const cot = (/** @type {number} */ x) => 1 / tan(x);
/** @type {(holds: number, then: number, otherwise: number) => number} */
const ifelse = (holds, then, otherwise) => (holds ? then : otherwise);
/** @type {Map<string, (...values: number[]) => number>} */
const FUNCTIONS = new Map(
  Object.entries({ sqrt, cbrt, exp, log, sin, cos, tan, cot, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh, abs, min, max, sign, atan2, ifelse, ...SPECIAL }),
);

/** @type {Record<string, (a: number, b: number) => number>} */
const OPERATORS = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "±": (a) => a,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "<": (a, b) => Number(a < b),
  "<=": (a, b) => Number(a <= b),
  ">": (a, b) => Number(a > b),
  ">=": (a, b) => Number(a >= b),
  "!=": (a, b) => Number(a !== b),
  "==": (a, b) => Number(a === b),
  and: (a, b) => a && b,
  or: (a, b) => a || b,
};

/**
 * An inequality is 1 where it holds. What has no real value is NaN.
 * @param {string} text
 * @param {string[]} variables
 * @returns {Formula}
 */
export function compile(text, variables) {
  const tokens = text.match(/[\d.]+(?:[eE][-+]?\d+)?|[<>!:=]=|[-+±*/^(),;<>]|[^-+±*/^(),;:<>!\s]+/g) || [];
  let at = 0;
  /** @type {Map<string, {value: number}>} The value of each named part at the point in hand. */
  const named = new Map();
  const eat = (/** @type {string} */ token) => tokens[at] === token && ++at > 0;

  /**
   * @param {string[]} signs
   * @param {() => Formula} operand
   * @returns {Formula}
   */
  function chain(signs, operand) {
    const first = operand();
    /** @type {{apply: (a: number, b: number) => number, next: Formula}[]} */
    const rest = [];
    while (signs.includes(tokens[at])) rest.push({ apply: OPERATORS[tokens[at++]], next: operand() });
    return rest.length ? (point) => rest.reduce((value, { apply, next }) => apply(value, next(point)), first(point)) : first;
  }

  /** @returns {Formula} */
  function sum() {
    return chain(["+", "-", "±"], () => chain(["*", "/"], power));
  }

  /** @returns {Formula} */
  function power() {
    if (eat("-")) return ((inner) => (point) => -inner(point))(power());
    if (eat("+")) return power();
    const base = atom();
    return eat("^") ? ((exponent) => (point) => base(point) ** exponent(point))(power()) : base;
  }

  /**
   * What follows the bracket of `(a := x + 1; a*a)`.
   * @returns {Formula}
   */
  function withParts() {
    /** @type {{part: {value: number}, formula: Formula}[]} */
    const steps = [];
    while (tokens[at + 1] === ":=") {
      const name = tokens[at];
      at += 2;
      steps.push({ part: { value: NaN }, formula: sum() });
      named.set(name, steps[steps.length - 1].part);
      eat(";");
    }
    const last = sum();
    eat(")");
    return (point) => {
      for (const { part, formula } of steps) part.value = formula(point);
      return last(point);
    };
  }

  /** @returns {Formula} */
  function atom() {
    const token = tokens[at++];
    if (token === "(" && tokens[at + 1] === ":=") return withParts();
    if (token === "(" || eat("(")) {
      const call = token === "(" ? Number : FUNCTIONS.get(token) || (() => NaN);
      const parts = [condition()];
      while (eat(",")) parts.push(sum());
      eat(")");
      return (point) => call(...parts.map((part) => part(point)));
    }
    const [index, part] = [variables.indexOf(token), named.get(token)];
    if (index >= 0) return (point) => point[index];
    return part ? () => part.value : ((value) => () => value)(/^(pi|Pi|π)$/.test(token) ? Math.PI : Number(token));
  }

  /** @returns {Formula} */
  function condition() {
    return chain(["or"], () => chain(["and"], () => chain(["<", "<=", ">", ">=", "!=", "=="], sum)));
  }

  return condition();
}
