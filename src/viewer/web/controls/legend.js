// What the colours mean.

import { button, h, region } from "../base/dom.js";
import { number } from "../base/format.js";
import { shownUnit } from "../base/units.js";
import { scale } from "../data/colours.js";
import { measure, valueType } from "../data/measure.js";
import { labelOf, styleOf, written } from "../data/quantities.js";
import { choice, mode } from "../data/view.js";

export function legend() {
  const element = h("div", {
    class: "card legend",
    role: "group",
    "aria-label": "Legend",
    hidden: () => !measure.value && !mode.value,
  });
  return region(element, () => {
    if (mode.value) {
      const keys = mode.value.looks.map(({ label, state, colour }) => key(label, state, colour ?? undefined));
      return [
        h("div", { class: "legend-title" }, h("strong", {}, mode.value.title)),
        h("div", { class: "keys" }, ...keys),
      ];
    }
    if (!measure.value) return [];
    const { quantity } = measure.value;
    const { symbol, convert } = shownUnit(measure.value.unit_symbol, quantity);
    const isNumeric = valueType.value === "number";
    return [
      h(
        "div",
        { class: "legend-title" },
        h("strong", {}, labelOf(quantity)),
        h("span", {}, symbol),
        isNumeric && styleOf(quantity).ticks && fitButton(),
      ),
      isNumeric && ramp(convert),
      h(
        "div",
        { class: "keys" },
        ...(valueType.value === "boolean" ? flagKeys(measure.value) : []),
        valueType.value === "string" && key("Has a text", "fresh", scale.value.stops[0]),
        key("Stale", "stale"),
        key("No reading", "missing"),
      ),
    ];
  });
}

function fitButton() {
  const onclick = () => (choice.range.value = choice.range.value ? "" : "fit");
  const title = "Stretch the colours over the values that there are";
  return button({ class: "small", title, "aria-pressed": () => choice.range.value === "fit", onclick }, "Fit");
}

/** @param {(value: number) => number} convert */
function ramp(convert) {
  return region(h("div"), () => [
    h("div", { class: "ramp", "--stops": scale.value.stops.join() }),
    h("div", { class: "ticks" }, ...scale.value.ticks.map((tick) => h("span", {}, number(convert(tick))))),
  ]);
}

/** @param {Parameters<typeof written>[1]} what */
function flagKeys(what) {
  return scale.value.stops.map((colour, index) => key(written(index > 0, what), "fresh", colour));
}

/**
 * @param {string} label
 * @param {string} state
 * @param {string} [colour]
 */
function key(label, state, colour) {
  return h("span", {}, h("i", { class: `swatch ${state}`, "--colour": colour }), label);
}
