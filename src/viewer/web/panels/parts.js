// What the panels are made of.

/** @import { Child } from "../base/dom.js" */
/** @import { Room } from "../shapes/building.js" */
import { button, h, region } from "../base/dom.js";
import { number } from "../base/format.js";
import { icon } from "../base/icons.js";
import { samplePublish } from "../controls/notice.js";
import { colourOf, stateOf, toCss, valueText } from "../data/colours.js";
import { choice, openThing, visit } from "../data/view.js";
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

/**
 * A device, door or window, which leads to its panel.
 * @param {string} iri
 * @param {string} name
 * @param {string} note
 */
export function thingRow(iri, name, note) {
  return button(
    { class: "row", onclick: () => openThing(iri) },
    h("span", { class: "grow", title: name }, name),
    h("span", { class: "quiet" }, note),
  );
}

/**
 * A panel's title, with the button that closes it.
 * @param {Child[]} title
 * @param {string} label
 * @param {() => void} onclick
 */
export function heading(title, label, onclick) {
  const close = button({ class: "tool", title: label, "aria-label": label, onclick }, icon("close"));
  return h("div", { class: "heading" }, h("h2", {}, ...title), close);
}

/**
 * The two ways of giving a room its first reading.
 * @param {string} lack
 * @param {Room} room
 */
export function bindingHint(lack, room) {
  return h(
    "div",
    { class: "hint" },
    `${lack} Give your gateway's topics their rooms under `,
    button({ class: "link", onclick: () => (choice.panel.value = "commission") }, "Commission"),
    ", or publish a reading under a room's number:",
    h("pre", {}, () => samplePublish(room.number)),
  );
}

/**
 * What is built from a query's rows, once they have come.
 * @template Row
 * @param {Signal<Row[] | string | null>} answer A string is an error.
 * @param {(rows: Row[]) => Child[]} build
 */
export function whenAnswered(answer, build) {
  return region(h("div"), () => {
    if (typeof answer.value === "string") return [h("p", { class: "error" }, answer.value)];
    return answer.value ? build(answer.value) : [];
  });
}
