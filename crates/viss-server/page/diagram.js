// A diagram: its statement, its picture for the chosen variable, and its events.

import { html } from "./dom.js";

/**
 * @typedef {{kind: string, parameter: string[], exact?: string, x: {name: string, re: string[]}[]}} DiagramEvent
 * @typedef {{from: string, to: string, reason: string}} Undecided
 * @typedef {{statement: string, variables: string[], parameter: string, events: DiagramEvent[], undecided: Undecided[],
 *   warnings?: string[]}} Diagram
 */

/** @type {Record<string, string>} */
const KINDS = { fold: "fold", singular: "singular root", hopf: "Hopf point", edge: "at the edge" };

/**
 * @param {string[]} bounds
 * @param {number} digits
 */
function middle([lower, upper], digits) {
  const [lo, hi] = [Number(lower), Number(upper)];
  return lo <= 0 && 0 <= hi ? "0" : String(Number((lo / 2 + hi / 2).toPrecision(digits)));
}

/** @param {Diagram} diagram */
function events({ events, parameter }) {
  const row = (/** @type {"th" | "td"} */ tag, /** @type {string[]} */ cells) =>
    html("tr", {}, cells.map((cell) => html(tag, {}, [cell])));
  const rows = events.map((event) => {
    const digits = middle(event.parameter, 10);
    const value = !event.exact ? digits : event.exact === digits ? `exactly ${digits}` : `${event.exact} ≈ ${digits}`;
    return row("td", [KINDS[event.kind], value, event.x.map(({ name, re }) => `${name} = ${middle(re, 7)}`).join(", ")]);
  });
  return rows.length ? [html("table", { id: "events" }, [row("th", ["Event", parameter, "Near"]), ...rows])] : [];
}

/**
 * @param {Diagram} diagram
 * @param {(variable: string) => Promise<string>} draw gives the picture as SVG
 */
export async function describeDiagram(diagram, draw) {
  // As an image, the picture can run nothing.
  const image = html("img", { id: "diagram", alt: `The diagram. ${diagram.statement}` }, []);
  const choice = html("select", { id: "upward" }, diagram.variables.map((name) => html("option", {}, [name])));
  const show = async () => {
    const variable = choice.value;
    const picture = await draw(variable);
    if (variable === choice.value) image.src = `data:image/svg+xml,${encodeURIComponent(picture)}`;
  };
  choice.addEventListener("change", () => show().catch((failure) => image.replaceWith(String(failure))));
  await show();
  const remarks = [
    ...diagram.undecided.map(({ from, to, reason }) => `Undecided from ${from} to ${to}. ${reason}`),
    ...(diagram.warnings || []),
  ];
  return [
    html("p", { class: "statement" }, [diagram.statement]),
    ...(diagram.variables.length > 1 ? [html("label", { for: "upward" }, ["The variable that is drawn"]), choice] : []),
    image,
    ...events(diagram),
    ...remarks.map((remark) => html("p", { class: "warning" }, [remark])),
  ];
}
