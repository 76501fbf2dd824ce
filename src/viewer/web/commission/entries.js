// One list of the values that have a place in a point list or need one, wherever the page has learned of them.

/** @import { Point } from "../data/replies.js" */
/** @import { Room } from "../shapes/building.js" */
/** @import { PointList } from "./point-list.js" */
/** @import { Cells, Decision } from "./work.js" */
import { naturalOrder } from "../base/format.js";
import { groupBy } from "../base/lists.js";
import { points } from "../data/daemon.js";
import { roomsOf } from "../data/measure.js";
import { Computed } from "../vendor/signals-core.js";
import { roomsCalled } from "./room-names.js";
import { heard, loosePoints, pointLists } from "./sources.js";
import { decisions, setDecisions } from "./work.js";

/**
 * @typedef {object} Entry One value of one topic.
 * @property {string} key It stays the same when the entry's row is saved.
 * @property {Cells} cells As drafted or listed. A column that is missing counts as empty.
 * @property {{list: PointList, index: number}} [listed] Its row in a point list.
 * @property {Point} [point]
 * @property {string} [sample] The topic's last message.
 * @property {boolean} [isSettled] It is listed and bound, and its row is no doubtful draft.
 */
/** @typedef {"todo" | "done" | "saved"} State */

/** The columns that give a point a place that is no room. */
const OTHER_PLACES = ["device", "equipment", "zone", "storey", "building"];
/** The columns of a drafted row that are worth keeping, once somebody has looked at it. */
const KEPT_COLUMNS = [
  "topic",
  "room",
  "quantity",
  "unit",
  "path",
  "states",
  "equipment_class",
  "name",
  ...OTHER_PLACES,
];

const valueKey = (/** @type {Cells} */ cells) => JSON.stringify([cells.topic, cells.path ?? ""]);

const listedEntries = new Computed(() => {
  const byTopic = groupBy(points.value.values(), (point) => [point.topic]);
  const found = [];
  for (const list of pointLists.value ?? []) {
    for (const { index, line, cells } of list.points()) {
      const point = pointOfRow(byTopic.get(cells.topic) ?? [], cells, `${list.file}, line ${line}:`);
      const isDoubtful = ["low", "medium"].includes(cells.confidence);
      const isSettled = isComplete(cells) && !point?.unbound && !isDoubtful;
      found.push({ cells, listed: { list, index }, point, isSettled });
    }
  }
  return withKeys(found);
});
const listedValues = new Computed(() => new Set(listedEntries.value.map((entry) => valueKey(entry.cells))));

const unlistedEntries = new Computed(() => {
  /** @type {Omit<Entry, "key">[]} */
  const found = [];
  for (const { sample, rows } of heard.value?.topics ?? []) {
    for (const cells of rows) found.push({ cells, sample });
  }
  for (const point of loosePoints.value) {
    if (point.topic) found.push({ cells: { topic: point.topic, quantity: point.quantity }, point });
  }
  return withKeys(found.filter((entry) => !listedValues.value.has(valueKey(entry.cells))));
});

const knownEntries = new Computed(() => {
  const all = [...listedEntries.value, ...unlistedEntries.value].sort((a, b) => naturalOrder(a.key, b.key));
  return new Map(all.map((entry) => [entry.key, entry]));
});

/** With the decisions on topics that the daemon has not heard since its start. */
export const entries = new Computed(() => {
  const all = [...knownEntries.value.values()];
  for (const [key, { cells, isIgnored, wasListed }] of decisions.value) {
    const isKnown = knownEntries.value.has(key) || listedValues.value.has(valueKey(cells));
    if (!isKnown && !isIgnored && !wasListed) all.push({ key, cells });
  }
  return all;
});

export const entriesByState = new Computed(() => groupBy(entries.value, (entry) => [stateOf(entry)]));

export const sureEntries = new Computed(() =>
  (entriesByState.value.get("todo") ?? []).filter(
    ({ cells, listed }) => !listed && cells.confidence === "high" && isComplete(cells),
  ),
);

/**
 * Rows that share a topic and a path are told apart by their other cells.
 * @param {Omit<Entry, "key">[]} found
 * @returns {Entry[]}
 */
function withKeys(found) {
  const keyed = [];
  for (const [key, group] of groupBy(found, (entry) => [valueKey(entry.cells)])) {
    for (const entry of group) {
      const { quantity, room, device } = entry.cells;
      keyed.push({ ...entry, key: group.length > 1 ? key + JSON.stringify([quantity, room, device]) : key });
    }
  }
  return keyed;
}

/**
 * @param {Point[]} onTopic
 * @param {Cells} cells
 * @param {string} place How the reason of an unbound point names this row.
 */
function pointOfRow(onTopic, cells, place) {
  const unbound = onTopic.find((point) => point.unbound?.startsWith(place));
  const bound = onTopic.filter((point) => !point.unbound);
  const fitting = bound.filter((point) => [point.quantity, point.class].includes(cells.quantity));
  if (unbound) return unbound;
  if (fitting.length === 1) return fitting[0];
  return onTopic.length === 1 ? bound[0] : undefined;
}

/** @param {Cells} cells */
export function otherPlaceIn(cells) {
  const column = OTHER_PLACES.find((it) => cells[it]);
  if (column === "building") return "The whole building";
  return column ? cells[column] : "";
}

/** @param {Cells} cells */
function isComplete(cells) {
  return Boolean(cells.quantity && (cells.room || otherPlaceIn(cells)));
}

/** @param {Cells} cells */
export function keptCells(cells) {
  return Object.fromEntries(KEPT_COLUMNS.flatMap((column) => (cells[column] ? [[column, cells[column]]] : [])));
}

/**
 * @param {Entry} entry
 * @returns {State}
 */
export function stateOf(entry) {
  if (decisions.value.has(entry.key)) return "done";
  return entry.isSettled ? "saved" : "todo";
}

/**
 * Its cells as they stand, with the user's decision.
 * @param {Entry} entry
 */
export function cellsOf(entry) {
  return decisions.value.get(entry.key)?.cells ?? entry.cells;
}

/**
 * @param {Entry} entry
 * @returns {Room | undefined}
 */
export function roomOf(entry) {
  const decision = decisions.value.get(entry.key);
  if (decision) return roomsCalled(decision.roomId ?? "").at(0);
  const named = roomsCalled(entry.cells.room ?? "");
  if (named.length === 1) return named[0];
  return entry.cells.room && entry.point ? [...roomsOf(entry.point)].at(0) : undefined;
}

/**
 * @param {Entry} entry
 * @param {Room | undefined} room
 * @param {Cells} changes
 * @returns {Decision}
 */
export function decisionOn(entry, room, changes = {}) {
  const cells = keptCells({ ...cellsOf(entry), ...changes });
  return { cells, roomId: room?.id ?? null, isIgnored: false, wasListed: entry.listed !== undefined };
}

/** Forgets the decisions that have reached the model folder. */
export function dropSavedDecisions() {
  /** @type {[string, null][]} */
  const saved = [];
  for (const { key, cells, isSettled } of listedEntries.value) {
    const decision = decisions.value.get(key);
    if (!decision || decision.isIgnored || !isSettled) continue;
    const rooms = roomsCalled(cells.room ?? "").map((room) => room.id);
    const hasCell = (/** @type {string} */ column) => (cells[column] ?? "") === (decision.cells[column] ?? "");
    const hasRoom = decision.roomId ? rooms.includes(decision.roomId) : hasCell("room");
    if (hasRoom && ["quantity", "unit", "states"].every(hasCell)) saved.push([key, null]);
  }
  if (saved.length > 0) setDecisions(saved);
}
