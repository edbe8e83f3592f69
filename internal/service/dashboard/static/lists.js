import { badge, byId, html } from './dom.js';
import { get, picked, redraw } from './page.js';
import { readable } from './text.js';

/** @typedef {{name: string, running: string[], slots: number, memory: number, silent?: boolean}} Daemon */
/**
 * @typedef {{id: string, state: string, submitted: string, label?: string, file?: string, objective?: string,
 *   silent?: boolean, silent_seconds?: number, result?: {status: string}}} Job
 */
/** @typedef {{name: string, version: number, status: string, objective?: string, arcs: number, worker?: string}} Model */
/** @typedef {{id: string, label?: string, time: string, code: string, reason: string}} Refusal */
/** @typedef {{workers: Daemon[], waiting: number, jobs: Job[], next: string, models: Model[], refused: Refusal[]}} Overview */
/**
 * An entry of a list at the side has two lines, each with a left and a right part. A reason or a second link may follow.
 * @typedef {{name: string, status: string, detail: string, figure: string, link?: string, compare?: string, reason?: string}} Entry
 */

const search = /** @type {HTMLInputElement} */ (byId('search'));
/** @type {Overview} */
let overview = { workers: [], waiting: 0, jobs: [], next: '', models: [], refused: [] };
/** Where the page of jobs starts, or nothing for the newest. */
let after = '';

/** @type {() => Job[]} */
export const listedJobs = () => overview.jobs;

/** @type {(entry: Entry) => HTMLElement} */
function showEntry({ name, status, detail, figure, link, compare, reason }) {
  const parts = [html('b', { title: name }, name), badge(status), html('small', { title: detail }, detail), html('small', {}, figure)];
  const entry = link ? html('a', { class: 'entry', href: link }, ...parts) : html('div', { class: 'entry' }, ...parts);
  if (link === `#${picked()}`) entry.ariaCurrent = 'true';
  const item = html('li', {}, entry, html('p', { class: 'reason' }, reason ?? ''));
  if (compare) item.append(html('a', { class: 'compare', href: compare, 'aria-label': `Compare with ${name}` }, 'Compare'));
  return item;
}

/** @type {(id: string, entries: Entry[]) => void} */
const showList = (id, entries) => redraw(byId(id), [entries, picked()], () => byId(id).replaceChildren(...entries.map(showEntry)));

/** @type {(time: string) => string} */
function clock(time) {
  const date = new Date(time);
  return date.toDateString() === new Date().toDateString() ? date.toLocaleTimeString() : date.toLocaleDateString();
}

/** @type {(job: Job) => Entry} */
function jobEntry(job) {
  const isComparable = /^[\w-]+$/.test(picked()) && picked() !== job.id && job.state !== 'queued';
  return {
    name: job.id, status: job.silent ? 'silent' : job.result?.status ?? job.state, link: `#${job.id}`,
    detail: [clock(job.submitted), job.label ?? job.file].filter(Boolean).join(' · '),
    figure: job.silent ? `for ${Math.round(job.silent_seconds ?? 0)} s` : readable(job.objective ?? ''),
    compare: isComparable ? `#compare/${picked()}/${job.id}` : undefined,
  };
}

/** @returns {void} */
export function showLists() {
  if (document.body.classList.contains('unloaded')) return;
  const { workers, waiting, jobs, next, models, refused } = overview;
  byId('load').textContent = `${new Set(workers.flatMap((worker) => worker.running)).size} running · ${waiting} waiting`;
  showList('jobs', jobs.map(jobEntry));
  byId('more').textContent = next ? 'There are older jobs.' : '';
  byId('older').hidden = !next;
  byId('newest').hidden = !after;
  byId('refusals').hidden = refused.length === 0;
  showList('refused', refused.map(({ id, label, time, code, reason }) => ({
    name: label ?? id, status: 'refused', detail: clock(time), figure: code, reason,
  })));
  byId('live').hidden = models.length === 0;
  showList('models', models.map((model) => ({
    name: model.name, status: model.status, figure: readable(model.objective ?? ''), link: `#model/${model.name}`,
    detail: `version ${model.version} · ${model.arcs.toLocaleString()} arcs · ${model.worker ?? 'put away'}`,
  })));
  showList('workers', workers.map((worker) => ({
    name: worker.name, status: worker.silent ? 'silent' : worker.running.length > 0 ? 'running' : 'idle',
    detail: `runs ${worker.running.length} · slots ${worker.slots}`, figure: `${(worker.memory / 2 ** 30).toFixed(1)} GiB`,
  })));
}

/** @returns {Promise<void>} */
export async function fetchLists() {
  const query = () => `api/overview?${new URLSearchParams({ search: search.value.trim(), after })}`, asked = query();
  /** @type {Overview} */
  const reply = await get(asked);
  if (asked !== query()) return;
  overview = reply;
  document.body.classList.remove('unloaded');
  // The first job is picked once, so that a later one does not pull the view away.
  if (!picked() && overview.jobs.length > 0) location.replace(`#${overview.jobs[0].id}`);
  showLists();
}

/**
 * Has the search and the buttons of the list call an update.
 * @param {() => void} update
 * @returns {void}
 */
export function onPaging(update) {
  /** @type {(mark: string) => void} */
  const turnTo = (mark) => {
    after = mark;
    update();
  };
  search.addEventListener('input', () => turnTo(''));
  byId('newest').addEventListener('click', () => turnTo(''));
  byId('older').addEventListener('click', () => turnTo(overview.next));
}
