import { badge, byId, html } from './dom.js';
import { showView } from './view.js';

/** @typedef {{name: string, running: string[], slots: number, memory: number}} Daemon */
/** @typedef {{id: string, state: string, submitted: string, objective?: string, result?: {status: string}}} Job */
/** @typedef {{name: string, version: number, status: string, objective?: string, arcs: number, worker?: string}} Model */
/**
 * An entry of a list at the side has two lines, each with a left and a right part.
 * @typedef {{name: string, status: string, detail: string, figure: string, link?: string}} Entry
 */

const overviewPause = 2000, jobPause = 500; // in milliseconds

/** @type {Job[]} */
let jobs = [];
/** The finished job that is in sight. It no longer changes, so it is fetched once and keeps its sorting. */
let settled = '';
/** @type {Map<string, string>} */
const lastShown = new Map();

/** @returns {string} */
const selected = () => location.hash.slice(1) || (jobs[0]?.id ?? '');

/**
 * Tells whether a part of the page must be drawn anew, and notes what it will then show.
 * @param {string} id
 * @param {unknown} content
 * @returns {boolean}
 */
function noteChange(id, content) {
  const before = lastShown.get(id);
  lastShown.set(id, JSON.stringify(content));
  return lastShown.get(id) !== before;
}

/**
 * Fills one of the lists at the side.
 * @param {string} id
 * @param {Entry[]} entries
 * @returns {void}
 */
function showList(id, entries) {
  const changed = noteChange(id, [entries, selected()]);
  if (!changed) return;
  byId(id).replaceChildren(...entries.map(({ name, status, detail, figure, link }) => {
    const parts = [html('b', { title: name }, name), badge(status), html('small', {}, detail), html('small', {}, figure)];
    const entry = link ? html('a', { class: 'entry', href: link }, ...parts) : html('div', { class: 'entry' }, ...parts);
    if (link === `#${selected()}`) entry.ariaCurrent = 'true';
    return html('li', {}, entry);
  }));
}

/**
 * @template T
 * @param {string} path
 * @returns {Promise<T>}
 */
async function get(path) {
  const response = await fetch(path).catch(() => { throw new Error('The daemon does not answer. This page keeps trying.'); });
  const reply = await response.json();
  if (reply.error) throw new Error(reply.error.message);
  return reply;
}

/** @type {(time: string) => string} */
function clock(time) {
  const date = new Date(time);
  return date.toDateString() === new Date().toDateString() ? date.toLocaleTimeString() : date.toLocaleDateString();
}

/** @returns {void} */
function showJobs() {
  showList('jobs', jobs.map((job) => ({
    name: job.id, status: job.result?.status ?? job.state, detail: clock(job.submitted), figure: job.objective ?? '', link: `#${job.id}`,
  })));
}

/** @returns {Promise<void>} */
async function showOverview() {
  /** @type {{workers: Daemon[], waiting: number, jobs: Job[], models: Model[]}} */
  const overview = await get('api/overview');
  const running = new Set(overview.workers.flatMap((worker) => worker.running)).size;
  jobs = overview.jobs;
  byId('load').textContent = `${running} running · ${overview.waiting} waiting`;
  showJobs();
  byId('live').hidden = overview.models.length === 0;
  showList('models', overview.models.map((model) => ({
    name: model.name, status: model.status, figure: model.objective ?? '',
    detail: `version ${model.version} · ${model.arcs.toLocaleString()} arcs · ${model.worker ?? 'put away'}`,
  })));
  showList('workers', overview.workers.map((worker) => ({
    name: worker.name, status: worker.running.length > 0 ? 'running' : 'idle',
    detail: `${worker.running.length} of ${worker.slots} slots`, figure: `${(worker.memory / 2 ** 30).toFixed(1)} GiB`,
  })));
}

/** @returns {Promise<void>} */
async function showJob() {
  const id = selected();
  const identity = `${id} ${jobs.find((job) => job.id === id)?.submitted}`; // An id is free again once its job expires.
  if (!id || identity === settled) return;
  const path = `api/jobs/${encodeURIComponent(id)}`;
  /** @type {import('./view.js').View} */
  const view = await get(`${path}/view`);
  if (id !== selected()) return;
  const done = view.status !== 'queued' && view.status !== 'running';
  settled = done ? identity : '';
  const downloads = [html('a', { href: `${path}/report` }, 'Save report'), html('a', { href: `${path}/result` }, 'Save JSON')];
  const changed = noteChange('view', view);
  if (changed) showView(byId('view'), view, done ? downloads : []);
  document.title = `${id} · flowd`;
}

/**
 * Runs an update, and shows its failure until it next succeeds.
 * @param {() => Promise<void>} show
 * @returns {Promise<void>}
 */
async function attempt(show) {
  const notice = byId('notice');
  try {
    await show();
    if (notice.dataset.from === show.name) notice.textContent = '';
  } catch (error) {
    notice.textContent = error instanceof Error ? error.message : String(error);
    notice.dataset.from = show.name;
  }
}

/** @type {(show: () => Promise<void>, pause: number) => Promise<void>} */
async function repeat(show, pause) {
  if (!document.hidden) await attempt(show);
  setTimeout(() => repeat(show, pause), pause);
}

addEventListener('hashchange', () => {
  showJobs();
  attempt(showJob);
});
await repeat(showOverview, overviewPause);
await repeat(showJob, jobPause);
