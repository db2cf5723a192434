// The singular values at each step of the deflation, on a logarithmic scale.

import { svg } from "./dom.js";

/** @typedef {{size: number, corank: number, singular_values: number[], estimated: boolean}} Step */

const HEIGHT = 210;
const MARGIN = { left: 48, top: 10, bottom: 40 };
/** Pixels that a step needs for its labels. */
const LEAST_STEP = 64;
/** Decades below the largest value that are drawn to scale. Smaller values, and 0, lie on the floor. */
const MOST_DECADES = 20;

/**
 * @param {Step[]} steps
 * @param {number} available the width in pixels
 */
export function plot(steps, available) {
  const all = steps.flatMap((step) => step.singular_values);
  const logs = all.filter((value) => value > 0).map(Math.log10);
  const top = Math.ceil(logs.reduce((a, b) => Math.max(a, b), 0));
  const least = Math.floor(logs.reduce((a, b) => Math.min(a, b), top - 1));
  const clipped = logs.length < all.length || least < top - MOST_DECADES;
  const bottom = Math.max(least - (clipped ? 1 : 0), top - MOST_DECADES);
  const spacing = Math.max(LEAST_STEP, (available - MARGIN.left) / steps.length);
  const width = MARGIN.left + spacing * steps.length;
  const y = (/** @type {number} */ log) =>
    MARGIN.top + ((top - Math.max(log, bottom)) / (top - bottom)) * (HEIGHT - MARGIN.top - MARGIN.bottom);

  const marks = [];
  for (let log = bottom; log <= top; log += Math.ceil((top - bottom) / 7)) {
    const label = `${clipped && log === bottom ? "≤" : ""}1e${log}`;
    marks.push(svg("line", { x1: MARGIN.left, x2: width, y1: y(log), y2: y(log) }));
    marks.push(svg("text", { x: MARGIN.left - 6, y: y(log) + 4, "text-anchor": "end" }, [label]));
  }
  steps.forEach((step, index) => {
    const middle = MARGIN.left + spacing * (index + 0.5);
    const count = step.singular_values.length;
    step.singular_values.forEach((value, place) => {
      const cx = middle + (place - (count - 1) / 2) * Math.min(10, (0.7 * spacing) / count);
      const kind = place < step.corank ? "zero" : "kept";
      const title = svg("title", {}, [value.toExponential(2)]);
      marks.push(svg("circle", { cx, cy: y(Math.log10(value)), r: 4, class: kind }, [title]));
    });
    marks.push(svg("text", { x: middle, y: HEIGHT - 20, "text-anchor": "middle" }, [`corank ${step.corank}`]));
    marks.push(svg("text", { x: middle, y: HEIGHT - 5, "text-anchor": "middle" }, [`size ${step.size}`]));
  });
  const label = `Singular values at each step; the coranks are ${steps.map((step) => step.corank).join(", ")}`;
  return svg("svg", { width, height: HEIGHT, role: "img", "aria-label": label }, marks);
}
