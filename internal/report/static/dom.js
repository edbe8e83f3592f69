// Every view is built with these functions. Their strings only ever become text, so a name cannot become markup.

/** @typedef {Record<string, string | number>} Attributes */
/** @typedef {Node | string} Child */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes
 * @param {Child[]} children
 * @returns {E}
 */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {...Child} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/** @type {(tag: string, attributes?: Attributes, ...children: Child[]) => SVGElement} */
export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

/** @type {(id: string) => HTMLElement} */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {(status: string) => HTMLElement} */
export const badge = (status) => html('span', { class: 'badge', 'data-status': status }, status);

/** @type {(entries: [string, string][]) => HTMLElement} */
export const legend = (entries) =>
  html('ul', { class: 'legend' }, ...entries.map(([kind, text]) => html('li', {}, html('i', { class: kind }), text)));

/**
 * Returns a box whose picture is drawn for the box's width, and again when that changes. So text keeps its size on a phone.
 * @param {(width: number) => Element} draw
 * @returns {HTMLElement}
 */
export function fitted(draw) {
  const box = html('div', { class: 'picture' });
  let width = 0;
  const observer = new ResizeObserver(() => {
    if (!box.isConnected) observer.disconnect();
    if (box.clientWidth === width || box.clientWidth === 0) return;
    width = box.clientWidth;
    box.replaceChildren(draw(width));
  });
  observer.observe(box);
  return box;
}
