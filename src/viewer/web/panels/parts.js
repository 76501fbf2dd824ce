// What the panels are made of.

/** @import { Child } from "../base/dom.js" */
/** @import { Room } from "../shapes/building.js" */
import { button, h, region } from "../base/dom.js";
import { number } from "../base/format.js";
import { colourOf, stateOf, toCss, valueText } from "../data/colours.js";
import { visit } from "../data/view.js";
import { Signal } from "../vendor/signals-core.js";

const PAGE = 100;

/**
 * @param {string} title
 * @param {number | null} amount
 * @param {Child[]} children
 */
export function section(title, amount, ...children) {
  const badge = amount !== null && h("span", { class: "quiet" }, number(amount, 0));
  return h("section", { "aria-label": title }, h("h3", {}, title, badge), ...children);
}

/**
 * A list that begins short, however many items there are.
 * @template Item
 * @param {Item[]} items
 * @param {(item: Item) => Child} row
 */
export function list(items, row) {
  const shown = new Signal(PAGE);
  const rows = region(h("ul", { class: "rows" }), () =>
    items.slice(0, shown.value).map((item) => h("li", {}, row(item))),
  );
  const more = {
    class: "small more",
    hidden: () => shown.value >= items.length,
    onclick: () => (shown.value += 2 * PAGE),
  };
  return h("div", {}, rows, button(more, "Show more"));
}

/**
 * A room with its colour and value, which leads to it.
 * @param {Room} room
 * @param {string} [note]
 */
export function roomRow(room, note) {
  return button(
    { class: "row", onclick: () => visit(room) },
    h("i", { class: () => `swatch ${stateOf(room)}`, "--colour": () => toCss(colourOf.value(room)) }),
    h("span", { class: "grow" }, h("strong", {}, room.number), ` ${room.name}`),
    note && h("span", { class: "tag" }, note),
    h("span", { class: "value" }, () => valueText(room) || "–"),
  );
}

/**
 * @param {string} label
 * @param {Child} value
 */
export function fact(label, value) {
  return h("div", { class: "fact" }, h("span", {}, label), h("strong", {}, value));
}
