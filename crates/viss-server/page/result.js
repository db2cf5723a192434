// One result, as it is shown.

import { html } from "./dom.js";
import { plot } from "./plot.js";

/**
 * @typedef {{name: string, re: string[], im: string[]}} Box
 * @typedef {object} Proved
 * @property {boolean | null} real
 * @property {boolean | null} isolated
 * @property {boolean | null} unperturbed
 * @property {{min: number, max: number | null}} multiplicity
 * @property {number} [dimension]
 *
 * @typedef {object} Cluster
 * @property {number} count
 * @property {Box[]} inner
 * @property {Box[]} outer
 * @property {string} [uncertainty]
 * @property {string[]} [equations]
 * @property {boolean} [one_root]
 * @property {boolean} [real]
 * @property {boolean} [real_only]
 * @property {string[]} [exact]
 *
 * @typedef {object} Report
 * @property {string} status
 * @property {string} statement
 * @property {string[]} variables
 * @property {string[]} equations
 * @property {string[]} [parameters]
 * @property {boolean | null} [stable]
 * @property {string[]} [warnings]
 * @property {Cluster} [cluster]
 * @property {number[]} corank_trace
 * @property {import("./plot.js").Step[]} steps
 * @property {{message: string}} [reason]
 * @property {Proved} [proved]
 * @property {{x: Box[], b: Box[]}} [inclusion]
 * @property {{equations: string[]}} [perturbed_system]
 * @property {{equations: string[], definitions: {name: string, value: string}[]}} [augmented_system]
 * @property {number | null} [overlaps]
 * @property {boolean | null} [inside]
 * @property {string} [detail]
 */

/** @param {{warnings?: string[]}} answer */
export function warnings({ warnings: all = [] }) {
  return all.map((warning) => html("p", { class: "warning" }, [`Warning: ${warning}`]));
}

/**
 * @param {Proved} proved
 * @param {boolean} hasParameters
 * @param {boolean | null | undefined} stable
 */
function claims(proved, hasParameters, stable) {
  const { min, max } = proved.multiplicity;
  const answer = (/** @type {boolean | null} */ holds) => (holds === null ? "not decided" : holds ? "yes, proved" : "no, proved");
  const count = max === null ? `at least ${min}` : max === min ? `${min}` : `${min} to ${max}`;
  const entries = [
    ["Unperturbed (b = 0)", answer(proved.unperturbed)],
    ["Isolated", answer(proved.isolated)],
    ["Multiplicity", `${count}, proved`],
    ["Real", answer(proved.real)],
    ...(stable === undefined ? [] : [["Stable", answer(stable)]]),
  ];
  if (proved.dimension) entries.splice(2, 1, ["Dimension", `${proved.dimension}, proved`]);
  const card = (/** @type {string[]} */ [name, value]) =>
    html("div", {}, [html("dt", {}, [name]), html("dd", { class: value.endsWith("proved") ? "proved" : "" }, [value])]);
  return html("dl", { class: "claims" }, entries.slice(hasParameters ? 1 : 0).map(card));
}

/** @param {Box[]} all */
function boxes(all) {
  const complex = all.some((box) => box.im.some((bound) => bound !== "0"));
  const cell = (/** @type {string[]} */ bounds) => html("td", { class: "number" }, [`[${bounds.join(", ")}]`]);
  const row = (/** @type {Box} */ box) =>
    html("tr", {}, [html("th", { scope: "row" }, [box.name]), ...(complex ? [box.re, box.im] : [box.re]).map(cell)]);
  const headings = complex ? ["Unknown", "Real part", "Imaginary part"] : ["Unknown", "Bounds"];
  const head = html("tr", {}, headings.map((text) => html("th", { scope: "col" }, [text])));
  return scrolling("The boxes", html("table", {}, [head, ...all.map(row)]));
}

/**
 * @param {string} label
 * @param {Node} content
 */
function scrolling(label, content) {
  return html("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": label }, [content]);
}

/**
 * @param {string[]} equations
 * @param {string[]} before
 */
function system(equations, before = []) {
  return html("pre", { tabindex: 0 }, [before.concat(equations.map((equation) => `${equation} = 0`)).join("\n")]);
}

/**
 * @param {Report} report
 * @param {number} width in pixels
 * @returns {Node[]}
 */
export function describe(report, width) {
  const { proved, inclusion, perturbed_system: perturbed, augmented_system: augmented } = report;
  const heading = (/** @type {string} */ text) => html("h2", {}, [text]);
  const { cluster, parameters = [] } = report;
  if (report.detail) {
    const sentences = [report.statement || "A brief result.", report.reason ? report.reason.message : ""];
    return [...sentences.map((text) => html("p", {}, [text])), ...(inclusion ? [boxes(inclusion.x)] : [])];
  }
  if (!proved || !inclusion) {
    const reason = html("p", {}, [report.reason ? report.reason.message : ""]);
    return [html("p", { class: "statement failed" }, [report.statement]), reason, ...warnings(report)];
  }
  const estimated = report.steps.some((step) => step.estimated) ? " Large steps show estimates of the smallest." : "";
  const whose = proved.unperturbed ? "your system" : parameters.length ? "your system, at these parameters" : "the perturbed system";
  /** @type {Node[]} */
  const parts = [html("p", { class: "statement" }, [report.statement]), ...warnings(report)];
  if (cluster) {
    const subject = cluster.uncertainty || cluster.equations ? "every system within the errors" : "your system";
    const kind = cluster.real_only ? "real root" : "root";
    const roots = cluster.count === 1 ? `1 ${kind}` : cluster.one_root ? `1 root of multiplicity ${cluster.count}` : `${cluster.count} roots`;
    const exact = (cluster.exact || []).map((value, index) => `${report.variables[index]} = ${value}`);
    if (exact.length) parts.push(heading("Exactly"), html("pre", { id: "exact" }, [exact.join("\n")]));
    parts.push(heading(`Inner box: ${roots} of ${subject}`), boxes(cluster.inner));
    parts.push(html("details", {}, [html("summary", {}, [`Outer box: no other ${kind}`]), boxes(cluster.outer)]));
    // The rest would be of a nearby system, or say nothing.
    if (cluster.real_only || (cluster.one_root && cluster.count > 1)) return parts;
  }
  const root = [heading(`The root of ${whose}`), claims(proved, parameters.length > 0, report.stable), boxes(inclusion.x.concat(inclusion.b))];
  const isOwn = proved.unperturbed || parameters.length > 0;
  parts.push(...(isOwn ? root : [html("details", {}, [html("summary", {}, ["A nearby system, which is not yours"]), ...root])]));
  if (report.steps.length > 1 && report.steps.some((step) => step.singular_values.length)) {
    parts.push(
      heading(`Corank trace: ${report.corank_trace.join(" → ")}`),
      scrolling("The plot", plot(report.steps, width)),
      html("p", { class: "hint" }, [`Singular values at each step; rings were taken as zero. They are not part of the proof.${estimated}`]),
    );
  }
  if (perturbed && inclusion.b.length > parameters.length) parts.push(heading("Perturbed system"), system(perturbed.equations));
  if (augmented && inclusion.b.length) {
    const definitions = augmented.definitions.map(({ name, value }) => `${name} := ${value}`);
    const summary = html("summary", {}, [`Augmented system, ${augmented.equations.length} equations`]);
    parts.push(html("details", {}, [summary, system(augmented.equations, definitions)]));
  }
  return parts;
}
