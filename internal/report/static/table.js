import { html } from './dom.js';
import { folded, numbersIn, readable } from './text.js';

/** @typedef {{name: string, headings: string[], numeric: boolean[], rows: string[][], omitted?: string, download?: string}} Table */

const firstRows = 20, moreRows = 500;
const collator = new Intl.Collator(undefined, { numeric: true });

/**
 * Compares two decimals. Those that a float cannot tell apart are compared by their digits.
 * @param {string} a
 * @param {string} b
 * @returns {number}
 */
function compareDecimals(a, b) {
  if (a === 'inf' || b === 'inf') return Number(a === 'inf') - Number(b === 'inf');
  const byDigits = Number(a > b) - Number(a < b);
  return Number(a) - Number(b) || (a.startsWith('-') ? -byDigits : byDigits);
}

/**
 * Returns the numbers of the rows in order. Empty cells come last in either direction.
 * @param {string[]} cells of the column
 * @param {(a: number, b: number) => number} compare
 * @param {number} direction 1 or -1
 * @returns {number[]}
 */
const sortedRows = (cells, compare, direction) =>
  [...cells.keys()].sort((a, b) => Number(!cells[a]) - Number(!cells[b]) || direction * compare(a, b));

/**
 * Returns the test for a search. An arrow in it picks arcs by their ends. Any other text is words, each of which some cell must hold.
 * @param {string} search
 * @param {string[]} headings
 * @returns {(cells: string[]) => boolean} the test, of folded cells
 */
function searchFor(search, headings) {
  const ends = folded(search).split(/→|->/).map((end) => end.trim()), words = folded(search).split(/\s+/);
  const from = headings.indexOf('from'), to = headings.indexOf('to');
  if (ends.length === 2 && from >= 0) return (cells) => cells[from].includes(ends[0]) && cells[to].includes(ends[1]);
  return (cells) => words.every((word) => cells.some((text) => text.includes(word)));
}

/**
 * Shows a table that can be sorted and searched. It always says how many of its rows are in sight, and it prints them all.
 * @param {Table} table
 * @returns {HTMLElement}
 */
export function showTable({ name, headings, numeric, rows, omitted, download }) {
  const flow = headings.indexOf('flow'), slack = headings.indexOf('slack');
  const isName = headings.map((heading) => ['from', 'to', 'site', 'name'].includes(heading));
  const columns = headings.map((_, k) => rows.map((cells) => cells[k]));
  const ownNumbers = columns.map((cells, k) => (numeric[k] || isName[k] ? null : numbersIn(cells)));
  let order = [...rows.keys()], limit = firstRows, printing = false;
  /** @type {string[][] | undefined} */
  let searched;

  const search = html('input', { type: 'search', placeholder: 'Search', 'aria-label': `Search ${name}` });
  const body = html('tbody'), count = html('span', { role: 'status' }), more = html('button', { type: 'button' }, 'Show more');
  /** @type {(k: number) => string} */
  const kind = (k) => (numeric[k] || ownNumbers[k] ? 'number' : 'text');
  /** @type {(text: string, k: number) => HTMLElement} */
  const showCell = (text, k) => {
    const shown = kind(k) === 'number' ? readable(text) : text;
    return html('td', shown === text ? { class: kind(k) } : { class: kind(k), title: text }, shown);
  };
  /** @type {(cells: string[]) => HTMLElement} */
  const showRow = (cells) =>
    html('tr', { class: cells[flow] === '0' ? 'is-idle' : cells[slack] === '0' ? 'is-full' : '' }, ...cells.map(showCell));

  /** @returns {number[]} */
  function matching() {
    if (!search.value.trim()) return order;
    const texts = (searched ??= rows.map((cells) => cells.map(folded))), matches = searchFor(search.value, headings);
    return order.filter((i) => matches(texts[i]));
  }

  /** @returns {void} */
  function refresh() {
    const found = matching();
    body.replaceChildren();
    for (const i of printing ? found : found.slice(0, limit)) body.append(showRow(rows[i]));
    count.textContent = `Showing ${body.rows.length} of ${found.length} ${found === order ? '' : 'matching '}rows. ${omitted ?? ''}`;
    more.hidden = found.length <= limit;
  }

  /** @type {(k: number) => void} */
  function sortBy(k) {
    const was = heads[k].ariaSort, cells = columns[k], own = ownNumbers[k];
    const descending = was ? was === 'ascending' : kind(k) === 'number'; // Numbers start from the largest.
    const compareTexts = numeric[k] ? compareDecimals : collator.compare;
    for (const head of heads) head.ariaSort = null;
    heads[k].ariaSort = descending ? 'descending' : 'ascending';
    order = sortedRows(cells, (a, b) => (own ? own[a] - own[b] : compareTexts(cells[a], cells[b])), descending ? -1 : 1);
    refresh();
  }

  const heads = headings.map((heading, k) => {
    const button = html('button', { type: 'button' }, heading.replaceAll('_', ' '));
    button.addEventListener('click', () => sortBy(k));
    return html('th', { class: kind(k), scope: 'col' }, button);
  });
  const links = download ? [html('a', { href: `data:application/gzip;base64,${download}`, download: `${name}.csv.gz` }, 'Download')] : [];
  const card = html('section', { class: 'card', 'data-table': name },
    html('header', {}, html('h2', {}, name), search),
    html('div', { class: 'scroll', tabindex: 0, role: 'region', 'aria-label': name },
      html('table', {}, html('thead', {}, html('tr', {}, ...heads)), body)),
    html('footer', { class: 'quiet' }, count, ...links, more));
  search.addEventListener('input', refresh);
  more.addEventListener('click', () => {
    limit += moreRows;
    refresh();
  });
  card.addEventListener('printing', (event) => {
    printing = /** @type {CustomEvent<boolean>} */ (event).detail;
    refresh();
  });
  if (flow >= 0 && rows.length > firstRows) sortBy(flow); // Most lanes of a large network are unused.
  refresh();
  return card;
}

// One pair of listeners serves all tables, so that none is kept alive once it has left the page.
for (const [event, detail] of Object.entries({ beforeprint: true, afterprint: false })) {
  addEventListener(event, () => {
    for (const card of document.querySelectorAll('[data-table]')) card.dispatchEvent(new CustomEvent('printing', { detail }));
  });
}
