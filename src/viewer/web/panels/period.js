// The period that every chart shows, and the buttons that choose it.

/** @import { Period } from "../data/series.js" */
import { button, h } from "../base/dom.js";
import { effect } from "../base/effects.js";
import { DAY, dayOf, midnightOf, MINUTE } from "../base/format.js";
import { now } from "../data/daemon.js";
import { Signal } from "../vendor/signals-core.js";

/** The days that each button reaches back. */
const SPANS = { Day: 1, Week: 7, Month: 30, Year: 365 };
/** The page's clock moves once a second, and a reading that has just come must be in the chart. */
const LEEWAY = MINUTE;

/** @type {Signal<keyof typeof SPANS | {first: string, last: string}>} A span up to now, or some days. */
export const chosenPeriod = new Signal("Day");

/**
 * @param {typeof chosenPeriod.value} chosen
 * @returns {Period}
 */
export function periodOf(chosen) {
  if (typeof chosen === "string") return { from: now.peek() - SPANS[chosen] * DAY, to: now.peek() + LEEWAY };
  const [first, last] = [chosen.first, chosen.last].sort();
  return { from: midnightOf(first), to: midnightOf(last, 1) - 1 };
}

/**
 * Makes the charts show a moment, if they do not.
 * @param {number} time
 */
export function includeInPeriod(time) {
  const { from, to } = periodOf(chosenPeriod.peek());
  if (time >= from && time <= to) return;
  chosenPeriod.value = { first: dayOf(time - DAY), last: dayOf(Math.min(time + DAY, now.peek())) };
}

export function periodControls() {
  const days = () => {
    const { from, to } = periodOf(chosenPeriod.value);
    return { first: dayOf(from), last: dayOf(to) };
  };
  const hasDates = () => typeof chosenPeriod.value !== "string";
  const spans = /** @type {(keyof typeof SPANS)[]} */ (Object.keys(SPANS)).map((name) =>
    button({ "aria-pressed": () => chosenPeriod.value === name, onclick: () => (chosenPeriod.value = name) }, name),
  );
  const dates = button({ "aria-pressed": hasDates, onclick: () => (chosenPeriod.value = days()) }, "Dates");
  /** @type {(label: string, end: "first" | "last") => HTMLElement} */
  const field = (label, end) => {
    const input = h("input", { type: "date", min: "1970-01-02", max: "2999-12-31", required: true });
    input.addEventListener("change", () => {
      if (input.validity.valid) chosenPeriod.value = { ...days(), [end]: input.value };
    });
    // Setting the value while somebody types a date would interrupt them.
    effect(() => {
      const day = days()[end];
      if (document.activeElement !== input) input.value = day;
    });
    return h("label", { class: "field" }, label, input);
  };
  return [
    h("div", { class: "segments wide", role: "group", "aria-label": "Period" }, ...spans, dates),
    h("div", { class: "fields", hidden: () => !hasDates() }, field("From", "first"), field("To", "last")),
  ];
}
