// The files that hold the user's work.

/** @import { Entry } from "./entries.js" */
import { listing } from "../data/view.js";
import { Computed } from "../vendor/signals-core.js";
import { entries, keptCells, roomOf } from "./entries.js";
import { PointList } from "./point-list.js";
import { cellFor, renamedRooms, roomListText } from "./room-names.js";
import { pointLists, roomList } from "./sources.js";
import { decisions } from "./work.js";

const USUAL_NAME = "points.csv";

/** The list that new rows join. A new one takes no name that a file of the folder has. */
const listForNewRows = new Computed(() => {
  const lists = pointLists.value ?? [];
  const existing = lists.find((list) => list.file === USUAL_NAME) ?? lists.at(0);
  if (existing) return existing;
  const taken = new Set(listing.value?.files.map((file) => file.name.toLowerCase()));
  let name = USUAL_NAME;
  for (let number = 2; taken.has(name); number += 1) name = `points-${number}.csv`;
  return new PointList(name);
});

/** Each file that the work changes, with a function that writes it. There are none until the lists have come. */
export const downloads = new Computed(() => {
  if (!roomList.value || !pointLists.value) return [];
  /** @type {Set<PointList>} */
  const changed = new Set();
  for (const entry of entries.value) {
    const decision = decisions.value.get(entry.key);
    if (decision && (entry.listed || !decision.isIgnored)) changed.add(entry.listed?.list ?? listForNewRows.value);
  }
  const files = [...changed].map((list) => ({
    name: list.file.replace(/^.*\//, ""),
    write: () => pointListText(list),
  }));
  if (renamedRooms.value.length > 0) files.unshift({ name: "rooms.csv", write: roomListText });
  return files;
});

/** @param {PointList} original */
function pointListText(original) {
  const list = new PointList(original.file, original.text);
  const isPlaced = (/** @type {Entry} */ entry) => decisions.value.get(entry.key)?.isIgnored === false;
  const unlisted = original === listForNewRows.value ? entries.value.filter((entry) => !entry.listed) : [];
  // Once a topic has a row, the daemon no longer tells of its other values. As drafts, they stay in sight.
  const boundTopics = new Set(unlisted.filter(isPlaced).map((entry) => entry.cells.topic));
  const leftOver = unlisted.filter((entry) => boundTopics.has(entry.cells.topic) && !decisions.value.has(entry.key));
  const isDraft = leftOver.length > 0 || list.columns.includes("confidence");
  const reviewed = isDraft ? { confidence: "high", reason: "", candidates: "" } : null;

  for (const entry of entries.value) {
    if (entry.listed?.list !== original || !decisions.value.has(entry.key)) continue;
    if (isPlaced(entry)) list.change(entry.listed.index, { ...decidedCells(entry), ...reviewed });
    else list.commentOut(entry.listed.index);
  }
  for (const entry of unlisted.filter(isPlaced)) {
    list.add({ ...decisions.value.get(entry.key)?.cells, ...decidedCells(entry), ...reviewed });
  }
  for (const { cells } of leftOver) list.add({ ...keptCells(cells), room: "", confidence: "low" });
  return list.toText();
}

/**
 * The cells that the form can change.
 * @param {Entry} entry
 */
function decidedCells(entry) {
  const { room: named = "", quantity = "", unit = "", states = "" } = decisions.value.get(entry.key)?.cells ?? {};
  const room = roomOf(entry);
  return { room: room ? cellFor(room) : named, quantity, unit, states };
}
