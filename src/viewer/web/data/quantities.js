// How each quantity is named, written and coloured.

/** @import { Point, Value } from "./replies.js" */
import { naturalOrder, number, words } from "../base/format.js";
import { shownUnit } from "../base/units.js";

/**
 * @typedef {object} Style
 * @property {string} [label]
 * @property {"thermal" | "water" | "air"} [ramp]
 * @property {number[]} [ticks] A fixed range, so that a colour means the same all day.
 * @property {number} [decimals]
 * @property {[string, string]} [states] The words for false and true.
 * @property {boolean} [isAlarm]
 */

/** @type {Style} */
const INDOORS = { ramp: "thermal", ticks: [16, 19, 22, 25, 28], decimals: 1 };
/** @type {Style} */
const ALARM = { states: ["Clear", "Alarm"], isAlarm: true };
/** @type {Style} */
const PERCENT = { ticks: [0, 25, 50, 75, 100], decimals: 0 };

/** In the order in which they are offered. */
const STYLES = new Map(
  Object.entries(
    /** @type {Record<string, Style>} */ ({
      temperature: INDOORS,
      co2: { label: "CO₂", ramp: "air", ticks: [400, 700, 1000, 1300, 1600], decimals: 0 },
      humidity: { ramp: "water", ticks: [20, 30, 40, 50, 60, 70], decimals: 0 },
      occupancy: { states: ["Vacant", "Occupied"] },
      setpoint: INDOORS,
      motion: { states: ["Still", "Motion"] },
      smoke: ALARM,
      leak: ALARM,
      co: { label: "CO", ramp: "air" },
      voc: { label: "VOC", ramp: "air" },
      pm25: { label: "PM2.5", ramp: "air" },
      pm10: { label: "PM10", ramp: "air" },
      outdoor_temperature: { ramp: "thermal", decimals: 1 },
      valve: PERCENT,
      damper: PERCENT,
      battery: PERCENT,
    }),
  ),
);
const RANKS = new Map([...STYLES.keys()].map((name, rank) => [name, rank]));

/** @param {string} quantity */
export function styleOf(quantity) {
  return STYLES.get(quantity) ?? {};
}

/** @param {string} quantity */
export function labelOf(quantity) {
  return styleOf(quantity).label ?? words(quantity);
}

/**
 * @param {string} a
 * @param {string} b
 */
export function quantityOrder(a, b) {
  return (RANKS.get(a) ?? RANKS.size) - (RANKS.get(b) ?? RANKS.size) || naturalOrder(a, b);
}

/**
 * @param {Value} value
 * @param {Pick<Point, "quantity" | "unit_symbol">} measure
 */
export function written(value, { quantity, unit_symbol: unit }) {
  const { decimals, states = ["False", "True"] } = styleOf(quantity);
  if (typeof value === "boolean") return states[Number(value)];
  if (typeof value === "string") return value;
  const { symbol, convert } = shownUnit(unit, quantity);
  return `${number(convert(value), decimals)} ${symbol}`.trim();
}
