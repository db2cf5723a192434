// The results of a batch or a solve: their totals, a plot, and a table to choose one from.

import { html } from "./dom.js";
import { drawPlane } from "./plane.js";
import { warnings } from "./result.js";

/**
 * @typedef {import("./result.js").Report} Report
 * @typedef {{results: Report[], statement: string, warnings?: string[]}} Batch
 * @typedef {{index: number, report: Report, re: number, im: number}} Row with the chosen coordinate
 * @typedef {{name: string, text: (row: Row) => string, rank: (row: Row) => number}} Column
 */

/** Rows are added to the page this many at a time. */
const ROWS_AT_ONCE = 200;

const isGiven = (/** @type {Report} */ { proved }) => Boolean(proved && proved.unperturbed);
const isDistinct = (/** @type {Report} */ report) => Boolean(report.proved) && typeof report.overlaps !== "number";
const isReal = (/** @type {Report} */ report) => Boolean(isGiven(report) && report.proved && report.proved.real);
const least = (/** @type {Report} */ { proved }) => (proved ? proved.multiplicity.min : 0);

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
  const { proved } = report;
  if (!proved) return "not verified";
  const { min, max } = proved.multiplicity;
  const count = proved.isolated === false ? "not isolated" : max === min ? `${min}` : `at least ${min}`;
  return isGiven(report) ? count : `${count}, in a nearby system`;
}

const part = (/** @type {number} */ value) => (Number.isNaN(value) ? "" : String(Number(value.toPrecision(12))));

/** @type {Column[]} */
const COLUMNS = [
  { name: "Point", text: ({ index }) => `${index}`, rank: ({ index }) => index },
  { name: "Re", text: ({ re }) => part(re), rank: ({ re }) => re },
  { name: "Im", text: ({ im }) => part(im), rank: ({ im }) => im },
  {
    name: "Your roots there",
    text: ({ report: { cluster } }) => (cluster ? `${cluster.count}` : "?"),
    rank: ({ report: { cluster } }) => (cluster ? cluster.count : 0),
  },
  { name: "Multiplicity", text: ({ report }) => multiplicity(report), rank: ({ report }) => least(report) },
  { name: "Real", text: ({ report }) => (isReal(report) ? "yes" : ""), rank: ({ report }) => -Number(isReal(report)) },
];

/**
 * A side that holds 0 shows as 0.
 * @param {string[]} bounds
 */
function middle(bounds) {
  const [lo, hi] = bounds.map(Number);
  return lo <= 0 && 0 <= hi ? 0 : lo / 2 + hi / 2;
}

/**
 * @param {HTMLElement} place
 * @param {Batch} batch
 * @param {(report: Report) => void} show
 */
export function showBatch(place, batch, show) {
  const { results } = batch;
  place.replaceChildren(...warnings(batch));
  if (results.length !== 1 || "paths" in batch) place.prepend(html("p", { id: "totals" }, [batch.statement]));
  let chosen = Math.max(0, results.findIndex((report) => report.status === "singular"));
  if (results.length > 0) show(results[chosen]);
  if (results.length <= 1) return;

  const options = (/** @type {string[]} */ names) => names.map((name) => html("option", {}, [name]));
  const filter = html("select", { id: "filter" }, options(FILTERS.map(([name]) => name)));
  const variable = html("select", { id: "variable" }, options(results[0].variables));
  const canvas = html("canvas", { role: "img", "aria-label": "The rows of the table in the complex plane" }, []);
  const body = html("tbody", {}, []);
  const more = html("button", { type: "button", id: "more" }, []);
  const order = { column: 0, sign: 1 };
  /** @type {Row[]} */
  let rows = [];

  function draw() {
    const mark = (/** @type {Row} */ { index, report, re, im }) => {
      const weight = report.cluster ? report.cluster.count : least(report);
      return { index, re, im, weight, solid: isGiven(report) || Boolean(report.cluster) };
    };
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
  place.append(
    html("div", { class: "pair" }, [labelled("Show", filter), labelled("Coordinate", variable)]),
    canvas,
    html("p", { class: "hint" }, ["Size shows multiplicity. A hollow mark is a root of a nearby system only."]),
    html("div", { class: "scroll" }, [table, more]),
  );
  refill();
}
