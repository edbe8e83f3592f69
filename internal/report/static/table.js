import { html } from './dom.js';

/** @typedef {{name: string, headings: string[], numeric: boolean[], rows: string[][], omitted?: string}} Table */

const firstRows = 20, moreRows = 500;
const collator = new Intl.Collator(undefined, { numeric: true });

/**
 * Compares two decimals. Those that a float cannot tell apart are compared by their digits.
 * @param {string} a
 * @param {string} b
 * @returns {number}
 */
function compareDecimals(a, b) {
  const byDigits = Number(a > b) - Number(a < b);
  return Number(a) - Number(b) || (a.startsWith('-') ? -byDigits : byDigits);
}

/**
 * Empty cells come last in either direction.
 * @param {Table} table
 * @param {number} column
 * @param {number} direction 1 or -1
 * @returns {string[][]}
 */
function sortedRows({ rows, numeric }, column, direction) {
  const compare = numeric[column] ? compareDecimals : collator.compare;
  return rows.toSorted((a, b) => Number(!a[column]) - Number(!b[column]) || direction * compare(a[column], b[column]));
}

/**
 * Shows a table that can be sorted and searched. It always says how many of its rows are in sight.
 * @param {Table} table
 * @returns {HTMLElement}
 */
export function showTable(table) {
  const { name, headings, numeric } = table;
  const flow = headings.indexOf('flow'), slack = headings.indexOf('slack');
  let rows = table.rows, limit = firstRows;

  const search = html('input', { type: 'search', placeholder: 'Search', 'aria-label': `Search ${name}` });
  const body = html('tbody'), count = html('span'), more = html('button', { type: 'button' }, 'Show more');
  /** @type {(k: number) => string} */
  const kind = (k) => (numeric[k] ? 'number' : 'text');
  /** @type {(cells: string[]) => HTMLElement} */
  const showRow = (cells) => html('tr', { class: cells[flow] === '0' ? 'is-idle' : cells[slack] === '0' ? 'is-full' : '' },
    ...cells.map((text, k) => html('td', { class: kind(k) }, text)));

  /** @returns {void} */
  function refresh() {
    const wanted = search.value.trim().toLowerCase();
    const found = rows.filter((cells) => cells.some((text) => text.toLowerCase().includes(wanted)));
    body.replaceChildren(...found.slice(0, limit).map(showRow));
    count.textContent = `Showing ${body.rows.length} of ${found.length} ${wanted ? 'matching ' : ''}rows. ${table.omitted ?? ''}`;
    more.hidden = found.length <= limit;
  }

  /** @type {(column: number) => void} */
  function sortBy(column) {
    const was = heads[column].ariaSort;
    const descending = was ? was === 'ascending' : numeric[column]; // Numbers start from the largest.
    for (const head of heads) head.ariaSort = null;
    heads[column].ariaSort = descending ? 'descending' : 'ascending';
    rows = sortedRows(table, column, descending ? -1 : 1);
    refresh();
  }

  const heads = headings.map((heading, k) => {
    const button = html('button', { type: 'button' }, heading.replaceAll('_', ' '));
    button.addEventListener('click', () => sortBy(k));
    return html('th', { class: kind(k), scope: 'col' }, button);
  });
  search.addEventListener('input', refresh);
  more.addEventListener('click', () => {
    limit += moreRows;
    refresh();
  });
  if (flow >= 0 && rows.length > firstRows) sortBy(flow); // Most lanes of a large network are unused.
  refresh();
  return html('section', { class: 'card', 'data-table': name },
    html('header', {}, html('h2', {}, name), search),
    html('div', { class: 'scroll' }, html('table', {}, html('thead', {}, html('tr', {}, ...heads)), body)),
    html('footer', { class: 'quiet' }, count, more));
}
