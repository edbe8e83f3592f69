import { byId, html } from './dom.js';
import { fetchLists, listedJobs, onPaging, showLists } from './lists.js';
import { get, picked, redraw } from './page.js';
import { showView } from './view.js';

/** @typedef {import('./view.js').View} View */

const listsPause = 2000, viewPause = 500; // in milliseconds

/** What the view is of. It is empty until that has loaded. */
let shown = '';
/** The finished job that is in sight. It no longer changes, so it is fetched once and keeps its sorting. */
let settled = '';

/** @type {(title: string, text: string) => void} */
const showWords = (title, text) => redraw(byId('view'), [title, text], () =>
  byId('view').replaceChildren(html('section', { class: 'card' }, html('h1', {}, title), html('p', { class: 'quiet' }, text))));

/** @type {(view: View) => boolean} */
const isDone = (view) => !['queued', 'running', 'silent'].includes(view.status);

/**
 * Returns where the view of what is picked comes from, and the links that go with it.
 * @param {string} pick
 * @returns {{path: string, isJob?: boolean, links: (view: View) => HTMLElement[]}}
 */
function sourceOf(pick) {
  const [place, axis] = pick.split('?'), [kind, ...names] = place.split('/').map(encodeURIComponent);
  if (kind === 'model' && names.length > 0) return { path: `api/models/${names[0]}/view`, links: () => [] };
  if (kind === 'compare' && names.length > 0) {
    const other = axis ? html('a', { href: `#${place}` }, 'Against time') : html('a', { href: `#${place}?iterations` }, 'Against iterations');
    return { path: `api/comparison?job=${names.join('&job=')}&against=${axis ? 'iterations' : 'time'}`, links: () => [other] };
  }
  const path = `api/jobs/${encodeURIComponent(pick)}`;
  const downloads = [html('a', { href: `${path}/report` }, 'Save report'), html('a', { href: `${path}/result` }, 'Save JSON')];
  return { path: `${path}/view`, isJob: true, links: (view) => (isDone(view) ? downloads : []) };
}

/** @returns {Promise<void>} */
async function fetchView() {
  const pick = picked(), source = sourceOf(pick);
  const submitted = listedJobs().find((job) => job.id === pick)?.submitted; // An id is free again once its job expires.
  if (!pick || pick === shown && settled && (!submitted || submitted === settled)) return;
  try {
    /** @type {View} */
    const view = await get(source.path);
    if (pick !== picked()) return;
    shown = pick;
    settled = source.isJob && isDone(view) ? submitted ?? 'unlisted' : '';
    redraw(byId('view'), [pick, view], () => showView(byId('view'), view, source.links(view)));
  } catch (error) {
    if (pick !== picked()) return;
    if (pick === shown) throw error; // What is in sight is still of the right job.
    showWords(pick, `It could not be loaded: ${/** @type {Error} */ (error).message}`);
  }
}

/**
 * Runs an update, and shows its failure until it next succeeds.
 * @param {() => Promise<void>} update
 * @returns {Promise<void>}
 */
async function attempt(update) {
  const notice = byId('notice');
  try {
    await update();
    if (notice.dataset.from === update.name) notice.textContent = '';
  } catch (error) {
    notice.textContent = error instanceof Error ? error.message : String(error);
    notice.dataset.from = update.name;
  }
}

/** @type {(update: () => Promise<void>, pause: number) => Promise<void>} */
async function repeat(update, pause) {
  if (!document.hidden) await attempt(update);
  setTimeout(() => repeat(update, pause), pause);
}

/**
 * Clears the view at once, so that nothing of the last job stands under the name of the next.
 * @returns {void}
 */
function turnToPick() {
  if (!picked()) return;
  [shown, settled] = ['', ''];
  document.title = `${picked()} · flowd`;
  showWords(picked(), 'Loading…');
  showLists();
}

addEventListener('hashchange', () => {
  turnToPick();
  attempt(fetchView);
});
onPaging(() => attempt(fetchLists));
turnToPick();
repeat(fetchLists, listsPause);
repeat(fetchView, viewPause);
