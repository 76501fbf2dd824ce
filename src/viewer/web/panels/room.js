// One room: its readings and their history, its size, its neighbours and its devices.

/** @import { Point } from "../data/replies.js" */
/** @import { Building, Fitting, Room } from "../shapes/building.js" */
import { button, h, region } from "../base/dom.js";
import { ago, dateAndTime, naturalOrder, number, sentence } from "../base/format.js";
import { icon } from "../base/icons.js";
import { samplePublish } from "../controls/notice.js";
import { now, readingOf } from "../data/daemon.js";
import { pointsByRoom, quantity } from "../data/measure.js";
import { labelOf, quantityOrder, written } from "../data/quantities.js";
import { choice, select } from "../data/view.js";
import { Computed, Signal } from "../vendor/signals-core.js";
import { historyOf } from "./history.js";
import { fact, list, roomRow, section } from "./parts.js";

/** Which of several points of one quantity is charted. */
const preferred = new Signal("");

/**
 * @param {Room} room
 * @param {Building} building
 */
export function roomPanel(room, building) {
  const { net_area: area, net_volume: volume, looks, covers } = room.record;
  const zones = building.zones.filter((zone) => zone.rooms.includes(room.id)).map((zone) => zone.name);
  const origin = room.record.origin === "found" && "found from walls";
  const context = [room.storey?.name, origin, looks.length > 0 && `faces ${looks.join(", ")}`, ...zones];
  const [doors, windows, devices] = ["doors", "windows", "devices"].map((layer) =>
    room.fittings.filter((it) => it.layer === layer),
  );
  const neighbours = building.rooms.filter((other) => room.record.neighbours.includes(other.id));
  return [
    h(
      "div",
      { class: "heading" },
      h("h2", {}, room.number, room.name && h("span", {}, ` ${room.name}`)),
      button(
        { class: "tool", title: "Close the room", "aria-label": "Close the room", onclick: () => select(null) },
        icon("close"),
      ),
    ),
    h("p", { class: "quiet" }, context.filter(Boolean).join(" · ")),
    region(h("div"), () => readings(room, building)),
    section(
      "Size",
      null,
      h(
        "div",
        { class: "facts pairs" },
        fact("Area", area === null ? "–" : `${number(area, 1)} m²`),
        fact("Volume", volume === null ? "–" : `${number(volume, 1)} m³`),
        fact("Doors", number(doors.length, 0)),
        fact("Windows", number(windows.length, 0)),
      ),
    ),
    covers.length > 0 && section("Covers", room.parts.length, list(room.parts, roomRow)),
    neighbours.length > 0 && section("Neighbours", neighbours.length, neighbourList(room, neighbours, building)),
    devices.length > 0 &&
      section(
        "Devices",
        devices.length,
        list(
          devices.sort((a, b) => naturalOrder(a.name, b.name)),
          deviceRow,
        ),
      ),
  ];
}

/**
 * @param {Room} room
 * @param {Building} building
 */
function readings(room, building) {
  const points = (pointsByRoom.value.get(room) ?? []).toSorted((a, b) => quantityOrder(a.quantity, b.quantity));
  if (points.length === 0) {
    return [
      h(
        "div",
        { class: "hint" },
        "No sensor reports for this room yet.",
        h("pre", {}, () => samplePublish(room.number)),
      ),
    ];
  }
  const charted = new Computed(() => {
    const fitting = points.filter((point) => point.quantity === quantity.value);
    return fitting.find((point) => point.id === preferred.value) ?? fitting.at(0) ?? points[0];
  });
  const tile = (/** @type {Point} */ point) => {
    const source = point.name ?? building.fittingsById.get(point.device ?? "")?.name;
    const hasTwin = points.some((other) => other !== point && other.quantity === point.quantity);
    return readingTile(point, source ?? (hasTwin ? point.topic : null), () => point === charted.value);
  };
  return [
    section("Readings", null, h("div", { class: "readings" }, ...points.map(tile))),
    region(h("div"), () => [historyOf(charted.value)]),
  ];
}

/**
 * @param {Point} point
 * @param {string | null} source
 * @param {() => boolean} isCharted
 */
function readingTile(point, source, isCharted) {
  const value = () => {
    const { reading } = readingOf(point);
    return reading ? written(reading.value, point) : "–";
  };
  const time = () => {
    const { reading } = readingOf(point);
    return reading && dateAndTime(Date.parse(reading.time));
  };
  return button(
    {
      class: () => `fact ${readingOf(point).stale ? "stale" : ""}`,
      "aria-pressed": isCharted,
      onclick: () => ([choice.quantity.value, preferred.value] = [point.quantity, point.id]),
    },
    h("span", { title: source }, labelOf(point.quantity), source && ` · ${source}`),
    h("strong", {}, value),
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

/**
 * @param {Room} room
 * @param {Room[]} neighbours
 * @param {Building} building
 */
function neighbourList(room, neighbours, { stacked }) {
  const pairs = stacked.filter((pair) => pair.includes(room.id));
  return list(neighbours, (other) => {
    if (room.record.opens_to.includes(other.id)) return roomRow(other, "opens to");
    const pair = pairs.find((it) => it.includes(other.id));
    return roomRow(other, pair && (pair[0] === room.id ? "above" : "below"));
  });
}

/** @param {Fitting} device */
function deviceRow({ name, kind }) {
  return h(
    "div",
    { class: "row" },
    h("span", { class: "grow", title: name }, name),
    h("span", { class: "quiet" }, sentence(kind)),
  );
}
