// What rooms will be called once the room list is saved, and that list.

/** @import { Room } from "../shapes/building.js" */
/** @import { Caption } from "./work.js" */
import { joinRows, textCell } from "../base/csv.js";
import { groupBy } from "../base/lists.js";
import { building } from "../data/daemon.js";
import { titleOf } from "../shapes/building.js";
import { Computed } from "../vendor/signals-core.js";
import { roomList } from "./sources.js";
import { captions, setCaptions } from "./work.js";

/**
 * As the daemon compares names.
 * @param {string} name
 */
const folded = (name) => name.normalize("NFKC").trim().toLowerCase();

/** By their made-up or real numbers. */
export const foundRooms = new Computed(() =>
  (building.value?.rooms ?? []).filter((it) => it.record.origin === "found"),
);
export const renamedRooms = new Computed(() => foundRooms.value.filter((room) => captions.value.has(room.id)));

const roomsByName = new Computed(() =>
  groupBy(building.value?.rooms ?? [], (room) => {
    const { number, name } = captionOf(room);
    return new Set([number, name].filter(Boolean).map(folded));
  }),
);

/**
 * What the folder's lists call a found room. Either may be empty.
 * @param {Room} room
 * @returns {Caption}
 */
function savedCaption(room) {
  const row = roomList.value?.rows.get(room);
  if (row) return { number: row.number, name: row.name };
  return room.isUnnamed ? { number: "", name: "" } : { number: room.number, name: room.name };
}

/**
 * The same, with what the user has typed since.
 * @param {Room} room
 */
export function givenCaption(room) {
  return captions.value.get(room.id) ?? savedCaption(room);
}

/**
 * What any room is shown as.
 * @param {Room} room
 * @returns {Caption}
 */
export function captionOf(room) {
  const typed = captions.value.get(room.id);
  if (!typed) return room;
  return { number: typed.number || (roomList.value?.rows.get(room)?.room ?? room.number), name: typed.name };
}

/** @param {Room} room */
export function captionText(room) {
  return titleOf(captionOf(room));
}

/** @param {Room} room */
export function needsNumber(room) {
  return room.record.origin === "found" && givenCaption(room).number === "";
}

/**
 * @param {Room} room
 * @param {Caption} caption
 */
export function rename(room, caption) {
  setCaptions([[room.id, isSaved(room, caption) ? null : caption]]);
}

/** Forgets what has reached the model folder. */
export function dropSavedCaptions() {
  const saved = renamedRooms.value.filter((room) => isSaved(room, givenCaption(room)));
  if (saved.length > 0) setCaptions(saved.map((room) => [room.id, null]));
}

/**
 * @param {Room} room
 * @param {Caption} caption
 */
function isSaved(room, caption) {
  const saved = savedCaption(room);
  const isSame = (/** @type {keyof Caption} */ part) =>
    saved[part].normalize("NFKC") === caption[part].normalize("NFKC");
  return isSame("number") && isSame("name");
}

/**
 * The rooms that a text names: by id, number or name.
 * @param {string} text
 */
export function roomsCalled(text) {
  const byId = building.value?.roomsById.get(text);
  return byId ? [byId] : (roomsByName.value.get(folded(text)) ?? []);
}

/**
 * What a point list calls a room. That is its id if its number is not its alone, or is made up and will change.
 * @param {Room} room
 */
export function cellFor(room) {
  const { number } = captionOf(room);
  const hasNumber = room.record.name !== null && !needsNumber(room);
  return hasNumber && roomsCalled(number).length === 1 ? number : room.id;
}

export function roomListText() {
  const { titles = [], rows = [] } = roomList.value ?? {};
  const lines = [titles];
  for (const [room, row] of rows) {
    /** @type {Record<string, string>} */
    const cells = { ...row, ...givenCaption(room) };
    lines.push(titles.map((title) => textCell(cells[title])));
  }
  return joinRows(lines);
}
