/** @typedef {{primal: number, dual: number, gap: number}} Residuals */
/** @typedef {{phase: string, iteration: number, pivots: number, seconds: number, residuals: Residuals}} Progress */

const left = 48, right = 700, top = 28, bottom = 292;
/** @type {(keyof Residuals)[]} */
const series = ['primal', 'dual', 'gap'];

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {string} [text]
 * @returns {SVGElement}
 */
function shape(tag, attributes, text = '') {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return element;
}

/**
 * Draws the residuals on a log scale, which has no place for those that are zero.
 * @param {Element} svg
 * @param {Progress[]} reports
 * @returns {void}
 */
export function drawChart(svg, reports) {
  const logs = reports.flatMap((p) => series.map((name) => Math.log10(p.residuals[name]))).filter(Number.isFinite);
  if (logs.length === 0) {
    svg.replaceChildren(shape('text', { x: 360, y: 160, 'text-anchor': 'middle' }, 'No residuals have been reported.'));
    return;
  }
  const high = Math.ceil(Math.max(...logs)), low = Math.min(Math.floor(Math.min(...logs)), high - 1);
  const end = Math.max(...reports.map((p) => p.seconds));
  /** @type {(seconds: number) => number} */
  const x = (seconds) => left + ((right - left) * seconds) / end;
  /** @type {(log: number) => number} */
  const y = (log) => top + ((bottom - top) * (high - log)) / (high - low);

  const shapes = [];
  for (let log = high; log >= low; log -= Math.ceil((high - low) / 8)) {
    shapes.push(shape('line', { x1: left, x2: right, y1: y(log), y2: y(log) }));
    shapes.push(shape('text', { x: left - 6, y: y(log) + 4, 'text-anchor': 'end' }, `1e${log}`));
  }
  for (let quarter = 0; quarter <= 4; quarter++) {
    const seconds = (end * quarter) / 4;
    shapes.push(shape('text', { x: x(seconds), y: bottom + 18, 'text-anchor': 'middle' }, `${Number(seconds.toPrecision(2))} s`));
  }
  series.forEach((name, i) => {
    const points = reports.filter((p) => p.residuals[name] > 0).map((p) => `${x(p.seconds)},${y(Math.log10(p.residuals[name]))}`);
    shapes.push(shape('polyline', { class: name, points: [points[0] ?? '', ...points].join(' ') }));
    shapes.push(shape('text', { class: name, x: right - 170 + 60 * i, y: 14 }, `― ${name}`));
  });
  svg.replaceChildren(...shapes);
}
