// How the picture is coloured in each step, and what a click on a room does there.

/** @import { Look, Mode } from "../data/view.js" */
/** @import { Room } from "../shapes/building.js" */
/** @import { Verdict } from "./coverage.js" */
import { count } from "../base/format.js";
import { groupBy } from "../base/lists.js";
import { pointsByRoom } from "../data/measure.js";
import { choice } from "../data/view.js";
import { findings } from "./coverage.js";
import { entriesByState, roomOf } from "./entries.js";
import { captionOf, needsNumber } from "./room-names.js";
import { roomList } from "./sources.js";
import { picked } from "./topic-choice.js";
import { place } from "./topic-form.js";
import { captions } from "./work.js";

const IN_SERVICE = "#bcdcf0";
const NOT_SAVED = "#cfc4fb";

/** @type {Record<Verdict, Look>} */
const VERDICTS = {
  good: { label: "In order", colour: IN_SERVICE, state: "fresh" },
  wrong: { label: "Wrong value", colour: "#e5763f", state: "fresh" },
  stale: { label: "Stale sensor", colour: "#f3e2b3", state: "stale" },
  none: { label: "No sensor", colour: null, state: "missing" },
};
/** @type {Record<string, Look>} */
const LOOKS = {
  numbered: { label: "Numbered", colour: IN_SERVICE, state: "fresh" },
  unnumbered: { label: "No number", colour: null, state: "missing" },
  bound: { label: "Has points", colour: IN_SERVICE, state: "fresh" },
  unsaved: { label: "Not saved", colour: NOT_SAVED, state: "fresh" },
};

/** @param {Room | null} room */
function mark(room) {
  choice.room.value = room?.id ?? "";
}

/**
 * The picture follows a mode's changes by its identity, so each reads here all that its functions will read.
 * @returns {Mode}
 */
export function roomsMode() {
  const typed = captions.value;
  void roomList.value;
  return {
    title: "Room numbers",
    prompt: "Click a room to give it its number and name.",
    looks: [LOOKS.numbered, LOOKS.unsaved, LOOKS.unnumbered],
    lookOf: (room) => {
      if (typed.has(room.id)) return LOOKS.unsaved;
      return needsNumber(room) ? LOOKS.unnumbered : LOOKS.numbered;
    },
    textOf: () => "",
    captionOf,
    click: mark,
  };
}

/** @returns {Mode} */
export function topicsMode() {
  const placed = groupBy(entriesByState.value.get("done") ?? [], (entry) => [roomOf(entry)]);
  const bound = pointsByRoom.value;
  const topic = picked.value?.cells.topic;
  return {
    title: "Points",
    prompt: topic ? `Click the room of ${topic}` : "Pick a topic in the list.",
    looks: [LOOKS.bound, LOOKS.unsaved, VERDICTS.none],
    lookOf: (room) => {
      if (placed.has(room)) return LOOKS.unsaved;
      return bound.has(room) ? LOOKS.bound : VERDICTS.none;
    },
    textOf: (room) => {
      const added = placed.get(room)?.length;
      const present = bound.get(room)?.length;
      if (added) return `${added} new`;
      return present ? count(present, "point") : "";
    },
    captionOf,
    click: (room) => {
      if (room && picked.value) place(room);
      else mark(room);
    },
  };
}

/** @returns {Mode} */
export function coverageMode() {
  const verdicts = new Map(findings.value.map(({ room, verdict }) => [room, verdict]));
  const lookOf = (/** @type {Room} */ room) => VERDICTS[verdicts.get(room) ?? "none"];
  return {
    title: "Coverage",
    prompt: "The rooms are coloured by the state of their sensors.",
    looks: Object.values(VERDICTS),
    lookOf,
    // Orange alone must not be what tells it.
    textOf: (room) => (lookOf(room) === VERDICTS.wrong ? "Wrong" : ""),
    captionOf,
    click: mark,
  };
}
