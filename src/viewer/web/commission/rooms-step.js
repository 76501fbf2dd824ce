// Gives the rooms that were found from walls their numbers and names.

/** @import { Room } from "../shapes/building.js" */
import { button, h, region } from "../base/dom.js";
import { count, number } from "../base/format.js";
import { sizeText } from "../base/units.js";
import { room as chosenRoom, select, show, storey } from "../data/view.js";
import { list, section } from "../panels/parts.js";
import { untracked } from "../vendor/signals-core.js";
import { captionOf, foundRooms, givenCaption, needsNumber, rename, roomsCalled } from "./room-names.js";
import { roomList } from "./sources.js";
import { captions } from "./work.js";

/** The daemon takes 512 bytes in a cell, and a letter has up to four. */
export const MAX_LETTERS = 128;

export function roomsStep() {
  if (foundRooms.value.length === 0) {
    const text = "The model has its own rooms, so there is nothing to number. Go on to Topics.";
    return [h("h2", {}, "All rooms are modelled"), h("p", { class: "hint" }, text)];
  }
  const summary = () => {
    const numbered = foundRooms.value.filter((room) => !needsNumber(room)).length;
    return `${number(numbered, 0)} of ${count(foundRooms.value.length, "found room")} numbered`;
  };
  return [
    h("h2", {}, summary),
    region(h("div", { class: "editor" }), () => {
      const room = chosenRoom.value;
      if (room?.record.origin === "found" && roomList.value) return [untracked(() => form(room))];
      const text = room ? "That room is modelled, and keeps the model's number." : "Click a room to number it.";
      return [h("p", { class: "quiet" }, text)];
    }),
    region(h("div"), () => {
      const rooms = foundRooms.value.filter((room) => room.storey === storey.value);
      return [rooms.length > 0 && section(storey.value?.name ?? "", rooms.length, list(rooms, row))];
    }),
  ];
}

/** @param {Room} room */
function form(room) {
  const given = givenCaption(room);
  const oninput = () => {
    rename(room, { number: numberField.value.trim(), name: nameField.value.trim() });
  };
  const field = { type: "text", autocomplete: "off", maxlength: MAX_LETTERS, oninput };
  const numberField = h("input", { ...field, value: given.number, placeholder: roomList.value?.rows.get(room)?.room });
  const nameField = h("input", { ...field, value: given.name });
  const isTaken = () => givenCaption(room).number !== "" && roomsCalled(givenCaption(room).number).length > 1;
  /** @param {SubmitEvent} event */
  const onsubmit = (event) => {
    event.preventDefault();
    const at = foundRooms.value.indexOf(room);
    const next = [...foundRooms.value.slice(at + 1), ...foundRooms.value.slice(0, at)].find(needsNumber);
    if (next) show(next);
    else select(null);
  };
  queueMicrotask(() => numberField.focus());
  return h(
    "form",
    { "aria-label": "Room", onsubmit },
    h(
      "div",
      { class: "fields" },
      h("label", { class: "field" }, "Number", numberField),
      h("label", { class: "field wide" }, "Name", nameField),
      h("button", { class: "primary" }, "Next"),
    ),
    h("p", { class: "error", role: "alert", hidden: () => !isTaken() }, "Another room has this number too."),
  );
}

/** @param {Room} room */
function row(room) {
  return button(
    { class: "row", "aria-pressed": () => chosenRoom.value === room, onclick: () => show(room) },
    h(
      "span",
      { class: "grow" },
      h("strong", { class: () => (needsNumber(room) ? "made-up" : null) }, () => captionOf(room).number),
      () => ` ${captionOf(room).name}`,
    ),
    h("span", { class: "tag", hidden: () => !captions.value.has(room.id) }, "not saved"),
    h("span", { class: "value quiet" }, () => sizeText(room.record.net_area, "m²", 1)),
  );
}
