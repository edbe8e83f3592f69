// What the lists and the view of the dashboard share.

/** @type {Map<HTMLElement, string>} */
const lastShown = new Map();

/** @type {(element: Element) => string} */
const keyOf = (element) => `${element.tagName} ${element.getAttribute('href') ?? element.ariaLabel ?? element.textContent}`;

/**
 * Draws a part of the page anew, if its content has changed. The keyboard's focus, and what was typed, stay where they were.
 * @param {HTMLElement} part
 * @param {unknown} content
 * @param {() => void} draw
 * @returns {void}
 */
export function redraw(part, content, draw) {
  const text = JSON.stringify(content), focused = document.activeElement;
  if (lastShown.get(part) === text) return;
  lastShown.set(part, text);
  const hadFocus = focused !== null && focused !== part && part.contains(focused);
  draw();
  if (!hadFocus) return;
  const twin = [...part.querySelectorAll('a, button, input, [tabindex]')].find((other) => keyOf(other) === keyOf(focused));
  if (twin instanceof HTMLInputElement && focused instanceof HTMLInputElement) {
    twin.value = focused.value;
    twin.dispatchEvent(new Event('input'));
  }
  if (twin instanceof HTMLElement) twin.focus({ preventScroll: true });
}

/**
 * @template T
 * @param {string} path
 * @returns {Promise<T>}
 */
export async function get(path) {
  const longestWait = 15000; // A daemon that hangs never answers.
  // A browser refuses to fetch by way of a page's address that holds a password.
  const address = new URL(path, location.origin + location.pathname);
  const response = await fetch(address, { signal: AbortSignal.timeout(longestWait) })
    .catch(() => { throw new Error('The daemon does not answer. This page keeps trying.'); });
  if (response.status === 401) throw new Error('The daemon wants another login. Load the page again.');
  const reply = await response.json();
  if (reply.error) throw new Error(reply.error.message);
  return reply;
}

/**
 * Returns what the address picks: "ID", "model/NAME", or "compare/ID/ID" with perhaps "?iterations".
 * @returns {string}
 */
export const picked = () => location.hash.slice(1);
