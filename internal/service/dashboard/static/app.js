import { drawChart } from './chart.js';

/** @typedef {{name: string, running: string[], slots: number, memory: number}} Daemon */
/**
 * @typedef {object} Result
 * @property {string} status
 * @property {boolean} exact
 * @property {number} solve_seconds
 * @property {string} [method]
 * @property {string} [explanation]
 * @property {string[]} [workers]
 * @property {string[]} [warnings]
 * @property {{message: string}} [error]
 */
/**
 * @typedef {object} Job
 * @property {string} id
 * @property {string} state
 * @property {string} submitted
 * @property {string} [worker]
 * @property {string} [objective]
 * @property {Result} [result]
 * @property {import('./chart.js').Progress[]} [progress]
 * @property {[string, string][]} [solution]
 */

/** @type {(id: string) => HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Map<string, string>} */
const shown = new Map();
let newest = '';

/** @returns {string} */
const selected = () => location.hash.slice(1) || newest;

/**
 * Fills a table, unless nothing has changed. Cells are only ever text, so a name cannot become markup.
 * @param {string} id
 * @param {(string | number)[][]} rows
 * @param {boolean} [linked] whether the first cell is a job's id
 * @returns {void}
 */
function fill(id, rows, linked = false) {
  const content = JSON.stringify([rows, selected()]);
  if (shown.get(id) === content) return;
  shown.set(id, content);
  byId(id).replaceChildren(...rows.map((cells) => {
    const row = document.createElement('tr');
    for (const text of cells) row.insertCell().textContent = String(text);
    if (linked) {
      const link = Object.assign(document.createElement('a'), { href: `#${cells[0]}`, textContent: cells[0] });
      if (cells[0] === selected()) link.ariaCurrent = 'true';
      row.cells[0].replaceChildren(link);
    }
    return row;
  }));
}

/**
 * @template T
 * @param {string} path
 * @returns {Promise<T>}
 */
async function get(path) {
  const reply = await (await fetch(path)).json();
  if (reply.error) throw new Error(reply.error.message);
  return reply;
}

/** @returns {Promise<void>} */
async function showOverview() {
  /** @type {{workers: Daemon[], waiting: number, jobs: Job[]}} */
  const { workers, waiting, jobs } = await get('api/overview');
  newest = jobs[0]?.id ?? '';
  byId('waiting').textContent = `${waiting} waiting`;
  fill('workers', workers.map((w) => [w.name, w.running.length, w.slots, `${(w.memory / 2 ** 30).toFixed(1)} GiB`]));
  fill('jobs', jobs.map((j) => [j.id, j.result?.status ?? j.state, new Date(j.submitted).toLocaleTimeString(), j.objective ?? '']), true);
}

/** @returns {Promise<void>} */
async function showJob() {
  if (!selected()) return;
  const path = `api/jobs/${encodeURIComponent(selected())}`;
  /** @type {Job} */
  const { id, state, worker, objective, result, progress = [], solution = [] } = await get(path);
  const last = progress.at(-1);
  byId('title').textContent = id;
  Object.assign(byId('download'), { hidden: !result, href: `${path}/result` });
  drawChart(byId('chart'), progress);
  fill('facts', [
    ['Status', result ? result.status + (result.exact ? ', proved exactly' : '') : state],
    ['Objective', objective ?? ''],
    ['Why', result?.explanation ?? result?.error?.message ?? ''],
    ['Method', result?.method ?? ''],
    ['Work', last ? `${last.iteration} iterations, ${last.pivots} pivots` : ''],
    ['Time', last || result ? `${(result?.solve_seconds ?? last?.seconds ?? 0).toFixed(3)} s` : ''],
    ['Workers', result?.workers?.join(', ') ?? worker ?? ''],
    ...(result?.warnings ?? []).map((warning) => ['Warning', warning]),
  ].filter(([, text]) => text));
  fill('solution', solution);
}

/**
 * @param {() => Promise<void>} show
 * @param {number} pause in milliseconds
 * @returns {Promise<void>}
 */
async function repeat(show, pause) {
  try {
    if (!document.hidden) await show();
    if (byId('notice').dataset.from === show.name) byId('notice').textContent = '';
  } catch (error) {
    byId('notice').textContent = String(error);
    byId('notice').dataset.from = show.name;
  }
  setTimeout(() => repeat(show, pause), pause);
}

await repeat(showOverview, 2000);
await repeat(showJob, 500);
