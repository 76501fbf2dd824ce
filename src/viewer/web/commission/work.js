// What the user has decided and not yet saved in the model folder. The browser keeps it, for each building.

import { onChange } from "../base/effects.js";
import { recall, remember } from "../base/storage.js";
import { buildingName } from "../data/view.js";
import { Signal } from "../vendor/signals-core.js";

/** @typedef {{number: string, name: string}} Caption */
/** @typedef {Record<string, string>} Cells The texts of a point list's row, by column. */
/**
 * @typedef {object} Decision What is to become of one value of one topic.
 * @property {Cells} cells The whole row, since a daemon that restarts forgets the topics that it has heard.
 * @property {string | null} roomId It counts before the cell `room`, since the room's number may still change.
 * @property {boolean} isIgnored
 * @property {boolean} wasListed Whether a point list had the row.
 */

const FORMAT = 1;
/** Twice the rows that the daemon drafts. Past it, the oldest decisions go. */
const MAX_DECISIONS = 40_000;

/** By the id of the room. */
export const captions = new Signal(/** @type {Map<string, Caption>} */ (new Map()));
/** By the key of the entry. */
export const decisions = new Signal(/** @type {Map<string, Decision>} */ (new Map()));
/** False if the browser has refused to keep the work. */
export const isKept = new Signal(true);

const storageKey = () => `commission:${buildingName.peek()}`;

export function startWork() {
  restore();
  onChange(buildingName, restore);
  // Another tab has changed it.
  addEventListener("storage", ({ key }) => {
    if (key?.endsWith(storageKey())) restore();
  });
}

/** @param {[string, Caption | null][]} changes Null takes one back. */
export function setCaptions(changes) {
  captions.value = changed(captions.peek(), changes);
  store();
}

/** @param {[string, Decision | null][]} changes Null takes one back. */
export function setDecisions(changes) {
  decisions.value = new Map([...changed(decisions.peek(), changes)].slice(-MAX_DECISIONS));
  store();
}

export function discardWork() {
  captions.value = new Map();
  decisions.value = new Map();
  store();
}

/**
 * @template Item
 * @param {Map<string, Item>} before
 * @param {[string, Item | null][]} changes
 */
function changed(before, changes) {
  const after = new Map(before);
  for (const [key, item] of changes) {
    if (item) after.set(key, item);
    else after.delete(key);
  }
  return after;
}

function store() {
  const work = { format: FORMAT, captions: [...captions.peek()], decisions: [...decisions.peek()] };
  const isEmpty = work.captions.length + work.decisions.length === 0;
  isKept.value = remember(storageKey(), isEmpty ? null : JSON.stringify(work), "device") || isEmpty;
}

function restore() {
  captions.value = new Map();
  decisions.value = new Map();
  try {
    const work = JSON.parse(recall(storageKey()) ?? "null");
    if (work?.format !== FORMAT) return;
    captions.value = new Map(work.captions);
    decisions.value = new Map(work.decisions);
  } catch {
    // What cannot be read is no reason to refuse new work.
  }
}
