// The tabs beside the picture.

/** @import { Child } from "../base/dom.js" */
import { button, h, region } from "../base/dom.js";
import { onChange } from "../base/effects.js";
import { number } from "../base/format.js";
import { building } from "../data/daemon.js";
import { choice, room, storey } from "../data/view.js";
import { Computed } from "../vendor/signals-core.js";
import { concerns, healthPanel, isFailing } from "./health.js";
import { overview } from "./overview.js";
import { queryPanel } from "./query.js";
import { roomPanel } from "./room.js";

/** @type {{name: string, label: string, content: () => Child[], badge?: () => Child}[]} */
const TABS = [
  { name: "", label: "Rooms", content: () => [roomsPanel()] },
  { name: "query", label: "Query", content: queryPanel },
  { name: "health", label: "Health", content: healthPanel, badge: healthBadge },
];
const open = new Computed(() => TABS.find((tab) => tab.name === choice.panel.value) ?? TABS[0]);

export function sidebar() {
  const tabs = TABS.map((tab) =>
    button(
      {
        id: `tab-${tab.label}`,
        role: "tab",
        "aria-controls": `panel-${tab.label}`,
        "aria-selected": () => open.value === tab,
        tabindex: () => (open.value === tab ? 0 : -1),
        onclick: () => (choice.panel.value = tab.name),
      },
      tab.label,
      tab.badge?.(),
    ),
  );
  /** @param {KeyboardEvent} event */
  const onkeydown = ({ key }) => {
    const step = Number(key === "ArrowRight") - Number(key === "ArrowLeft");
    const next = tabs.at((TABS.indexOf(open.value) + step) % tabs.length);
    if (step === 0 || !next) return;
    next.click();
    next.focus();
  };
  const panels = TABS.map((tab) => {
    const attributes = { id: `panel-${tab.label}`, role: "tabpanel", "aria-labelledby": `tab-${tab.label}` };
    return h("div", { ...attributes, hidden: () => open.value !== tab }, ...tab.content());
  });
  return h("aside", {}, h("div", { role: "tablist", "aria-label": "Panels", onkeydown }, ...tabs), ...panels);
}

function healthBadge() {
  const attributes = { class: () => `badge ${isFailing.value ? "bad" : "warn"}`, hidden: () => concerns.value === 0 };
  return h("span", attributes, () => number(concerns.value, 0));
}

function roomsPanel() {
  const element = region(h("div", { tabindex: -1 }), () => {
    if (room.value && building.value) return roomPanel(room.value, building.value);
    return storey.value ? overview(storey.value) : [h("p", { class: "quiet" }, "There are no rooms yet.")];
  });
  onChange(choice.room, () => {
    element.parentElement?.scrollTo(0, 0);
    // The button that was pressed is gone, and the keyboard would start again at the top of the page.
    if (document.activeElement === document.body) element.focus({ preventScroll: true });
  });
  return element;
}
