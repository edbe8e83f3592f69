// How the pages show numbers and names, and how they compare and search what people wrote.

const mostDigits = 12;
const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 4 });

/**
 * Rounds away the last digits of the long fractions in a text, which are the noise of floats. Whole numbers stay as they are.
 * @param {string} text
 * @returns {string}
 */
export function readable(text) {
  return text.replace(/(?<![\w.])(\d+)\.(\d+)(?![\w.])/g, (number, whole, fraction) => {
    const digits = (whole + fraction).replace(/^0+/, '').length;
    return digits <= mostDigits || whole.length >= mostDigits ? number : String(Number(Number(number).toPrecision(mostDigits)));
  });
}

/**
 * Returns a number in at most about eight letters, such as 123.5M.
 * @param {string} amount
 * @returns {string}
 */
export function brief(amount) {
  const size = Math.abs(Number(amount));
  if (readable(amount).length <= 8) return readable(amount);
  return size >= 1e4 && size < 1e15 ? compact.format(Number(amount)) : String(Number(Number(amount).toPrecision(4)));
}

/**
 * Cuts names to so many letters. One that would then look like another loses its middle, and keeps where the two differ.
 * @param {string[]} names
 * @param {number} room
 * @returns {string[]}
 */
export function clipAll(names, room) {
  const spelt = names.map((name) => [...name]);
  /** @type {(a: string[], b: string[]) => number} */
  const firstDifference = (a, b) => [...a, ''].findIndex((letter, i) => letter !== (b[i] ?? ''));
  return spelt.map((letters) => {
    if (letters.length <= room) return letters.join('');
    const shared = Math.max(...spelt.map((other) => firstDifference(letters, other)));
    if (shared < room - 1) return `${letters.slice(0, room - 1).join('')}…`;
    const head = Math.floor(room / 3), tail = room - head - 1;
    const from = Math.min(Math.max(letters.lastIndexOf(' ', shared) + 1, shared - tail + 2), letters.length - tail);
    const rest = from + tail < letters.length ? [...letters.slice(from, from + tail - 1), '…'] : letters.slice(from);
    return [...letters.slice(0, head), '…', ...rest].join('');
  });
}

/** @type {Record<string, string>} */
const plainLetters = { ß: 'ss', æ: 'ae', œ: 'oe', ø: 'o', ł: 'l', đ: 'd', ð: 'd', þ: 'th', ı: 'i' };

/**
 * Returns a text in small letters with no accents, so that "koln" finds "Köln".
 * @param {string} text
 * @returns {string}
 */
export const folded = (text) =>
  text.toLowerCase().normalize('NFKD').replace(/\p{M}/gu, '').replace(/[ßæœøłđðþı]/g, (letter) => plainLetters[letter]);

/**
 * Reads a column of numbers as people write them, such as "1.200,50 €" or "(3)". It returns null if any cell is something else.
 * @param {string[]} cells
 * @returns {number[] | null}
 */
export function numbersIn(cells) {
  const parts = cells.map((cell) => /^(\()?([-−+]?)\p{Sc}?\s*([-−]?)([.,]?\d[\d.,'’\s]*)(e[-+]?\d+)?[\p{L}\p{Sc}%/²³\s]*\)?$/iu.exec(cell.trim()));
  if (cells.some((cell, i) => cell !== '' && !parts[i]) || cells.every((cell) => cell === '')) return null;
  const hasDecimalCommas = parts.some((part) => part && /,(\d{1,2}|\d{4,})\s*$|\..*,|^0,/.test(part[4]));
  const numbers = parts.map((part) => {
    if (!part) return 0;
    const digits = part[4].replace(hasDecimalCommas ? /[^\d,]/g : /[^\d.]/g, '').replace(',', '.');
    return (part[1] || /[-−]/.test(part[2] + part[3]) ? -1 : 1) * Number(digits + (part[5] ?? ''));
  });
  return numbers.some(Number.isNaN) ? null : numbers; // A date such as 1.2.2027 is no number.
}
