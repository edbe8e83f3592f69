import { html } from './dom.js';
import { readable } from './text.js';

/** @typedef {{title: string, bars: {label: string, value: string}[], note?: string}} Bars */

/**
 * Shows each number as a bar from a common zero. The labels and numbers are plain text, so the picture is also a list.
 * @param {Bars} picture
 * @returns {HTMLElement[]}
 */
export function showBars({ bars, note }) {
  const values = bars.map(({ value }) => Number(value) || 0);
  const least = Math.min(0, ...values), span = Math.max(0, ...values) - least || 1;
  const rows = bars.flatMap(({ label, value }, i) => {
    const bar = html('i', { class: values[i] < 0 ? 'below' : 'above' });
    bar.style.marginLeft = `${(100 * (Math.min(values[i], 0) - least)) / span}%`;
    bar.style.width = `${(100 * Math.abs(values[i])) / span}%`;
    return [html('dt', {}, label), html('dd', { 'aria-hidden': 'true' }, bar), html('dd', { class: 'number' }, readable(value))];
  });
  return [html('dl', { class: 'bars' }, ...rows), html('p', { class: 'quiet' }, note ?? '')];
}
