// A storey at a glance, while no room is chosen.

/** @import { Room, Storey } from "../shapes/building.js" */
import { button, h, region } from "../base/dom.js";
import { count, number } from "../base/format.js";
import { best, mean } from "../base/lists.js";
import { sizeText } from "../base/units.js";
import { samples, stateOf, valueText } from "../data/colours.js";
import { measure, valueType } from "../data/measure.js";
import { written } from "../data/quantities.js";
import { openThing, PLANT, visit } from "../data/view.js";
import { Computed } from "../vendor/signals-core.js";
import { bindingHint, fact, list, roomRow, section } from "./parts.js";

/** @param {Storey} storey */
export function overview({ name, rooms }) {
  const area = rooms.reduce((sum, room) => sum + (room.record.net_area ?? 0), 0);
  return [
    h(
      "div",
      { class: "heading" },
      h("h2", {}, name),
      button({ class: "small", onclick: () => openThing(PLANT) }, "Plant"),
    ),
    h("p", { class: "quiet" }, () => `${count(rooms.length, "room")} · ${sizeText(area, "m²", 0)}`),
    region(h("div"), () => [
      measure.value ? summary(rooms, measure.value) : bindingHint("No room has a reading yet.", rooms[0]),
    ]),
    section("Rooms", null, list(rooms, roomRow)),
  ];
}

/**
 * @param {Room[]} rooms
 * @param {Parameters<typeof written>[1]} what
 */
function summary(rooms, what) {
  const fresh = new Computed(() => rooms.filter((room) => stateOf(room) === "fresh"));
  const valueOf = (/** @type {Room} */ room) => Number(samples.value.get(room)?.value);
  /** @type {(label: string, sign: number) => HTMLElement} */
  const extreme = (label, sign) => {
    const room = new Computed(() => best(fresh.value, (it) => sign * valueOf(it)));
    return button(
      { class: "fact", disabled: () => !room.value, onclick: () => room.value && visit(room.value) },
      h("span", {}, label),
      h("strong", {}, () => (room.value ? valueText(room.value) : "–")),
      h("span", {}, () => (room.value ? `in ${room.value.number}` : "")),
    );
  };
  /** @type {(label: string, holds: (room: Room) => boolean) => HTMLElement} */
  const tally = (label, holds) => fact(label, () => number(rooms.filter(holds).length, 0));
  const flagged = (/** @type {boolean} */ flag) =>
    tally(written(flag, what), (room) => stateOf(room) === "fresh" && samples.value.get(room)?.value === flag);
  const average = () => (fresh.value.length > 0 ? written(mean(fresh.value.map(valueOf)), what) : "–");
  const silent = () => tally("Silent", (room) => stateOf(room) !== "fresh");

  if (valueType.value === "string") return null;
  const isFlag = valueType.value === "boolean";
  const facts = isFlag
    ? [flagged(true), flagged(false), silent()]
    : [extreme("Lowest", -1), fact("Mean", average), extreme("Highest", 1)];
  return h("div", { class: "facts" }, ...facts);
}
