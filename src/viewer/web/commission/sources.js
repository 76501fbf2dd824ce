// What commissioning needs from the daemon. It is fetched only while that tab is open.

/** @import { Point, Refusal, Routes } from "../data/replies.js" */
/** @import { Building, Room } from "../shapes/building.js" */
import { cellText, splitRows } from "../base/csv.js";
import { onChange, setIfDifferent, task, unset } from "../base/effects.js";
import { reason } from "../base/format.js";
import { get, repeat, request } from "../data/api.js";
import { building, isVisible, link } from "../data/daemon.js";
import { buildingName, choice } from "../data/view.js";
import { Computed, Signal } from "../vendor/signals-core.js";
import { PointList } from "./point-list.js";

/** @typedef {{titles: string[], rows: Map<Room, Record<string, string>>}} RoomList */

/** In milliseconds. The daemon drafts every unbound topic anew each time that it is asked. */
const PAUSE = 3000;

export const isOpen = new Computed(() => choice.panel.value === "commission");

/** @type {Signal<Routes["unbound"] | null>} */
export const heard = unset();
/** @type {Signal<PointList[] | null>} */
export const pointLists = unset();
/** @type {Signal<RoomList | null>} The found rooms, with the numbers and names that the folder's lists give them. */
export const roomList = unset();
/** Points whose topic names a room that is unknown or ambiguous. */
export const loosePoints = new Signal(/** @type {Point[]} */ ([]));
export const refusals = new Signal(/** @type {Refusal[]} */ ([]));
export const sourceError = new Signal("");

export function startSources() {
  onChange(buildingName, () => {
    heard.value = pointLists.value = roomList.value = null;
    loosePoints.value = [];
  });
  task(async (signal) => {
    const name = buildingName.value;
    const shown = building.value;
    if (!isOpen.value || !isVisible.value || link.value.state !== "live" || !name || !shown) return;
    // A list that changes gives a new revision of the building, and so runs this task again.
    let hasLists = false;
    const load = async () => {
      const [unbound, loose, refused, rooms] = await Promise.all([
        get("unbound", { building: name, lists: String(!hasLists) }, signal),
        get("points", { unbound: "true" }, signal),
        get("refusals", {}, signal),
        hasLists ? null : fetchRoomList(name, shown, signal),
      ]);
      signal.throwIfAborted();
      if (!hasLists) {
        pointLists.value = unbound.lists.map(({ file, text }) => new PointList(file, text));
        roomList.value = rooms;
        hasLists = true;
      }
      heard.value = unbound;
      loosePoints.value = loose.points.filter((it) => it.rule !== "point-list" && (it.building ?? name) === name);
      setIfDifferent(refusals, refused.refusals);
      sourceError.value = "";
    };
    await repeat(PAUSE, signal, load, (error) => (sourceError.value = reason(error)));
  });
}

/**
 * @param {string} name
 * @param {Building} shown
 * @param {AbortSignal} signal
 * @returns {Promise<RoomList>}
 */
async function fetchRoomList(name, shown, signal) {
  const response = await request(`api/v1/buildings/${encodeURIComponent(name)}/twin.csv`, { signal });
  const [titles, ...lines] = splitRows(await response.text(), ",").map((row) => row.map((cell) => cellText(cell)));
  // The list has no ids, but it is in the order of the twin.
  const found = shown.rooms.filter((room) => room.record.origin === "found").sort((a, b) => a.index - b.index);
  const rows = lines.map((cells) => Object.fromEntries(titles.map((title, at) => [title, cells[at]])));
  const isRowOf = (/** @type {Room} */ room, /** @type {number} */ at) =>
    (rows[at].number || rows[at].room) === room.record.name;
  if (rows.length !== found.length || !found.every(isRowOf)) throw new Error("The rooms are being loaded again");
  return { titles, rows: new Map(found.map((room, at) => [room, rows[at]])) };
}
