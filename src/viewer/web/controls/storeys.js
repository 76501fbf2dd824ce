// The choice of storey, and in 3D how far they are pulled apart.

/** @import { Storey } from "../shapes/building.js" */
import { button, h, region } from "../base/dom.js";
import { onChange } from "../base/effects.js";
import { raisedByRoom } from "../data/alerts.js";
import { building } from "../data/daemon.js";
import { choice, hidden, is3d, lit, mode, spread, storey } from "../data/view.js";
import { Computed } from "../vendor/signals-core.js";

export function storeyBar() {
  const isWhole = () => is3d.value && !choice.cut.value;
  const chips = region(h("div", { class: "card chips", role: "group", "aria-label": "Storey" }), () => [
    is3d.value && button({ "aria-pressed": isWhole, onclick: () => (choice.cut.value = "") }, "All"),
    ...(building.value?.storeys ?? []).map((it) => chip(it, () => it === storey.value && !isWhole())),
  ]);
  onChange(storey, () => {
    const pressed = chips.querySelector("[aria-pressed=true]");
    if (pressed instanceof HTMLElement) chips.scrollLeft = pressed.offsetLeft - chips.clientWidth / 3;
  });
  const slider = h("input", {
    type: "range",
    "aria-label": "Pull the storeys apart",
    value: () => spread.value,
    oninput: ({ target }) => (choice.spread.value = target.value),
  });
  const canSpread = () => is3d.value && (building.value?.storeys.length ?? 0) > 1;
  return h(
    "div",
    { class: "storeys" },
    chips,
    h("label", { class: "card spread", hidden: () => !canSpread() }, h("span", {}, "Spread"), slider),
  );
}

/**
 * @param {Storey} target
 * @param {() => boolean} isChosen
 */
function chip(target, isChosen) {
  const found = target.rooms.filter((room) => lit.value.has(room)).length;
  const onclick = () => {
    choice.storey.value = target.id;
    if (is3d.value) choice.cut.value = "above";
  };
  const badge = found > 0 && h("span", { class: "badge", title: "Rooms in the query's result" }, String(found));
  const alerted = new Computed(() => {
    const isShown = !mode.value && !hidden.value.has("alerts");
    return isShown ? target.rooms.filter((room) => raisedByRoom.value.has(room)).length : 0;
  });
  const alertBadge = { class: "badge warn", title: "Rooms with an alert", hidden: () => alerted.value === 0 };
  return button(
    { "aria-pressed": isChosen, onclick },
    target.name,
    badge,
    h("span", alertBadge, () => String(alerted.value)),
  );
}
