// A region in one or two variables: the graph or the curves, with the roots and the unresolved boxes.

import { svg } from "./dom.js";
import { compile } from "./formula.js";

/**
 * @typedef {import("./formula.js").Formula} Formula
 * @typedef {(string | null)[]} Bounds
 * @typedef {{box: {name: string, re: Bounds, im?: Bounds}[], reason: string, described?: boolean}} Unresolved
 * @typedef {object} Region
 * @property {Record<string, Bounds>} within
 * @property {Record<string, Bounds>} [imaginary]
 * @property {string[]} constraints
 * @property {Unresolved[]} unresolved
 * @property {{variable: string, from: string, to: string}[]} [periods]
 * @property {{from: string | null, to: string | null}[]} [stretches]
 *
 * @typedef {{index: number, point: number[], weight: number, solid: boolean}} Root
 * @typedef {{lo: number, hi: number}} Range
 */

const HEIGHT = 320;
const MARGIN = { left: 58, right: 18, top: 14, bottom: 28 };
/** Samples of a graph, and cells along each side of the grid for curves. */
const SAMPLES = 1200;
const CELLS = 150;
/** A system with more characters than this would take too long to draw. */
const LONGEST_DRAWN = 3000;

/**
 * What is shown of one variable: its bounds, and where it has none, all that was found with room around it.
 * @param {number[]} bounds
 * @param {number[]} found
 * @returns {Range}
 */
function range(bounds, found) {
  const known = bounds.concat(found).filter(Number.isFinite);
  const [least, most] = known.length ? [known.reduce((a, b) => Math.min(a, b)), known.reduce((a, b) => Math.max(a, b))] : [-5, 5];
  const room = (most - least) / 3 || Math.abs(most) || 1;
  const lo = Number.isFinite(bounds[0]) ? bounds[0] : least - room;
  const hi = Number.isFinite(bounds[1]) ? bounds[1] : most + room;
  return lo < hi ? { lo, hi } : { lo: lo - room, hi: hi + room };
}

const along = (/** @type {Range} */ { lo, hi }, /** @type {number} */ share) => lo + (hi - lo) * share;

/**
 * Round values within it.
 * @param {Range} side
 */
function ticks({ lo, hi }) {
  const decade = 10 ** Math.floor(Math.log10((hi - lo) / 4));
  const step = decade * ([1, 2, 5].find((factor) => (hi - lo) / (decade * factor) <= 8) || 10);
  const values = Array.from({ length: 9 }, (_, index) => Number(((Math.ceil(lo / step) + index) * step).toPrecision(12)));
  return values.filter((value) => value <= hi);
}

/**
 * Whether a change of sign between two points is a root, and no pole.
 * @param {Formula} formula
 * @param {number[]} a
 * @param {number[]} b
 */
function crosses(formula, a, b) {
  const [at, to] = [formula(a), formula(b)];
  const between = formula(a.map((value, axis) => (value + b[axis]) / 2));
  return Math.abs(between) <= Math.max(Math.abs(at), Math.abs(to));
}

/**
 * The pieces of a graph, with none across a pole.
 * @param {Formula} formula
 * @param {Range} side
 */
function graph(formula, side) {
  const points = Array.from({ length: SAMPLES + 1 }, (_, index) => along(side, index / SAMPLES)).map((x) => [x, formula([x])]);
  const pieces = points.slice(1).map((point, index) => [points[index], point]);
  return pieces.filter(([[x, y], [u, v]]) => Number.isFinite(y + v) && (y * v >= 0 || crosses(formula, [x], [u])));
}

/**
 * The pieces of the curve on which it vanishes, by marching squares.
 * @param {Formula} formula
 * @param {Range[]} sides
 */
function curve(formula, [wide, high]) {
  const node = (/** @type {number} */ column, /** @type {number} */ row) => {
    const point = [along(wide, column / CELLS), along(high, row / CELLS)];
    return { point, value: formula(point) };
  };
  const grid = Array.from({ length: CELLS + 1 }, (_, column) => Array.from({ length: CELLS + 1 }, (_, row) => node(column, row)));
  const pieces = [];
  for (let cell = 0; cell < CELLS * CELLS; cell++) {
    const [column, row] = [cell % CELLS, Math.floor(cell / CELLS)];
    const corners = [grid[column][row], grid[column + 1][row], grid[column + 1][row + 1], grid[column][row + 1]];
    const cuts = corners.flatMap((a, index) => {
      const b = corners[(index + 1) % 4];
      if (a.value < 0 === b.value < 0 || !crosses(formula, a.point, b.point)) return [];
      return [a.point.map((value, axis) => value + ((b.point[axis] - value) * a.value) / (a.value - b.value))];
    });
    for (let cut = 1; cut < cuts.length; cut += 2) pieces.push([cuts[cut - 1], cuts[cut]]);
  }
  return pieces.filter((piece) => piece.flat().every(Number.isFinite));
}

/**
 * The values of most of a graph, so that a pole does not flatten the rest.
 * @param {number[]} values
 * @returns {Range}
 */
function heights(values) {
  const sorted = values.sort((a, b) => a - b);
  const [least, low, high, most] = [0, 0.1, 0.9, 1].map((share) => sorted[Math.floor(share * (sorted.length - 1))] || 0);
  const spread = Math.max(high, 0) - Math.min(low, 0) || 1;
  return { lo: Math.max(Math.min(least, 0), Math.min(low, 0) - spread) - spread / 10, hi: Math.min(Math.max(most, 0), Math.max(high, 0) + spread) + spread / 10 };
}

