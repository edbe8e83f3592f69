import { showConvergence } from './chart.js';
import { badge, html } from './dom.js';
import { showDrawing } from './drawing.js';
import { showTable } from './table.js';

/** @typedef {{label: string, text: string}} Fact */
/**
 * @typedef {object} View
 * @property {string} title
 * @property {string} status
 * @property {Fact[]} [facts]
 * @property {import('./drawing.js').Drawing} [drawing]
 * @property {import('./table.js').Table[]} [tables]
 * @property {import('./chart.js').Convergence} convergence
 */

/**
 * The facts that stand in tiles, by their labels in the terminal's summary.
 * @type {Record<string, string>}
 */
const tileHeadings = {
  objective: 'Objective', estimate: 'Objective so far', cost: 'Cost', status: 'Status', work: 'Work', method: 'Method',
};

/**
 * The other facts are listed under these headings, or else under their labels.
 * @type {Record<string, string>}
 */
const listHeadings = {
  commodity: 'Commodities', widen: 'Worth widening', delay: 'Most delayed', cut: 'Across the cut', warning: 'Warnings',
};

/**
 * Sets a number's thousands apart by space alone, so that it is copied as it was.
 * @param {string} text
 * @returns {HTMLElement[]}
 */
function groupDigits(text) {
  const [, whole, rest] = /^(-?\d{5,})(\.\d+)?$/.exec(text) ?? [];
  const groups = whole ? whole.split(/\B(?=(?:\d{3})+$)/) : [text];
  return groups.map((group, i) => html('span', {}, i === groups.length - 1 ? group + (rest ?? '') : group));
}

/** @type {(facts: Fact[]) => HTMLElement} */
function showTiles(facts) {
  const tiles = Object.entries(tileHeadings).flatMap(([label, heading]) => facts.filter((fact) => fact.label === label)
    .map(({ text }) => html('div', { class: `card ${label}` }, html('dt', {}, heading), html('dd', {}, ...groupDigits(text)))));
  return html('dl', { class: 'tiles' }, ...tiles);
}

/** @type {(facts: Fact[]) => HTMLElement} */
function showFacts(facts) {
  const list = html('dl', { class: 'card facts' });
  facts.forEach(({ label, text }, i) => {
    if (label !== facts[i - 1]?.label) list.append(html('dt', {}, listHeadings[label] ?? label));
    list.append(html('dd', { 'data-label': label }, text));
  });
  return list;
}

/** @type {(title: string, parts: HTMLElement[]) => HTMLElement} */
const card = (title, parts) => html('section', { class: 'card' }, html('h2', {}, title), ...parts);

/**
 * Fills a container with a view.
 * @param {HTMLElement} container
 * @param {View} view
 * @param {HTMLElement[]} [actions] links to stand beside the title
 * @returns {void}
 */
export function showView(container, { title, status, facts = [], drawing, tables = [], convergence }, actions = []) {
  const byline = facts.filter(({ label }) => label === 'time' || label === 'workers').map(({ text }) => text).join(' on ');
  const shownElsewhere = [...Object.keys(tileHeadings), 'time', 'workers', 'job', convergence.checks && 'residuals'];
  const listed = facts.filter(({ label }) => !shownElsewhere.includes(label));
  const progress = card('Convergence', showConvergence(convergence));
  const solution = tables.map(showTable);
  container.replaceChildren(
    html('header', {}, html('h1', {}, title), badge(status), html('span', { class: 'quiet' }, byline),
      html('span', { class: 'actions' }, ...actions)),
    showTiles(facts),
    showFacts(listed),
    ...(drawing ? [card(status === 'optimal' ? 'Flow' : 'Network', showDrawing(drawing)), ...solution, progress] : [progress, ...solution]),
  );
}
