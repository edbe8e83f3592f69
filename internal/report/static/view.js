import { showBars } from './bars.js';
import { showConvergence } from './chart.js';
import { badge, html } from './dom.js';
import { showDrawing } from './drawing.js';
import { showTable } from './table.js';
import { readable } from './text.js';

/** @typedef {{label: string, text: string}} Fact */
/** @typedef {{worker: string, actors: number, work_seconds: number, wait_seconds: number, messages: number, bytes: number}} Actors */
/**
 * @typedef {object} View
 * @property {string} title
 * @property {string} status
 * @property {string} [objective] the heading of that fact
 * @property {Fact[]} [facts]
 * @property {import('./bars.js').Bars[]} [pictures]
 * @property {Actors[]} [actors]
 * @property {import('./drawing.js').Drawing} [drawing]
 * @property {import('./table.js').Table[]} [tables]
 * @property {import('./chart.js').Convergence} [convergence]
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

/** @type {(facts: Fact[], objective: string) => HTMLElement} */
function showTiles(facts, objective) {
  const tiles = Object.entries({ ...tileHeadings, objective }).flatMap(([label, heading]) => facts.filter((fact) => fact.label === label)
    .map(({ text }) => html('div', { class: `card ${label}` }, html('dt', {}, heading),
      html('dd', { title: text }, ...groupDigits(readable(text))))));
  return html('dl', { class: 'tiles' }, ...tiles);
}

/** @type {(facts: Fact[]) => HTMLElement} */
function showFacts(facts) {
  const list = html('dl', { class: 'card facts' });
  facts.forEach(({ label, text }, i) => {
    if (label !== facts[i - 1]?.label) list.append(html('dt', {}, listHeadings[label] ?? label));
    list.append(html('dd', { 'data-label': label }, readable(text)));
  });
  return list;
}

/** @type {(groups: Actors[]) => HTMLElement} */
function showActors(groups) {
  /** @type {(tag: 'th' | 'td', cells: string[]) => HTMLElement} */
  const row = (tag, cells) => html('tr', {}, ...cells.map((text) => html(tag, { class: 'number' }, text)));
  const rows = groups.map((group) => row('td', [
    group.worker, group.actors.toLocaleString(), `${group.work_seconds.toFixed(2)} s`, `${group.wait_seconds.toFixed(2)} s`,
    group.messages.toLocaleString(), `${(group.bytes / 1e6).toFixed(1)} MB`,
  ]));
  const head = row('th', ['Daemon', 'Shards', 'Work', 'Waiting', 'Messages', 'Sent']);
  return html('div', { class: 'scroll actors', tabindex: 0, role: 'region', 'aria-label': 'Actors' },
    html('table', {}, html('thead', {}, head), html('tbody', {}, ...rows)));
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
export function showView(container, view, actions = []) {
  const { title, status, objective = tileHeadings.objective, facts = [], drawing, pictures = [], tables = [], actors, convergence } = view;
  const byline = facts.filter(({ label }) => label === 'time' || label === 'workers').map(({ text }) => text).join(' on ');
  const shownElsewhere = [...Object.keys(tileHeadings), 'time', 'workers', 'job', convergence?.checks && 'residuals'];
  const listed = facts.filter(({ label }) => !shownElsewhere.includes(label));
  const progress = [
    ...(convergence ? [card('Convergence', showConvergence(convergence))] : []),
    ...(actors ? [card('Actors', [showActors(actors)])] : []),
  ];
  const drawn = [
    ...(drawing ? [card(status === 'optimal' ? 'Flow' : 'Network', showDrawing(drawing))] : []),
    ...pictures.map((picture) => card(picture.title, showBars(picture))),
  ];
  const solution = tables.map(showTable);
  container.replaceChildren(
    html('header', {}, html('h1', {}, title), ...(status ? [badge(status)] : []), html('span', { class: 'quiet' }, byline),
      html('span', { class: 'actions' }, ...actions)),
    showTiles(facts, objective),
    showFacts(listed),
    ...(drawn.length > 0 ? [...drawn, ...solution, ...progress] : [...progress, ...solution]),
  );
}
