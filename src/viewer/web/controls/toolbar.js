// What the rooms are coloured by, plan or 3D, and the layers.

import { button, h, region } from "../base/dom.js";
import { words } from "../base/format.js";
import { icon } from "../base/icons.js";
import { quantities, quantity } from "../data/measure.js";
import { labelOf } from "../data/quantities.js";
import { choice, hidden, is3d } from "../data/view.js";

const LAYERS = ["labels", "doors", "windows", "devices"];
const PLAN_ONLY = ["labels", "devices"];

export function toolbar() {
  const chips = region(h("div", { class: "chips", role: "group", "aria-label": "Colour by" }), () => {
    if (quantities.value.length === 0) return [h("span", { class: "quiet" }, "No readings yet")];
    return quantities.value.map((name) =>
      button(
        { "aria-pressed": () => name === quantity.value, onclick: () => (choice.quantity.value = name) },
        labelOf(name),
      ),
    );
  });
  const views = h(
    "div",
    { class: "segments", role: "group", "aria-label": "View" },
    button({ "aria-pressed": () => !is3d.value, onclick: () => (choice.view.value = "") }, icon("plan"), "Plan"),
    button({ "aria-pressed": () => is3d.value, onclick: () => (choice.view.value = "3d") }, icon("cube"), "3D"),
  );
  return h("div", { class: "toolbar" }, chips, views, layerMenu());
}

function layerMenu() {
  const menu = h(
    "details",
    { class: "menu" },
    h("summary", { class: "tool", title: "Layers", "aria-label": "Layers" }, icon("layers")),
    h("div", { class: "card" }, ...LAYERS.map(layerSwitch)),
  );
  addEventListener("pointerdown", ({ target }) => (menu.open &&= target instanceof Node && menu.contains(target)));
  menu.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    event.stopPropagation();
    menu.open = false;
    menu.querySelector("summary")?.focus();
  });
  return menu;
}

/** @param {string} layer */
function layerSwitch(layer) {
  const onchange = () => {
    choice.hide.value = LAYERS.filter((it) => hidden.value.has(it) !== (it === layer)).join();
  };
  const disabled = () => is3d.value && PLAN_ONLY.includes(layer);
  return h(
    "label",
    {},
    h("input", { type: "checkbox", checked: () => !hidden.value.has(layer), disabled, onchange }),
    words(layer),
  );
}
