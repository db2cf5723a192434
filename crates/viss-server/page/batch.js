// The results of a batch or a solve: their totals, a plot, and a table to choose one from.

import { html } from "./dom.js";
import { drawRegion, inTheTwoParts } from "./graph.js";
import { drawPlane } from "./plane.js";
import { warnings } from "./result.js";

/**
 * @typedef {import("./result.js").Report} Report
 * @typedef {import("./graph.js").Region} Region
 * @typedef {{results: Report[], statement: string, variables: string[], equations?: string[], region?: Region, warnings?: string[]}} Batch
 * @typedef {{index: number, report: Report, re: number, im: number}} Row with the chosen coordinate
 * @typedef {{name: string, text: (row: Row) => string, rank: (row: Row) => number}} Column
 */

/** Rows are added to the page this many at a time. */
const ROWS_AT_ONCE = 200;

const isGiven = (/** @type {Report} */ { proved, parameters }) => Boolean(proved && (proved.unperturbed || parameters));
const isDistinct = (/** @type {Report} */ report) => Boolean(report.proved) && typeof report.overlaps !== "number";
const isReal = (/** @type {Report} */ report) => 
  Boolean((report.cluster && report.cluster.real) || (isGiven(report) && report.proved && report.proved.real));
const least = (/** @type {Report} */ report) =>
  report.cluster && report.cluster.one_root ? report.cluster.count : report.proved && isGiven(report) ? report.proved.multiplicity.min : 0;
const weight = (/** @type {Report} */ report) => (report.cluster ? report.cluster.count : least(report) || 1);

/** @type {[string, (report: Report) => boolean][]} */
const FILTERS = [
  ["Roots, without repeats", isDistinct],
  ["Proved real", (report) => isDistinct(report) && isReal(report)],
  ["Singular", (report) => isDistinct(report) && report.status === "singular"],
  ["Of a nearby system only", (report) => Boolean(report.proved) && !isGiven(report) && !report.cluster],
  ["Not verified", (report) => !report.proved],
  ["Every point", () => true],
];

/** @param {Report} report */
function multiplicity(report) {
  const { proved, cluster } = report;
  if (!proved) return "not verified";
  if (cluster && cluster.one_root) return cluster.real_only ? "not claimed" : `${cluster.count}`;
  const { min, max } = proved.multiplicity;
  if (!isGiven(report)) return "?";
  return proved.isolated === false ? "not isolated" : max === min ? `${min}` : `at least ${min}`;
}

/** @param {Report} report */
function reality(report) {
  const real = isReal(report) || (report.proved && isGiven(report) ? report.proved.real : null);
  const edge = report.inside === null ? ", perhaps outside" : "";
  return (real === null ? "?" : real ? "yes" : "no") + edge + (report.stable ? ", stable" : report.stable === false ? ", not stable" : "");
}

/** @param {Row} row */
function near({ report: { inclusion, cluster } }) {
  const number = (/** @type {import("./result.js").Box} */ box, /** @type {number} */ index) => {
    const [re, im, exact] = [middle(box.re), middle(box.im), cluster && cluster.exact ? cluster.exact[index] : ""];
    const digits = `${part(re)}${im ? `${im < 0 ? " − " : " + "}${part(Math.abs(im))}i` : ""}`;
    return `${box.name} = ${Number.isNaN(Number(exact)) ? `${digits} (${exact})` : exact || digits}`;
  };
  return (inclusion ? inclusion.x : []).map(number).join(", ");
}

const part = (/** @type {number} */ value) => (Number.isNaN(value) ? "" : String(Number(value.toPrecision(8))));

/** @type {Column[]} */
const COLUMNS = [
  { name: "Point", text: ({ index }) => `${index}`, rank: ({ index }) => index },
  { name: "Near", text: near, rank: ({ re }) => re },
  {
    name: "Your roots there",
    text: ({ report: { cluster } }) => (cluster ? `${cluster.count}` : "?"),
    rank: ({ report: { cluster } }) => (cluster ? cluster.count : 0),
  },
  { name: "Multiplicity", text: ({ report }) => multiplicity(report), rank: ({ report }) => least(report) },
  { name: "Real", text: ({ report }) => reality(report), rank: ({ report }) => -Number(isReal(report)) },
];

/**
 * A side that holds 0 shows as 0.
 * @param {string[]} bounds
 */
function middle(bounds) {
  const [lo, hi] = bounds.map(Number);
  return lo <= 0 && 0 <= hi ? 0 : lo / 2 + hi / 2;
}

/** @param {import("./graph.js").Unresolved} open */
function unresolved({ box, reason }) {
  const interval = (/** @type {import("./graph.js").Bounds} */ [lo, hi]) => `[${lo === null ? "-∞" : lo}, ${hi === null ? "∞" : hi}]`;
  const sides = box.map(({ name, re, im }) => `${name} in ${interval(re)}${im ? ` + ${interval(im)}i` : ""}`);
  return html("p", { class: "warning" }, [`Unresolved: ${sides.join(", ")}. ${reason}`]);
}

/**
 * @param {Batch} batch
 * @param {Region} region
 * @param {number} width
 * @param {(index: number) => void} choose
 */
