// The room, quantity and unit of the topic that is picked.

/** @import { Room } from "../shapes/building.js" */
/** @import { Entry } from "./entries.js" */
import { button, h, region } from "../base/dom.js";
import { sentence, withoutAccents } from "../base/format.js";
import { building } from "../data/daemon.js";
import { Computed, Signal, untracked } from "../vendor/signals-core.js";
import { cellsOf, decisionOn, otherPlaceIn, roomOf } from "./entries.js";
import { QUANTITY_WORDS } from "./quantity-words.js";
import { captionOf, roomsCalled } from "./room-names.js";
import { MAX_LETTERS } from "./rooms-step.js";
import { decide, picked } from "./topic-choice.js";
import { decisions } from "./work.js";

const MAX_SUGGESTIONS = 12;
/** The unit is a choice and not a text, since the daemon skips a row whose unit does not fit its quantity. */
const TEMPERATURE_UNITS = ["°C", "°F", "K"];
const TEMPERATURE = /^((outdoor_)?temperature|setpoint|dewpoint)$|_Temperature_(Sensor|Setpoint)$/;

/** What the fields hold. */
const fields = { room: new Signal(""), quantity: new Signal(""), unit: new Signal(""), states: new Signal("") };
const complaint = new Signal("");

/** As text, so that what the user has typed stays while the topics are fetched again. */
const subject = new Computed(() => {
  const entry = picked.value;
  if (!entry) return "";
  const { room, quantity, unit, states } = cellsOf(entry);
  return JSON.stringify([entry.key, room, quantity, unit, states, roomOf(entry)?.id]);
});

/**
 * Puts the picked topic into a room, with the quantity and unit that the form has.
 * @param {Room | undefined} room
 */
export function place(room) {
  const entry = picked.value;
  if (!entry) return;
  const quantity = fields.quantity.value.trim();
  if (!quantity) {
    if (room) fields.room.value = textFor(room);
    complaint.value = "Say what it measures, such as temperature.";
    document.getElementById("topic-quantity")?.focus();
    return;
  }
  const changes = { room: room?.id ?? "", quantity, unit: fields.unit.value, states: fields.states.value.trim() };
  decide(entry, decisionOn(entry, room, changes));
}

export function focusRoomField() {
  const field = document.getElementById("topic-room");
  if (!(field instanceof HTMLInputElement)) return;
  field.focus();
  field.select();
}

/** @param {(event: KeyboardEvent) => void} onEscape */
export function topicForm(onEscape) {
  const element = h("div", { class: "editor", onkeydown: (event) => event.key === "Escape" && onEscape(event) });
  return region(element, () => {
    const hadFocus = element.contains(document.activeElement);
    if (!subject.value) return [h("p", { class: "quiet" }, "Pick a topic, and then click its room on the plan.")];
    if (hadFocus) queueMicrotask(focusRoomField);
    return [untracked(() => picked.value && form(picked.value))];
  });
}

/** @param {Room} room */
function textFor(room) {
  const { number } = captionOf(room);
  return roomsCalled(number).length === 1 ? number : room.id;
}

/** @param {Entry} entry */
function form(entry) {
  const cells = cellsOf(entry);
  const room = roomOf(entry);
  fields.room.value = room ? textFor(room) : "";
  fields.quantity.value = cells.quantity ?? "";
  fields.unit.value = cells.unit ?? "";
  fields.states.value = cells.states ?? "";
  complaint.value = "";

  const quantityField = textField("quantity", { list: "quantity-words" });
  // The unit and the states were those of the other quantity.
  quantityField.addEventListener("input", () => (fields.unit.value = fields.states.value = ""));
  const { reason, candidates } = entry.cells;
  const why = [entry.point?.unbound ?? reason, candidates && `it may be ${candidates}`].filter(Boolean).join("; ");
  const ignore = () => decide(entry, { ...decisionOn(entry, undefined), isIgnored: true });
  return h(
    "form",
    { "aria-label": "Topic", onsubmit: (event) => submit(event, entry) },
    h("strong", {}, cells.topic, cells.path && ` ${cells.path}`),
    why && h("p", { class: "quiet" }, `${sentence(why)}.`),
    h(
      "div",
      { class: "fields" },
      h(
        "label",
        { class: "field" },
        "Room",
        textField("room", { list: "room-numbers", placeholder: otherPlaceIn(cells) }),
      ),
      h("label", { class: "field wide" }, "Quantity", quantityField),
      h(
        "div",
        { class: "field" },
        h("label", { for: "topic-unit" }, "Unit"),
        unitMenu(cells.unit ?? "", cells.quantity),
      ),
    ),
    cells.states && h("label", { class: "field" }, "States", textField("states", {})),
    region(h("datalist", { id: "room-numbers" }), roomSuggestions),
    h("datalist", { id: "quantity-words" }, ...QUANTITY_WORDS.map((word) => h("option", { value: word }))),
    h("p", { class: "error", role: "alert", hidden: () => !complaint.value }, () => complaint.value),
    h(
      "div",
      { class: "buttons" },
      h("button", { class: "primary" }, "Accept"),
      button({ class: "small", onclick: ignore }, "Ignore"),
      decisions.value.has(entry.key) && button({ class: "small", onclick: () => decide(entry, null) }, "Undo"),
    ),
  );
}

/**
 * @param {SubmitEvent} event
 * @param {Entry} entry
 */
function submit(event, entry) {
  event.preventDefault();
  const text = fields.room.value.trim();
  const rooms = roomsCalled(text);
  if (rooms.length === 1) place(rooms[0]);
  else if (!text && otherPlaceIn(cellsOf(entry))) place(undefined);
  else if (!text) complaint.value = "Click its room on the plan, or type the room's number.";
  else if (rooms.length === 0) complaint.value = `No room is called ${text}.`;
  else complaint.value = `Several rooms are called ${text}. Click the right one on the plan.`;
}

/**
 * @param {keyof typeof fields} name
 * @param {Record<string, string>} attributes
 */
function textField(name, attributes) {
  return h("input", {
    ...attributes,
    id: `topic-${name}`,
    type: "text",
    autocomplete: "off",
    maxlength: MAX_LETTERS,
    value: () => fields[name].value,
    oninput: ({ target }) => (fields[name].value = target.value),
  });
}

/**
 * @param {string} givenUnit
 * @param {string | undefined} givenQuantity
 */
function unitMenu(givenUnit, givenQuantity) {
  const menu = h("select", { id: "topic-unit", onchange: ({ target }) => (fields.unit.value = target.value) });
  return region(menu, () => {
    const quantity = fields.quantity.value.trim();
    const units = new Set(["", ...(TEMPERATURE.test(quantity) ? TEMPERATURE_UNITS : [])]);
    if (quantity === (givenQuantity ?? "")) units.add(givenUnit);
    return [...units].map((unit) =>
      h("option", { value: unit, selected: unit === fields.unit.value }, unit || "Default"),
    );
  });
}

function roomSuggestions() {
  const typed = withoutAccents(fields.room.value.trim());
  const options = [];
  for (const room of building.value?.rooms ?? []) {
    const { number, name } = captionOf(room);
    if (withoutAccents(`${number} ${name}`).includes(typed)) options.push(h("option", { value: number }, name));
    if (options.length === MAX_SUGGESTIONS) break;
  }
  return options;
}
