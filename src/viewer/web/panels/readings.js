// The readings of a room or a device as tiles, and the history of the one that is chosen.

/** @import { Point } from "../data/replies.js" */
import { button, h, region } from "../base/dom.js";
import { ago, dateAndTime } from "../base/format.js";
import { building, now, readingOf } from "../data/daemon.js";
import { quantity } from "../data/measure.js";
import { labelOf, quantityOrder, written } from "../data/quantities.js";
import { choice } from "../data/view.js";
import { Computed, Signal } from "../vendor/signals-core.js";
import { historyOf } from "./history.js";
import { section } from "./parts.js";

/** The id of the point that was last clicked. */
const preferred = new Signal("");

/** @param {Point[]} unsorted At least one. */
export function readingsOf(unsorted) {
  const points = unsorted.toSorted((a, b) => quantityOrder(a.quantity, b.quantity));
  const charted = new Computed(() => {
    // A point with no room has a quantity that no room can be coloured by.
    const isCurrent = (/** @type {Point} */ point) => point.quantity === quantity.value || point.rooms.length === 0;
    const clicked = points.find((point) => point.id === preferred.value && isCurrent(point));
    return clicked ?? points.find(isCurrent) ?? points[0];
  });
  const tiles = points.map((point) => {
    const name = point.name ?? building.value?.fittingsById.get(point.device ?? "")?.name;
    const sharesQuantity = points.some((other) => other !== point && other.quantity === point.quantity);
    return tile(point, name ?? (sharesQuantity ? point.topic : null), () => point === charted.value);
  });
  return [
    section("Readings", null, h("div", { class: "readings" }, ...tiles)),
    region(h("div"), () => [historyOf([charted.value])]),
  ];
}

/** @param {Point} point */
export function readingText(point) {
  const { reading } = readingOf(point);
  return reading ? written(reading.value, point) : "–";
}

/**
 * @param {Point} point
 * @param {string | null} source
 * @param {() => boolean} isCharted
 */
function tile(point, source, isCharted) {
  const time = () => {
    const { reading } = readingOf(point);
    return reading && dateAndTime(Date.parse(reading.time));
  };
  const onclick = () => {
    preferred.value = point.id;
    if (point.rooms.length > 0) choice.quantity.value = point.quantity;
  };
  return button(
    { class: () => `fact ${readingOf(point).stale ? "stale" : ""}`, "aria-pressed": isCharted, onclick },
    h("span", { title: source }, labelOf(point.quantity), source && ` · ${source}`),
    h("strong", {}, () => readingText(point)),
    h("small", { title: time }, () => ageOf(point)),
  );
}

/** @param {Point} point */
function ageOf(point) {
  const { reading, stale } = readingOf(point);
  if (!reading) return "no reading yet";
  const age = reading.time_source === "retained" ? "age unknown" : ago(now.value - Date.parse(reading.time));
  return stale ? `stale, ${age}` : age;
}
