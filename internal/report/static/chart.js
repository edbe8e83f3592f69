import { fitted, html, legend, svg } from './dom.js';
import { readable } from './text.js';

/** @typedef {{name: string, points: [number, number][]}} Line */
/** @typedef {{name: string, heading: string, meaning: string}} Check */
/** @typedef {{caption: string, lines?: Line[], by_iterations?: boolean, checks?: Check[]}} Convergence */

const plotArea = { left: 44, right: 16, top: 10, bottom: 214, height: 240 };

const residuals = ['primal', 'dual', 'gap', 'error bound', 'proof'];

/**
 * Returns the class that colours a line. That of a job goes by its place.
 * @type {(name: string, place: number) => string}
 */
const classOf = (name, place) => (residuals.includes(name) ? name.replace(' ', '-') : `series-${place % 4}`);

/**
 * Returns the powers of ten to mark, from the top. A residual of zero lies one step below the last.
 * @param {Line[]} lines
 * @returns {number[]}
 */
function powersOfTen(lines) {
  const logs = lines.flatMap((line) => line.points.map(([, value]) => Math.log10(value))).filter(Number.isFinite);
  const high = Math.ceil(Math.max(0, ...logs));
  const span = Math.max(high - Math.floor(Math.min(0, ...logs)), 1);
  const step = Math.ceil(span / 6);
  return Array.from({ length: Math.ceil(span / step) + 1 }, (_, i) => high - i * step);
}

/**
 * Returns round times from 0 to the end, at most about so many.
 * @param {number} end
 * @param {number} count
 * @returns {number[]}
 */
function roundTimes(end, count) {
  const decade = 10 ** Math.floor(Math.log10(end / count));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= end / count) ?? 10);
  return Array.from({ length: Math.floor(end / step) + 1 }, (_, i) => i * step);
}

/**
 * @param {Line[]} lines
 * @param {boolean} byIterations
 * @param {number} width
 * @returns {SVGElement}
 */
function drawLines(lines, byIterations, width) {
  const { left, top, bottom, height } = plotArea, right = width - plotArea.right;
  const powers = powersOfTen(lines);
  const zero = powers[0] - powers.length * (powers[0] - powers[1]);
  const end = Math.max(1e-6, ...lines.map((line) => line.points.at(-1)?.[0] ?? 0));
  /** @type {(seconds: number) => number} */
  const x = (seconds) => left + ((right - left) * seconds) / end;
  /** @type {(log: number) => number} */
  const y = (log) => top + ((bottom - top) * (powers[0] - Math.max(log, zero))) / (powers[0] - zero);

  const described = `Residuals against ${byIterations ? 'iterations' : 'time'}, on a log scale`;
  const picture = svg('svg', { class: 'chart', width, height, role: 'img', 'aria-label': described });
  for (const power of [...powers, zero]) {
    const label = power === zero ? '0' : power === 0 ? '1' : `1e${power}`;
    picture.append(svg('line', { x1: left, x2: right, y1: y(power), y2: y(power) }));
    picture.append(svg('text', { x: left - 8, y: y(power) + 4, 'text-anchor': 'end' }, label));
  }
  const [perSecond, unit] = byIterations ? [1, ''] : end < 1 ? [1000, 'ms'] : [1, 's'];
  for (const seconds of roundTimes(end, width / 90)) {
    const label = `${Number((seconds * perSecond).toPrecision(3))} ${unit}`;
    picture.append(svg('text', { x: Math.min(x(seconds), width - 24), y: bottom + 20, 'text-anchor': 'middle' }, label));
  }
  for (const [place, line] of lines.entries()) {
    const points = line.points.map(([seconds, value]) => [x(seconds), y(Math.log10(value))]);
    const dots = points.length > 30 ? points.slice(-1) : points;
    picture.append(svg('polyline', { class: classOf(line.name, place), points: points.join(' ') }));
    picture.append(...dots.map(([cx, cy]) => svg('circle', { class: classOf(line.name, place), cx, cy, r: 3 })));
  }
  return picture;
}

/**
 * Shows the residuals on the way, if any were measured, and those of the answer.
 * @param {Convergence} convergence
 * @returns {HTMLElement[]}
 */
export function showConvergence({ caption, lines, by_iterations: byIterations = false, checks }) {
  /** @type {HTMLElement[]} */
  const parts = [html('p', { class: 'quiet' }, caption)];
  if (lines) {
    parts.push(fitted((width) => drawLines(lines, byIterations, width)));
    parts.push(legend(lines.map((line, place) => [classOf(line.name, place), line.name])));
    parts[1].classList.add('plot');
  }
  if (checks) {
    parts.push(html('ul', { class: 'checks' }, ...checks.map(({ name, heading, meaning }) =>
      html('li', { class: classOf(name, 0) }, html('b', {}, heading), html('span', {}, readable(meaning))))));
  }
  return parts;
}
