// The alerts. The one that is opened shows its room on the plan, and its values and chart below it.

/** @import { Alert, Point } from "../data/replies.js" */
import { button, h, region } from "../base/dom.js";
import { ago, dateAndTime, words } from "../base/format.js";
import { cleared, pending, pointsOfAlert, raised, roomsOfAlert } from "../data/alerts.js";
import { building, now, status } from "../data/daemon.js";
import { idIn, pointCalled } from "../data/iris.js";
import { pointsByRoom, pointTitle } from "../data/measure.js";
import { quantityOrder } from "../data/quantities.js";
import { show, visit } from "../data/view.js";
import { titleOf } from "../shapes/building.js";
import { Signal } from "../vendor/signals-core.js";
import { historyOf } from "./history.js";
import { list, section } from "./parts.js";
import { includeInPeriod } from "./period.js";

/** The quantities that a word in the name of a rule or a variable speaks of, besides the one that it may name. */
const QUANTITIES_OF_WORDS = new Map([
  ["celsius", ["temperature"]],
  ["heating", ["temperature", "valve"]],
  ["cooling", ["temperature", "valve"]],
  ["conditioned", ["temperature", "valve"]],
  ["window", ["contact"]],
  ["occupied", ["occupancy"]],
  ["empty", ["occupancy"]],
  ["ppm", ["co2"]],
]);

/** The key of the alert that is open. */
const opened = new Signal("");

/** The same row has the same id each time that it is raised. */
const keyOf = (/** @type {Alert} */ alert) => `${alert.rule} ${alert.id} ${alert.since}`;

export function alertsPanel() {
  /** @type {(title: string, alerts: Signal<Alert[]>) => HTMLElement} */
  const group = (title, alerts) =>
    region(h("div"), () => [alerts.value.length > 0 && section(title, alerts.value.length, list(alerts.value, row))]);
  const allWell = h(
    "div",
    { hidden: () => raised.value.length > 0 },
    h("h2", {}, "No alert is raised"),
    h(
      "div",
      { class: "hint" },
      "Alerts come from rules. A rule is a query in a .rq file in the building's folder, with a line such as this:",
      h("pre", {}, "# roomtwin: alert=warning for=15m"),
      h("p", { class: "hint" }, "roomtwin comes with rules that you can copy. The model folder is:"),
      h("pre", {}, () => status.value?.models.folder ?? ""),
    ),
  );
  return [
    h("h2", { class: "unseen" }, "Alerts"),
    allWell,
    group("Raised", raised),
    group("Pending", pending),
    group("Cleared", cleared),
  ];
}

/** @param {Alert} alert */
function row(alert) {
  const isOpen = () => opened.value === keyOf(alert);
  const onclick = () => {
    opened.value = isOpen() ? "" : keyOf(alert);
    if (!isOpen()) return;
    includeInPeriod(alert.cleared ? Date.parse(alert.cleared) : now.value);
    const [room] = roomsOfAlert(alert);
    if (room) show(room);
  };
  const time = Date.parse(alert.cleared ?? alert.raised ?? alert.since);
  const summary = button(
    { class: "row alert", "aria-expanded": isOpen, onclick },
    h("span", { class: `severity ${alert.severity}` }, words(alert.severity)),
    h(
      "span",
      { class: "finding" },
      h("strong", {}, words(alert.rule.replace(/\.rq$/, ""))),
      h("span", {}, () => roomsOfAlert(alert).slice(0, 3).map(titleOf).join(", ")),
    ),
    h("small", { title: dateAndTime(time) }, () => ago(now.value - time)),
  );
  return h(
    "div",
    {},
    summary,
    region(h("div", { class: "details" }), () => (isOpen() ? details(alert) : [])),
  );
}

/** @param {Alert} alert */
function details(alert) {
  const [room] = roomsOfAlert(alert);
  const charted = chartedPoints(alert);
  const facts = [["Since", dateAndTime(Date.parse(alert.since))]];
  if (alert.cleared) facts.push(["Cleared", dateAndTime(Date.parse(alert.cleared))]);
  for (const [name, value] of Object.entries(alert.values)) facts.push([words(name), valueText(value)]);
  return [
    h("dl", {}, ...facts.flatMap(([name, value]) => [h("dt", {}, name), h("dd", {}, value)])),
    room && button({ class: "small more", onclick: () => visit(room) }, `Open ${titleOf(room)}`),
    charted.length > 0 && historyOf(charted),
  ];
}

/** @param {string} value */
function valueText(value) {
  const id = idIn(value) ?? "";
  const room = building.value?.roomsById.get(id);
  if (room) return titleOf(room);
  const point = pointCalled(value);
  if (point) return pointTitle(point);
  return building.value?.fittingsById.get(id)?.name ?? value;
}

/**
 * Its own points, or else those of its room that its words speak of, or else the room's first.
 * @param {Alert} alert
 * @returns {Point[]}
 */
function chartedPoints(alert) {
  const own = pointsOfAlert(alert);
  const [room] = roomsOfAlert(alert);
  if (own.length > 0 || !room) return own;
  const spoken = [alert.rule, ...Object.keys(alert.values)].flatMap((name) => name.toLowerCase().split(/[^a-z\d]+/));
  const quantities = new Set(spoken.flatMap((word) => [word, ...(QUANTITIES_OF_WORDS.get(word) ?? [])]));
  const all = (pointsByRoom.value.get(room) ?? []).toSorted((a, b) => quantityOrder(a.quantity, b.quantity));
  const meant = all.filter((point) => quantities.has(point.quantity));
  return meant.length > 0 ? meant : all.slice(0, 1);
}
