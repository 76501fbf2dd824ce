// The tabs beside the picture. The code of a panel that most visits never open is fetched when it is opened.

/** @import { Child } from "../base/dom.js" */
/** @import { Signal } from "../vendor/signals-core.js" */
import { button, h, region } from "../base/dom.js";
import { effect, onChange, unset } from "../base/effects.js";
import { number } from "../base/format.js";
import { raised } from "../data/alerts.js";
import { building } from "../data/daemon.js";
import { choice, PLANT, room, storey } from "../data/view.js";
import { Computed, untracked } from "../vendor/signals-core.js";
import { overview } from "./overview.js";
import { roomPanel } from "./room.js";
import { concerns, isFailing } from "./services.js";

/** @typedef {() => Promise<() => Child[]>} Loader Fetches the function that builds a panel. */

/** @type {{name: string, label: string, load?: Loader, badge?: () => Child}[]} */
const TABS = [
  { name: "", label: "Rooms" },
  { name: "alerts", label: "Alerts", load: async () => (await import("./alerts.js")).alertsPanel, badge: alertsBadge },
  {
    name: "commission",
    label: "Commission",
    load: async () => (await import("../commission/panel.js")).commissionPanel,
  },
  { name: "query", label: "Query", load: async () => (await import("./query.js")).queryPanel },
  { name: "health", label: "Health", load: async () => (await import("./health.js")).healthPanel, badge: healthBadge },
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
    const panel = h("div", { ...attributes, hidden: () => open.value !== tab });
    if (tab.load) fillOnDemand(panel, tab.load, () => open.value === tab);
    else panel.append(roomsPanel());
    return panel;
  });
  return h("aside", {}, h("div", { role: "tablist", "aria-label": "Panels", onkeydown }, ...tabs), ...panels);
}

/**
 * Builds an element's children once, when they are first wanted.
 * @param {HTMLElement} element
 * @param {Loader} load
 * @param {() => boolean} isWanted
 */
function fillOnDemand(element, load, isWanted = () => true) {
  /** @type {Signal<(() => Child[]) | null>} */
  const build = unset();
  const failure = () => [h("p", { class: "error" }, "This panel could not be fetched. Load the page again.")];
  let isAsked = false;
  effect(() => {
    if (isAsked || !isWanted()) return;
    isAsked = true;
    load().then(
      (builder) => (build.value = builder),
      () => (build.value = failure),
    );
  });
  return region(element, () => (build.value ? untracked(build.value) : []));
}

function alertsBadge() {
  const isCritical = () => raised.value.some((alert) => alert.severity === "critical");
  const attributes = { class: () => `badge ${isCritical() ? "bad" : "warn"}`, hidden: () => raised.value.length === 0 };
  return h("span", attributes, () => number(raised.value.length, 0));
}

function healthBadge() {
  const attributes = { class: () => `badge ${isFailing.value ? "bad" : "warn"}`, hidden: () => concerns.value === 0 };
  return h("span", attributes, () => number(concerns.value, 0));
}

/** @param {string} thing */
async function loadThingPanel(thing) {
  if (thing === PLANT) return (await import("./plant.js")).plantPanel;
  const { thingPanel } = await import("./thing.js");
  return () => thingPanel(thing);
}

function roomsPanel() {
  // Other tabs mark rooms too, and a hidden panel would fetch the history of each.
  const isOpen = new Computed(() => open.value === TABS[0]);
  const element = region(h("div", { tabindex: -1 }), () => {
    if (!isOpen.value) return [];
    const thing = choice.thing.value;
    if (building.value && thing) return [fillOnDemand(h("div"), () => loadThingPanel(thing))];
    if (building.value && room.value) return roomPanel(room.value, building.value);
    return storey.value ? overview(storey.value) : [h("p", { class: "quiet" }, "There are no rooms yet.")];
  });
  const startAtTop = () => {
    element.parentElement?.scrollTo(0, 0);
    // The button that was pressed is gone, and the keyboard would start again at the top of the page.
    if (isOpen.value && document.activeElement === document.body) element.focus({ preventScroll: true });
  };
  onChange(choice.room, startAtTop);
  onChange(choice.thing, startAtTop);
  return element;
}
