// The question as it was understood, which stands above its answer.

import { html } from "./dom.js";

/**
 * @typedef {{values: {name: string, value: string}[], equations: string[]}} Reading
 * @typedef {{within: Record<string, (string | null)[]>, imaginary?: Record<string, string[]>, constraints: string[]}} Conditions
 * @typedef {{variables?: string[], parameters?: string[], equations?: string[], reading?: Reading, region?: Conditions, paths?: object,
 *   parameter?: string, vary?: string[], rates?: boolean} & Partial<Conditions>} Answer
 */

/**
 * @param {Conditions} region
 * @param {string[]} variables
 */
function described({ within, imaginary, constraints }, variables) {
  if (imaginary) {
    const sides = variables.flatMap((name) => [within[name].join(` ≤ Re ${name} ≤ `), imaginary[name].join(` ≤ Im ${name} ≤ `)]);
    return `complex numbers with ${sides.join(", ")}`;
  }
  const bounds = variables.flatMap((name) => {
    const [lower, upper] = within[name];
    return lower && upper ? [`${lower} ≤ ${name} ≤ ${upper}`] : lower ? [`${name} ≥ ${lower}`] : upper ? [`${name} ≤ ${upper}`] : [];
  });
  const conditions = bounds.concat(constraints).join(", ");
  return conditions ? `real numbers with ${conditions}` : "all real numbers";
}

/** @param {Answer} answer */
export function question(answer) {
  const { variables = [], parameters = [], equations = [], reading, paths, parameter, vary, within, constraints } = answer;
  const region = within && constraints ? { within, constraints } : answer.region;
  const written = reading ? reading.equations : equations;
  // Which rate belongs to which variable decides what is stable.
  const hasNoNames = answer.rates && !written.some((equation) => equation.includes("' = "));
  const shown = hasNoNames ? equations.map((rate, index) => `${variables[index]}' = ${rate}`) : written;
  const whole = (/** @type {string} */ equation) => (/[^'] = /.test(equation) ? equation : `${equation} = 0`);
  /** @type {[string, string][]} */
  const rows = [
    ["Unknowns", variables.join(", ")],
    ["Parameters", parameters.join(", ")],
    ["Parameter", vary ? `${parameter}, from ${vary[0]} to ${vary[1]}` : ""],
    ["Values", reading ? reading.values.map(({ name, value }) => `${name} = ${value}`).join("\n") : ""],
    ["Equations", shown.map(whole).join("\n")],
    ["Region", region ? described(region, variables.concat(parameter || [])) : paths ? "all complex numbers" : ""],
  ];
  return rows
    .filter(([, text]) => text)
    .flatMap(([title, text]) => [html("dt", {}, [title]), html("dd", title === "Equations" ? { tabindex: 0 } : {}, [text])]);
}
