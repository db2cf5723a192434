// The special functions to a few digits, for drawing. Nothing is proved with them.

const { abs, cos, cosh, exp, log, PI, sin, sinh, sqrt } = Math;

/**
 * By Simpson's rule, from 0.
 * @param {(t: number) => number} integrand
 * @param {number} to
 * @param {number} pairs of steps
 */
function integral(integrand, to, pairs = 60) {
  const step = to / (2 * pairs);
  let sum = integrand(to) - integrand(0);
  for (let k = 0; k < pairs; k++) sum += 2 * integrand(2 * k * step) + 4 * integrand((2 * k + 1) * step);
  return (sum * step) / 3;
}

/**
 * The inverse of a rising function, by bisection.
 * @param {(x: number) => number} rising
 * @param {number} lo
 * @param {number} hi
 * @returns {(y: number) => number}
 */
function inverse(rising, lo, hi) {
  return (y) => {
    let [a, b] = [lo, hi];
    for (let k = 0; k < 40; k++) [a, b] = rising((a + b) / 2) < y ? [(a + b) / 2, b] : [a, (a + b) / 2];
    return rising(lo) <= y && y <= rising(hi) ? a : NaN;
  };
}

/**
 * By its series, whose terms are all positive.
 * @param {number} x
 */
function erf(x) {
  if (!(abs(x) < 6)) return Math.sign(x);
  let sum = 0;
  for (let term = x, k = 1; sum + term !== sum; term *= (2 * x * x) / (2 * k++ + 1)) sum += term;
  return (2 / sqrt(PI)) * exp(-x * x) * sum;
}

/** @type {(x: number) => number} */
const erfc = (x) => (x < 3 ? 1 - erf(x) : exp(-x * x) / sqrt(PI) / [6, 5, 4, 3, 2, 1].reduce((rest, k) => x + k / 2 / rest, x));
const normcdf = (/** @type {number} */ x) => erfc(-x / sqrt(2)) / 2;

/** @type {(x: number) => number} */
const loggamma = (x) => (x < 0 ? NaN : x < 8 ? loggamma(x + 1) - log(x) : (x - 0.5) * log(x) - x + log(2 * PI) / 2 + 1 / (12 * x));
/** @type {(x: number) => number} */
const gamma = (x) => (x < 0 ? PI / sin(PI * x) / gamma(1 - x) : exp(loggamma(x)));
/** @type {(x: number) => number} */
const digamma = (x) => (x < 0 ? digamma(1 - x) - PI / Math.tan(PI * x) : x < 8 ? digamma(x + 1) - 1 / x : log(x) - (0.5 + 1 / (12 * x)) / x);

/**
 * Each is an integral over an angle, and one along the real line.
 * @param {string} kind
 * @returns {(order: number, x: number) => number}
 */
function bessel(kind) {
  return (n, x) => {
    if (x < 0) return "ji".includes(kind) && Number.isInteger(n) ? (-1) ** n * bessel(kind)(n, -x) : NaN;
    if (!(x + abs(n) < 300)) return NaN;
    const round = (/** @type {(t: number) => number} */ part) => integral(part, PI, 20 + 2 * Math.ceil(x + abs(n))) / PI;
    const along = (/** @type {(t: number) => number} */ part) => integral(part, Math.asinh((30 + 5 * abs(n)) / x));
    if (kind === "k") return along((t) => exp(-x * cosh(t)) * cosh(n * t));
    if (kind === "y") return round((t) => sin(x * sin(t) - n * t)) - along((t) => (exp(n * t) + cos(n * PI) * exp(-n * t)) * exp(-x * sinh(t))) / PI;
    const rest = Number.isInteger(n) ? 0 : (sin(n * PI) / PI) * along((t) => exp(-x * (kind === "j" ? sinh(t) : cosh(t)) - n * t));
    return round((t) => (kind === "j" ? cos(n * t - x * sin(t)) : exp(x * cos(t)) * cos(n * t))) - rest;
  };
}

const elliptic = (/** @type {number} */ power) => (/** @type {number} */ m) => integral((t) => (1 - m * sin(t) ** 2) ** power, PI / 2);

/** @type {Record<string, (...values: number[]) => number>} */
export const SPECIAL = {
  ...{ erf, erfc, normcdf, gamma, loggamma, digamma },
  erfinv: inverse(erf, -6, 6),
  erfcinv: (p) => inverse((x) => -erfc(x), -6, 26)(-p),
  norminv: inverse(normcdf, -37, 9),
  beta: (a, b) => (a > 0 && b > 0 ? exp(loggamma(a) + loggamma(b) - loggamma(a + b)) : (gamma(a) * gamma(b)) / gamma(a + b)),
  lambertw: inverse((w) => w * exp(w), -1, 700),
  ellipk: elliptic(-0.5),
  ellipe: elliptic(0.5),
  ...Object.fromEntries(["j", "y", "i", "k"].map((kind) => [`bessel${kind}`, bessel(kind)])),
};
