// Gives the topics that are heard their rooms.

/** @import { State } from "./entries.js" */
import { button, h, region } from "../base/dom.js";
import { count, number } from "../base/format.js";
import { Computed } from "../vendor/signals-core.js";
import { decisionOn, entries, entriesByState, roomOf, sureEntries } from "./entries.js";
import { foundRooms, needsNumber, renamedRooms } from "./room-names.js";
import { heard } from "./sources.js";
import { filter, movePick, pick, picked, searched, shown } from "./topic-choice.js";
import { focusRoomField, topicForm } from "./topic-form.js";
import { activeOption, moveByKey, topicList } from "./topic-list.js";
import { setDecisions } from "./work.js";

/** @type {[State, string][]} */
const FILTERS = [
  ["todo", "To do"],
  ["done", "Done"],
  ["saved", "Saved"],
];

const hasEntries = new Computed(() => entries.value.length > 0);
const isWatching = new Computed(() => heard.value?.watching ?? null);

export function topicsStep() {
  if (!hasEntries.value) return isWatching.value === null ? [h("div", { class: "spinner" })] : nothingHeard();
  const search = h("input", {
    type: "search",
    role: "combobox",
    placeholder: "Search topics",
    autocomplete: "off",
    "aria-label": "Search topics",
    "aria-controls": "topics",
    "aria-expanded": () => shown.value.length > 0,
    "aria-activedescendant": activeOption,
    value: () => searched.value,
    oninput: ({ target }) => (searched.value = target.value),
    onkeydown,
  });
  const backToSearch = () => {
    pick(undefined);
    search.focus();
  };
  const acceptSure = {
    class: "primary",
    hidden: () => sureEntries.value.length === 0,
    onclick: () => {
      setDecisions(sureEntries.value.map((entry) => [entry.key, decisionOn(entry, roomOf(entry))]));
      search.focus({ preventScroll: true });
    },
  };
  return [
    h("p", { class: "note", hidden: () => !advice() }, advice),
    h(
      "div",
      { class: "buttons" },
      search,
      button(acceptSure, () => `Accept ${count(sureEntries.value.length, "sure topic")}`),
    ),
    h("div", { class: "chips", role: "group", "aria-label": "Filter" }, ...FILTERS.map((it) => filterButton(...it))),
    topicList(onkeydown),
    region(h("div", { class: "topics", role: "status", hidden: () => shown.value.length > 0 }), () => [
      h("p", { class: "quiet" }, emptyText()),
    ]),
    topicForm(backToSearch),
  ];
}

/** @param {KeyboardEvent} event */
function onkeydown(event) {
  if (moveByKey(event)) return;
  if (event.key === "Escape") pick(undefined);
  if (event.key !== "Enter") return;
  // Else this same Enter would submit the form.
  event.preventDefault();
  if (!picked.value) movePick(1);
  // The form is built in a microtask that was queued just now.
  queueMicrotask(focusRoomField);
}

/**
 * @param {State} state
 * @param {string} label
 */
function filterButton(state, label) {
  const onclick = () => {
    filter.value = state;
    pick(undefined);
  };
  const amount = () => number(entriesByState.value.get(state)?.length ?? 0, 0);
  return button({ "aria-pressed": () => filter.value === state, onclick }, () => `${label} ${amount()}`);
}

function advice() {
  const leftOut = heard.value?.left_out ?? 0;
  if (renamedRooms.value.length > 0) return "Save rooms.csv first. Topics are then matched to the new room numbers.";
  if (foundRooms.value.length > 0 && foundRooms.value.every(needsNumber)) {
    return "Number the rooms first. Topics are then matched to them by name.";
  }
  return leftOut > 0 ? "More topics are heard than the daemon lists. They show once these are saved." : "";
}

function emptyText() {
  if (searched.value.trim()) return "No topic matches.";
  if (filter.value === "done") return "Topics that you place or ignore are listed here until you save them.";
  if (filter.value === "saved") return "No point list in the model folder has a bound row yet.";
  return "Nothing is left to do here. Save your work, and go on to Coverage.";
}

function nothingHeard() {
  if (isWatching.value) {
    const text = "No unbound topic has been heard. Each shows here when the gateway first publishes it.";
    return [h("h2", {}, "Waiting for topics"), h("p", { class: "hint" }, text)];
  }
  return [
    h("h2", {}, "No topics are watched"),
    h(
      "div",
      { class: "hint" },
      "Name your gateway's topics in the configuration file, and start the daemon with it.",
      h("pre", {}, '[sensors]\nwatch = ["bms/#"]'),
    ),
  ];
}
