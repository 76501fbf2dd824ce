// Numbers, times and names as people read them, in the browser's locale and time zone.

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const BY_DECIMALS = [0, 1, 2].map(
  (digits) => new Intl.NumberFormat(undefined, { minimumFractionDigits: digits, maximumFractionDigits: digits }),
);
const ANY_SIZE = new Intl.NumberFormat(undefined, { maximumSignificantDigits: 3 });

export const clockTime = new Intl.DateTimeFormat(undefined, { hour: "numeric", minute: "2-digit" }).format;
export const date = new Intl.DateTimeFormat(undefined, { day: "numeric", month: "short" }).format;
export const monthAndYear = new Intl.DateTimeFormat(undefined, { month: "short", year: "numeric" }).format;
/** Puts room 9 before room 10. */
export const naturalOrder = new Intl.Collator(undefined, { numeric: true }).compare;

/** @param {number} time */
export function dateAndTime(time) {
  return `${date(time)}, ${clockTime(time)}`;
}

/**
 * The local day of a time, as a date field has it: `2026-03-02`.
 * @param {number} time
 */
export function dayOf(time) {
  return new Date(time - new Date(time).getTimezoneOffset() * MINUTE).toISOString().slice(0, "yyyy-mm-dd".length);
}

/**
 * When a local day begins, or one that is some days later. Not every day has 24 hours.
 * @param {string} day
 */
export function midnightOf(day, daysLater = 0) {
  const time = new Date(`${day}T00:00`);
  return time.setDate(time.getDate() + daysLater);
}

/**
 * @param {number} value
 * @param {number} [decimals] Without it, three digits count, and all those before the point.
 */
export function number(value, decimals) {
  if (decimals !== undefined) return BY_DECIMALS[decimals].format(value);
  return (Math.abs(value) >= 100 ? BY_DECIMALS[0] : ANY_SIZE).format(value);
}

/**
 * @param {number} amount
 * @param {string} noun
 */
export function count(amount, noun) {
  return `${number(amount, 0)} ${noun}${amount === 1 ? "" : "s"}`;
}

/** @param {number} milliseconds */
export function ago(milliseconds) {
  if (milliseconds < 5000) return "just now";
  if (milliseconds < MINUTE) return `${Math.floor(milliseconds / 1000)} s ago`;
  if (milliseconds < HOUR) return `${Math.floor(milliseconds / MINUTE)} min ago`;
  if (milliseconds < 2 * DAY) return `${Math.floor(milliseconds / HOUR)} h ago`;
  return `${Math.floor(milliseconds / DAY)} days ago`;
}

/**
 * `wind_speed` becomes "Wind speed".
 * @param {string} name
 */
export function words(name) {
  return sentence(name.replace(/[_-]+/g, " "));
}

/** @param {string} text */
export function sentence(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/**
 * In lower case too, for searching.
 * @param {string} text
 */
export function withoutAccents(text) {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}

/** @param {unknown} error */
export function reason(error) {
  return error instanceof Error ? error.message : String(error);
}

/**
 * Round values, evenly spaced, from at or below `low` to at or above `high`.
 * @param {number} low
 * @param {number} high
 */
export function roundTicks(low, high) {
  const span = Math.max(high - low, Math.abs(high) / 100) || 1;
  const step = roundStep(span / 4);
  const first = Math.floor(low / step);
  const length = Math.max(Math.ceil(high / step) - first, 1) + 1;
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(12)));
}

/**
 * The least of 1, 2, 5, 10, 20 and so on that is no smaller.
 * @param {number} size
 */
export function roundStep(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * ([1, 2, 5].find((factor) => factor * power >= size) ?? 10);
}
