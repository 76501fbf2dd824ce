// Finds a room by its number, its name or its id.

/** @import { Room } from "../shapes/building.js" */
import { h, region } from "../base/dom.js";
import { withoutAccents } from "../base/format.js";
import { icon } from "../base/icons.js";
import { building } from "../data/daemon.js";
import { visit } from "../data/view.js";
import { titleOf } from "../shapes/building.js";
import { Computed, Signal } from "../vendor/signals-core.js";

const MAX_MATCHES = 12;
/** Where a slash is something that the user types. */
const FIELDS = "textarea, input:not([type=range], [type=checkbox])";

const typed = new Signal("");
const active = new Signal(0);
const index = new Computed(() =>
  (building.value?.rooms ?? []).map((room) => ({ room, text: withoutAccents(titleOf(room)) })),
);
const isOpen = new Computed(() => typed.value.trim() !== "");

/** The very number first, then what begins with the text, then what holds all its words. */
const matches = new Computed(() => {
  if (!isOpen.value) return [];
  const exact = typed.value.trim();
  const wanted = withoutAccents(exact);
  const parts = wanted.split(/\s+/);
  const found = index.value.filter(({ room, text }) => room.id === exact || parts.every((part) => text.includes(part)));
  const rank = (/** @type {string} */ text) =>
    Number(`${text} `.startsWith(`${wanted} `)) + Number(text.startsWith(wanted));
  return found
    .sort((a, b) => rank(b.text) - rank(a.text))
    .slice(0, MAX_MATCHES)
    .map(({ room }) => room);
});

export function search() {
  const input = h("input", {
    type: "search",
    role: "combobox",
    placeholder: "Find a room",
    autocomplete: "off",
    "aria-label": "Find a room",
    "aria-controls": "matches",
    "aria-expanded": () => isOpen.value,
    "aria-activedescendant": () => (matches.value.length > 0 ? `match-${active.value}` : null),
    value: () => typed.value,
    oninput: ({ target }) => {
      typed.value = target.value;
      active.value = 0;
    },
    onblur: () => (typed.value = ""),
    onkeydown: press,
  });
  addEventListener("keydown", (event) => {
    if (event.key !== "/" || document.activeElement?.matches(FIELDS)) return;
    event.preventDefault();
    input.focus();
  });
  const list = h("ul", {
    id: "matches",
    class: "card",
    role: "listbox",
    "aria-label": "Matching rooms",
    hidden: () => !isOpen.value,
    // The field keeps the focus, or the list would close before the click.
    onmousedown: (event) => event.preventDefault(),
  });
  region(list, () =>
    matches.value.length > 0 ? matches.value.map(option) : [h("li", { class: "quiet" }, "No room matches")],
  );
  return h("div", { class: "search" }, icon("search"), input, h("kbd", { "aria-hidden": true }, "/"), list);
}

/**
 * @param {Room} room
 * @param {number} place
 */
function option(room, place) {
  return h(
    "li",
    {
      id: `match-${place}`,
      role: "option",
      "aria-selected": () => active.value === place,
      onclick: () => choose(room),
    },
    h("span", { class: "grow" }, h("strong", {}, room.number), ` ${room.name}`),
    h("span", { class: "quiet" }, room.storey?.name),
  );
}

/** @param {KeyboardEvent} event */
function press(event) {
  const { length } = matches.value;
  if (event.key === "Escape" && isOpen.value) typed.value = "";
  else if (length === 0) return;
  else if (event.key === "ArrowDown") active.value = (active.value + 1) % length;
  else if (event.key === "ArrowUp") active.value = (active.value + length - 1) % length;
  else if (event.key === "Enter") choose(matches.value[active.value % length]);
  else return;
  event.preventDefault();
  event.stopPropagation();
}

/** @param {Room} room */
function choose(room) {
  typed.value = "";
  visit(room);
}
