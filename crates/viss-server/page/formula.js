// The canonical grammar in floating point, for drawing. Nothing is proved with it.

/** @typedef {(point: number[]) => number} Formula */

/**
 * By its series, whose terms are all positive.
 * @param {number} x
 */
function erf(x) {
  if (!(Math.abs(x) < 6)) return Math.sign(x);
  let sum = 0;
  for (let term = x, k = 1; sum + term !== sum; term *= (2 * x * x) / (2 * k++ + 1)) sum += term;
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * sum;
}

const { sqrt, cbrt, exp, log, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh, abs, min, max } = Math;
const cot = (/** @type {number} */ x) => 1 / tan(x);
/** @type {Map<string, (...values: number[]) => number>} */
const FUNCTIONS = new Map(
  Object.entries({ sqrt, cbrt, exp, log, sin, cos, tan, cot, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh, erf, abs, min, max }),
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
};

/**
 * An inequality is 1 where it holds. What has no real value is NaN.
 * @param {string} text
 * @param {string[]} variables
 * @returns {Formula}
 */
export function compile(text, variables) {
  const tokens = text.match(/[\d.]+(?:[eE][-+]?\d+)?|[<>!:]=|[-+±*/^(),;<>]|[^-+±*/^(),;:<>!\s]+/g) || [];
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
    const index = variables.indexOf(token);
    if (index >= 0) return (point) => point[index];
    const part = named.get(token);
    if (part) return () => part.value;
    if (token === "(" && tokens[at + 1] === ":=") return withParts();
    const call = token === "(" ? Number : FUNCTIONS.get(token);
    if (!call) return ((value) => () => value)(/^(pi|Pi|π)$/.test(token) ? Math.PI : Number(token));
    if (token !== "(") eat("(");
    const parts = [sum()];
    while (eat(",")) parts.push(sum());
    eat(")");
    return (point) => call(...parts.map((part) => part(point)));
  }

  return chain(["<", "<=", ">", ">=", "!="], sum);
}
