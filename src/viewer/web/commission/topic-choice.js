// Which topics are listed, which of them is picked, and what is decided of it.

/** @import { Room } from "../shapes/building.js" */
/** @import { Entry, State } from "./entries.js" */
/** @import { Decision } from "./work.js" */
import { withoutAccents } from "../base/format.js";
import { choice, show } from "../data/view.js";
import { Computed, Signal } from "../vendor/signals-core.js";
import { cellsOf, entriesByState, roomOf } from "./entries.js";
import { captionText } from "./room-names.js";
import { setDecisions } from "./work.js";

export const filter = new Signal(/** @type {State} */ ("todo"));
export const searched = new Signal("");
const pickedKey = new Signal("");

/** Worked out at the first search, and not again for each letter. */
const searchable = new Computed(() =>
  (entriesByState.value.get(filter.value) ?? []).map((entry) => {
    const { topic, path, name, quantity, equipment } = cellsOf(entry);
    const room = roomOf(entry);
    return {
      entry,
      text: withoutAccents([topic, path, name, quantity, equipment, room && captionText(room)].join(" ")),
    };
  }),
);

export const shown = new Computed(() => {
  const words = withoutAccents(searched.value).split(/\s+/).filter(Boolean);
  if (words.length === 0) return entriesByState.value.get(filter.value) ?? [];
  return searchable.value.filter(({ text }) => words.every((word) => text.includes(word))).map(({ entry }) => entry);
});

/** Its place in `shown`, or -1. */
export const pickedIndex = new Computed(() => shown.value.findIndex((entry) => entry.key === pickedKey.value));
/** @type {Computed<Entry | undefined>} */
export const picked = new Computed(() => shown.value[pickedIndex.value]);

/**
 * Its room, if it has one, is marked on the plan.
 * @param {Entry | undefined} entry
 */
export function pick(entry) {
  pickedKey.value = entry?.key ?? "";
  /** @type {Room | undefined} */
  const room = entry && roomOf(entry);
  if (room) show(room);
  else choice.room.value = "";
}

/** @param {number} steps */
export function movePick(steps) {
  const last = shown.value.length - 1;
  pick(shown.value[Math.max(Math.min(pickedIndex.value + steps, last), 0)]);
}

/**
 * Work on what is left to do goes on with the next topic. Elsewhere a second click must not move a row that is right.
 * @param {Entry} entry
 * @param {Decision | null} decision Null takes it back.
 */
export function decide(entry, decision) {
  const next = shown.value[pickedIndex.value + 1] ?? shown.value[pickedIndex.value - 1];
  setDecisions([[entry.key, decision]]);
  pick(filter.value === "todo" ? next : undefined);
}
