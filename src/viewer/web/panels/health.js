// What is wrong: with the services, with the model, and with the sensors' messages.

/** @import { Refusal, Warning } from "../data/replies.js" */
/** @import { Service } from "./services.js" */
import { button, h, region } from "../base/dom.js";
import { setIfDifferent, task } from "../base/effects.js";
import { dateAndTime, words } from "../base/format.js";
import { icon } from "../base/icons.js";
import { get, repeat } from "../data/api.js";
import { building, link } from "../data/daemon.js";
import { choice, listing, pin, sought } from "../data/view.js";
import { placeOf } from "../shapes/places.js";
import { Signal } from "../vendor/signals-core.js";
import { list, section } from "./parts.js";
import { services } from "./services.js";

const PAUSE = 3000;
/** The metres round a warning's place that are brought into sight. */
const SURROUNDINGS = 2;

const unbound = new Signal(/** @type {{id: string, topic: string | null, why: string}[]} */ ([]));
const refusals = new Signal(/** @type {Refusal[]} */ ([]));

export function healthPanel() {
  task(async (signal) => {
    if (choice.panel.value === "health" && link.value.state === "live") await repeat(PAUSE, signal, () => load(signal));
  });
  return [
    h("h2", { class: "unseen" }, "Health"),
    section(
      "Services",
      null,
      region(h("ul", { class: "rows" }), () => services.value.map(serviceRow)),
    ),
    region(h("div"), () => {
      const { warnings = [], failed_queries: failed = [] } = listing.value ?? {};
      return [
        findings("Model warnings", warnings, warningRow, "The model has no warnings."),
        failed.length > 0 && findings("Failed standing queries", failed, ({ name, error }) => finding(name, error), ""),
      ];
    }),
    region(h("div"), () => [
      findings(
        "Unbound points",
        unbound.value,
        ({ id, topic, why }) => finding(id, why, topic),
        "No point is unbound.",
      ),
    ]),
    region(h("div"), () => [
      findings("Latest refused messages", refusals.value, refusalRow, "No message was refused."),
    ]),
  ];
}

/** @param {AbortSignal} signal */
async function load(signal) {
  const [loose, refused] = await Promise.all([get("points", { unbound: "true" }, signal), get("refusals", {}, signal)]);
  setIfDifferent(
    unbound,
    loose.points.map(({ id, topic, unbound: why }) => ({ id, topic, why: why ?? "" })),
  );
  setIfDifferent(
    refusals,
    refused.refusals.sort((a, b) => Date.parse(b.time) - Date.parse(a.time)),
  );
}

/**
 * @template Item
 * @param {string} title
 * @param {Item[]} items
 * @param {(item: Item) => HTMLElement} row
 * @param {string} allWell
 */
function findings(title, items, row, allWell) {
  return items.length > 0
    ? section(title, items.length, list(items, row))
    : section(title, null, h("p", { class: "quiet" }, allWell));
}

/**
 * @param {string} title
 * @param {string} text
 * @param {string | null} [detail]
 */
function finding(title, text, detail) {
  return h("div", { class: "finding" }, h("strong", {}, title), h("span", {}, text), detail && h("small", {}, detail));
}

/** @param {Service} service */
function serviceRow({ name, detail, error }) {
  return h(
    "li",
    { class: `service ${error ? "failing" : ""}` },
    h("strong", {}, name),
    h("span", { class: "state" }, error ? "Fault" : "OK"),
    h("small", {}, detail),
    error && h("p", { class: "error" }, error),
  );
}

/** @param {Refusal} refusal */
function refusalRow({ time, topic, payload, reason }) {
  return finding(topic, reason, `${dateAndTime(Date.parse(time))} · ${payload}`);
}

/** @param {Warning} warning */
function warningRow(warning) {
  // The plan shows which rooms are meant, so their GlobalIds would only be in the way.
  const text = finding(words(warning.code), warning.message.replace(/(?<=") \([\w$]{22}\)/g, ""));
  const place = building.value && placeOf(warning, building.value);
  if (!place) return text;
  const [x, y, z] = place.point;
  const onclick = () => {
    choice.view.value = "";
    choice.storey.value = place.storey.id;
    pin.value = place;
    sought.value = { low: [x - SURROUNDINGS, y - SURROUNDINGS, z], high: [x + SURROUNDINGS, y + SURROUNDINGS, z] };
  };
  return button(
    { class: "row warning", title: "Show on the plan", "aria-pressed": () => pin.value === place, onclick },
    text,
    icon("pin"),
  );
}
