// One coordinate of many roots in the complex plane. It is a canvas, since there can be thousands.

/** @typedef {{re: number, im: number, weight: number, solid: boolean, index: number}} Mark */

const HEIGHT = 260;
const MARGIN = 26;
/** A click chooses the nearest mark within this many pixels. */
const REACH = 14;

/** @param {number[]} values */
function extent(values) {
  return [values.reduce((a, b) => Math.min(a, b), Infinity), values.reduce((a, b) => Math.max(a, b), -Infinity)];
}

/**
 * Both axes have the same scale. A mark's area grows with its weight.
 * @param {HTMLCanvasElement} canvas
 * @param {Mark[]} marks
 * @param {number} chosen the index of the result that is ringed
 * @param {(index: number) => void} choose
 */
export function drawPlane(canvas, marks, chosen, choose) {
  const width = canvas.clientWidth;
  [canvas.width, canvas.height] = [width * devicePixelRatio, HEIGHT * devicePixelRatio];
  const pen = canvas.getContext("2d");
  canvas.onclick = null;
  if (!pen || marks.length === 0) return;
  pen.scale(devicePixelRatio, devicePixelRatio);
  const [[left, right], [low, high]] = [extent(marks.map((mark) => mark.re)), extent(marks.map((mark) => mark.im))];
  const unit = Math.max((right - left) / (width - 2 * MARGIN), (high - low) / (HEIGHT - 2 * MARGIN)) || 0.01;
  const x = (/** @type {number} */ re) => width / 2 + (re - (left + right) / 2) / unit;
  const y = (/** @type {number} */ im) => HEIGHT / 2 - (im - (low + high) / 2) / unit;
  const colours = getComputedStyle(canvas);

  pen.strokeStyle = colours.borderTopColor;
  pen.stroke(new Path2D(`M0 ${y(0)}H${width}M${x(0)} 0V${HEIGHT}`));
  pen.fillStyle = colours.caretColor;
  pen.font = "12px system-ui";
  const short = (/** @type {number} */ value) => Number(value.toPrecision(4));
  pen.fillText(`Re ${short(left)} to ${short(right)}, Im ${short(low)} to ${short(high)}`, 6, HEIGHT - 6);

  const least = marks.length > 500 ? 1.5 : 3;
  const radius = (/** @type {Mark} */ mark) => Math.min(least * Math.sqrt(mark.weight), MARGIN - 8);
  const circle = (/** @type {Mark} */ mark, /** @type {number} */ more) => {
    pen.beginPath();
    pen.arc(x(mark.re), y(mark.im), radius(mark) + more, 0, 2 * Math.PI);
  };
  pen.fillStyle = pen.strokeStyle = colours.color;
  pen.globalAlpha = 0.7;
  for (const mark of marks) {
    circle(mark, 0);
    if (mark.solid) pen.fill();
    else pen.stroke();
  }
  Object.assign(pen, { strokeStyle: colours.textDecorationColor, lineWidth: 2, globalAlpha: 1 });
  for (const mark of marks.filter(({ index }) => index === chosen)) {
    circle(mark, 4);
    pen.stroke();
  }

  canvas.onclick = ({ offsetX, offsetY }) => {
    const distance = (/** @type {Mark} */ mark) => Math.hypot(x(mark.re) - offsetX, y(mark.im) - offsetY);
    const nearest = marks.reduce((a, b) => (distance(b) < distance(a) ? b : a));
    if (distance(nearest) <= REACH) choose(nearest.index);
  };
}