function picture(batch, region, width, choose) {
  const place = (/** @type {import("./result.js").Box} */ box) => (region.imaginary ? [box.re, box.im] : [box.re]).map(middle);
  const roots = batch.results.flatMap((report, index) =>
    report.inclusion ? [{ index, point: report.inclusion.x.flatMap(place), weight: weight(report), solid: isReal(report) || "imaginary" in region }] : [],
  );
  if (region.imaginary) {
    const plane = drawRegion(inTheTwoParts(batch.variables[0], region), roots, width, choose);
    return [plane, html("p", { class: "hint" }, ["The roots in the complex plane. Size shows multiplicity."])];
  }
  const legend = "A full mark is a proved real root, and a hollow one a cluster that may not be real. Size shows multiplicity. The lines prove nothing.";
  return [drawRegion({ ...batch, region }, roots, width, choose), html("p", { class: "hint" }, [legend])];
}

/**
 * @param {HTMLElement} place
 * @param {Batch} batch
 * @param {(report: Report) => void} show
 */
export function showBatch(place, batch, show) {
  const { results, region } = batch;
  const hasGraph = region && batch.variables.length <= (region.imaginary ? 1 : 2);
  place.replaceChildren(...(region ? region.unresolved.filter(({ described }) => !described).map(unresolved) : []), ...warnings(batch));
  if (region && hasGraph) place.append(...picture(batch, region, place.clientWidth, (index) => results.length > 1 && choose(index)));
  if (results.length !== 1 || region || "paths" in batch) place.prepend(html("p", { id: "totals" }, [batch.statement]));
  let chosen = Math.max(0, results.findIndex((report) => report.status === "singular"));
  if (results.length > 0) show(results[chosen]);
  if (results.length <= 1) return;

  const options = (/** @type {string[]} */ names) => names.map((name) => html("option", {}, [name]));
  const filter = html("select", { id: "filter" }, options(FILTERS.map(([name]) => name)));
  const variable = html("select", { id: "variable" }, options(batch.variables));
  const canvas = html("canvas", { role: "img", "aria-label": "The rows of the table in the complex plane" }, []);
  const body = html("tbody", {}, []);
  const more = html("button", { type: "button", id: "more" }, []);
  const order = { column: 0, sign: 1 };
  /** @type {Row[]} */
  let rows = [];

  function draw() {
    const mark = (/** @type {Row} */ { index, report, re, im }) => {
      return { index, re, im, weight: weight(report), solid: isGiven(report) || Boolean(report.cluster) };
    };
    for (const root of place.querySelectorAll(".root")) root.classList.toggle("chosen", root.getAttribute("data-index") === `${chosen}`);
    drawPlane(canvas, rows.filter(({ re, im }) => Number.isFinite(re + im)).map(mark), chosen, choose);
    Array.from(body.rows).forEach((line, at) => line.setAttribute("aria-current", `${rows[at].index === chosen}`));
  }

  /** @param {number} index */
  function choose(index) {
    chosen = index;
    show(results[index]);
    draw();
  }

  function extend() {
    for (const row of rows.slice(body.rows.length, body.rows.length + ROWS_AT_ONCE)) {
      const [first, ...others] = COLUMNS.map((column) => column.text(row));
      const cells = [html("button", { type: "button", "aria-label": `Show point ${first}` }, [first]), ...others];
      const line = html("tr", {}, cells.map((cell) => html("td", {}, [cell])));
      line.addEventListener("click", () => choose(row.index));
      body.append(line);
    }
    more.textContent = `Show more of the ${rows.length}`;
    more.hidden = body.rows.length === rows.length;
    draw();
  }

  function refill() {
    const row = (/** @type {Report} */ report, /** @type {number} */ index) => {
      const box = report.inclusion && report.inclusion.x[variable.selectedIndex];
      return { index, report, re: box ? middle(box.re) : NaN, im: box ? middle(box.im) : NaN };
    };
    const rank = (/** @type {Row} */ of) => order.sign * (COLUMNS[order.column].rank(of) || 0);
    rows = results.map(row).filter(({ report }) => FILTERS[filter.selectedIndex][1](report));
    rows.sort((a, b) => rank(a) - rank(b));
    const direction = order.sign > 0 ? "ascending" : "descending";
    headings.forEach((cell, column) => cell.setAttribute("aria-sort", column === order.column ? direction : "none"));
    body.replaceChildren();
    extend();
  }

  const headings = COLUMNS.map(({ name }, column) => {
    const button = html("button", { type: "button" }, [name]);
    button.addEventListener("click", () => {
      Object.assign(order, { column, sign: column === order.column ? -order.sign : 1 });
      refill();
    });
    return html("th", { scope: "col" }, [button]);
  });
  for (const select of [filter, variable]) select.addEventListener("change", refill);
  more.addEventListener("click", extend);
  const labelled = (/** @type {string} */ name, /** @type {HTMLElement} */ select) =>
    html("div", {}, [html("label", { for: select.id }, [name]), select]);
  const table = html("table", { id: "roots" }, [html("thead", {}, [html("tr", {}, headings)]), body]);
  const plane = [
    html("div", { class: "pair" }, [labelled("Show", filter), labelled("Coordinate", variable)]),
    canvas,
    html("p", { class: "hint" }, ["Size shows multiplicity. A hollow mark is a root of a nearby system only."]),
  ];
  const caption = html("p", { class: "hint" }, ["The table is of your system as written; ? is not decided."]);
  place.append(...(hasGraph ? [] : plane), html("div", { class: "scroll" }, [table, more]), caption);
  refill();
}