/**
 * A rectangle of one variable, as a region in its real and imaginary part.
 * @param {string} name
 * @param {Region} region
 */
export function inTheTwoParts(name, { within, imaginary = {}, unresolved }) {
  const variables = [`Re ${name}`, `Im ${name}`];
  const open = unresolved.map(({ box: [{ re, im = [null, null] }], reason }) => ({ box: [{ name, re }, { name, re: im }], reason }));
  return { variables, region: { within: { [variables[0]]: within[name], [variables[1]]: imaginary[name] }, constraints: [], unresolved: open } };
}

/**
 * Of roots that repeat, it shows the period that was searched.
 * @param {{variables: string[], equations?: string[], region: Region}} batch
 * @param {Root[]} roots
 * @param {number} width in pixels
 * @param {(index: number) => void} choose
 */
export function drawRegion({ variables, equations = [], region }, roots, width, choose) {
  const ends = (/** @type {Bounds} */ bounds) => bounds.map((bound, end) => (bound === null ? [-Infinity, Infinity][end] : compile(bound, [])([])));
  const { periods = [], stretches = [] } = region;
  const unresolved = region.unresolved.filter(({ described }) => !described);
  const open = unresolved.map(({ box }) => box.map(({ re }) => ends(re)));
  const intervals = stretches.map(({ from, to }) => ends([from, to]));
  const sides = variables.map((name, axis) => {
    const period = periods.find(({ variable }) => variable === name);
    const found = [...roots.map(({ point }) => point[axis]), ...open.flatMap((box) => box[axis]), ...intervals.flat()];
    return range(ends(period ? [period.from, period.to] : region.within[name]), found);
  });
  const formulas = equations.join().length <= LONGEST_DRAWN ? equations.map((text) => compile(text, variables)) : [];
  const lines = formulas.map((formula) => (sides.length === 1 ? graph(formula, sides[0]) : curve(formula, sides)));
  const [wide, high = heights(lines.flat().map(([[, y]]) => y))] = sides;

  const [right, bottom] = [width - MARGIN.right, HEIGHT - MARGIN.bottom];
  const share = (/** @type {number} */ value, /** @type {Range} */ { lo, hi }) => Math.min(1, Math.max(0, (value - lo) / (hi - lo)));
  const x = (/** @type {number} */ value) => MARGIN.left + share(value, wide) * (right - MARGIN.left);
  const y = (/** @type {number} */ value) => bottom - share(value, high) * (bottom - MARGIN.top);
  const label = (/** @type {number} */ value) => (value && Math.abs(Math.log10(Math.abs(value))) > 4 ? value.toExponential() : `${value}`);

  const axes = [
    ...ticks(wide).flatMap((value) => [
      svg("line", { x1: x(value), x2: x(value), y1: MARGIN.top, y2: bottom }),
      svg("text", { x: x(value), y: bottom + 16, "text-anchor": "middle" }, [label(value)]),
    ]),
    ...ticks(high).flatMap((value) => [
      svg("line", { x1: MARGIN.left, x2: right, y1: y(value), y2: y(value), class: value || sides.length > 1 ? "" : "axis" }),
      svg("text", { x: MARGIN.left - 6, y: y(value) + 4, "text-anchor": "end" }, [label(value)]),
    ]),
    ...variables.map((name, axis) =>
      svg("text", axis ? { x: MARGIN.left + 6, y: MARGIN.top + 12 } : { x: right - 4, y: bottom - 6, "text-anchor": "end" }, [name]),
    ),
  ];
  const constraints = region.constraints.slice(0, 100).map((text) => compile(text, variables));
  const paths = lines.flatMap((pieces, index) =>
    [true, false].map((isInside) => {
      const isShown = (/** @type {number[][]} */ piece) =>
        piece.some(([, value]) => high.lo <= value && value <= high.hi) && constraints.every((holds) => holds(piece[0])) === isInside;
      const d = pieces.filter(isShown).map((piece) => `M${piece.map(([a, b]) => `${x(a).toFixed(1)} ${y(b).toFixed(1)}`).join("L")}`);
      return svg("path", { d: d.join(""), class: `curve-${index % 3}${isInside ? "" : " outside"}` });
    }),
  );
  const boxes = open.map(([[left, far], [low, top] = [-Infinity, Infinity]], index) => {
    const frame = { x: x(left) - 3, y: y(top) - 3, width: x(far) - x(left) + 6, height: y(low) - y(top) + 6 };
    return svg("rect", { ...frame, class: "unresolved" }, [svg("title", {}, [`Unresolved. ${unresolved[index].reason}`])]);
  });
  const bars = intervals.map(([from, to]) => svg("path", { d: `M${x(from)} ${y(0)}H${x(to)}`, class: "stretch" }));
  const marks = roots.map(({ index, point: [a, b = 0], weight, solid }) => {
    const r = Math.min(4.5 * Math.sqrt(weight), 12);
    const mark = svg("circle", { cx: x(a), cy: y(b), r, class: solid ? "root" : "root hollow", "data-index": index });
    mark.addEventListener("click", () => choose(index));
    return mark;
  });
  const description = `${!formulas.length ? "The" : sides.length === 1 ? "The graph in the" : "The curves in the"} region, with ${roots.length} results`;
  return svg("svg", { id: "graph", width, height: HEIGHT, role: "img", "aria-label": description }, [...axes, ...paths, ...boxes, ...bars, ...marks]);
}
