// What the rooms are coloured by, plan or 3D, the layers and the units.

import { button, h, region } from "../base/dom.js";
import { words } from "../base/format.js";
import { icon } from "../base/icons.js";
import { isImperial, switchUnits } from "../base/units.js";
import { quantities, quantity } from "../data/measure.js";
import { labelOf } from "../data/quantities.js";
import { choice, hidden, is3d, mode } from "../data/view.js";

const LAYERS = ["labels", "doors", "windows", "devices", "alerts"];
const PLAN_ONLY = ["labels", "devices", "alerts"];

export function toolbar() {
  const chips = region(
    h("div", { class: "chips", role: "group", "aria-label": "Colour by", hidden: () => mode.value !== null }),
    () => {
      if (quantities.value.length === 0) return [h("span", { class: "quiet" }, "No readings yet")];
      return quantities.value.map((name) =>
        button(
          { "aria-pressed": () => name === quantity.value, onclick: () => (choice.quantity.value = name) },
          labelOf(name),
        ),
      );
    },
  );
  const views = h(
    "div",
    { class: "segments", role: "group", "aria-label": "View" },
    button({ "aria-pressed": () => !is3d.value, onclick: () => (choice.view.value = "") }, icon("plan"), "Plan"),
    button({ "aria-pressed": () => is3d.value, onclick: () => (choice.view.value = "3d") }, icon("cube"), "3D"),
  );
  const prompt = h("p", { class: "prompt grow", hidden: () => !mode.value }, () => mode.value?.prompt ?? "");
  return h("div", { class: "toolbar" }, chips, prompt, views, layerMenu());
}

function layerMenu() {
  const units = h("input", { type: "checkbox", checked: () => isImperial.value, onchange: switchUnits });
  const menu = h(
    "details",
    { class: "menu" },
    h("summary", { class: "tool", title: "Layers and units", "aria-label": "Layers and units" }, icon("layers")),
    h("div", { class: "card" }, ...LAYERS.map(layerSwitch), h("label", { class: "units" }, units, "°F and feet")),
  );
  addEventListener("pointerdown", ({ target }) => {
    if (target instanceof Node && !menu.contains(target)) menu.open = false;
  });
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
