// Metric, as the daemon has everything, or °F and feet.

import { Signal } from "../vendor/signals-core.js";
import { number } from "./format.js";
import { recall, remember } from "./storage.js";

const METRES_PER_FOOT = 0.3048;
const MINUTES_PER_HOUR = 60;

/** @typedef {{symbol: string, factor: number, offset: number}} Conversion */

/** @type {Map<string, Conversion>} */
const IMPERIAL = new Map([
  ["°C", { symbol: "°F", factor: 1.8, offset: 32 }],
  ["m", { symbol: "ft", factor: 1 / METRES_PER_FOOT, offset: 0 }],
  ["m²", { symbol: "ft²", factor: 1 / METRES_PER_FOOT ** 2, offset: 0 }],
  ["m³", { symbol: "ft³", factor: 1 / METRES_PER_FOOT ** 3, offset: 0 }],
  ["m/s", { symbol: "ft/s", factor: 1 / METRES_PER_FOOT, offset: 0 }],
  ["m³/h", { symbol: "cfm", factor: 1 / METRES_PER_FOOT ** 3 / MINUTES_PER_HOUR, offset: 0 }],
]);
/** A difference of 1 °C is one of 1.8 °F, and not 33.8 °F. The daemon tells such quantities by their names too. */
const DIFFERENCE_PARTS =
  /differen|delta|band|adjust|tolerance|offset|hysteres|spread|spreizung|superheat|subcool|deviation|calibration|δ/i;
const DIFFERENCE_WORDS = /(^|[^a-z])(dt|diff|rise|drop|step|approach|shift|error)([^a-z]|$)/i;

export const isImperial = new Signal(recall("units") === "imperial");

export function switchUnits() {
  isImperial.value = !isImperial.value;
  remember("units", isImperial.value ? "imperial" : null, "device");
}

/**
 * How values in one of the daemon's units are shown.
 * @param {string | null} unit
 * @param {string} quantity
 */
export function shownUnit(unit, quantity = "") {
  const conversion = isImperial.value ? IMPERIAL.get(unit ?? "") : undefined;
  if (!conversion) return { symbol: unit ?? "", convert: (/** @type {number} */ value) => value };
  const isDifference = DIFFERENCE_PARTS.test(quantity) || DIFFERENCE_WORDS.test(quantity);
  const offset = isDifference ? 0 : conversion.offset;
  return { symbol: conversion.symbol, convert: (/** @type {number} */ value) => value * conversion.factor + offset };
}

/**
 * An area or a volume, with its unit.
 * @param {number | null} value
 * @param {"m²" | "m³"} unit
 * @param {number} decimals
 */
export function sizeText(value, unit, decimals) {
  if (value === null) return "–";
  const { symbol, convert } = shownUnit(unit);
  return `${number(convert(value), decimals)} ${symbol}`;
}
