// What stands in for the building when there is none to show, and the banner of a lost connection.

/** @import { Child } from "../base/dom.js" */
/** @import { IconName } from "../base/icons.js" */
import { h, region } from "../base/dom.js";
import { sentence } from "../base/format.js";
import { icon } from "../base/icons.js";
import { building, link, listings, status } from "../data/daemon.js";
import { listing } from "../data/view.js";
import { Computed } from "../vendor/signals-core.js";
import { signInForm } from "./sign-in.js";

/** Why no building is shown, or null. */
export const obstacle = new Computed(() => {
  if (link.value.state === "locked") return "locked";
  if (building.value) return building.value.storeys.length > 0 ? null : "roomless";
  if (listing.value?.revision === 0 && listing.value.error) return "refused";
  return listings.value?.length === 0 && status.value && !isStarting.value ? "empty" : "loading";
});

/** Until the first scan has ended, a daemon with a large model lists no building. */
const isStarting = new Computed(
  () => status.value?.ready === false && status.value.broker.connected && !status.value.models.error,
);

const folder = () => h("pre", {}, () => status.value?.models.folder ?? "");

/** @type {Record<string, () => Child[]>} */
const NOTICES = {
  loading: () => [h("div", { class: "spinner" }), h("p", {}, "Loading the building…")],
  locked: () => [...heading("lock", "This building needs a token"), signInForm()],
  empty: () => [
    ...heading("folder", "Add your first model"),
    h("p", { class: "error", hidden: () => !status.value?.models.error }, () =>
      sentence(status.value?.models.error ?? ""),
    ),
    h(
      "ol",
      {},
      h("li", {}, "Export the building as IFC. If it has no rooms, they are found from its walls."),
      h("li", {}, "Copy the file into this folder. It shows here by itself.", folder()),
      h(
        "li",
        {},
        "Publish a reading under a room's number.",
        h("pre", {}, () => samplePublish("101")),
      ),
    ),
    h("p", {}, "With no model at hand, ", h("code", {}, "roomtwin demo --write office.ifc"), " writes one."),
  ],
  refused: () => [
    ...heading("alert", "The model cannot be read"),
    h("p", { class: "error" }, () => listing.value?.error ?? ""),
    h("p", {}, "Replace the file in this folder, and it shows here by itself."),
    folder(),
  ],
  roomless: () => [
    ...heading("plan", "This model has no rooms to draw"),
    h(
      "p",
      {},
      "It has no spaces, and no walls that enclose a room. Put the architect's model beside it in this folder, or export it again with its rooms.",
    ),
    folder(),
  ],
};

/** @type {(name: IconName, title: string) => Child[]} */
const heading = (name, title) => [icon(name), h("h2", {}, title)];

/** @param {string} room Its number. */
export function samplePublish(room) {
  const isPlain = /^[\w.-]+$/.test(room);
  return `mosquitto_pub -t ${status.value?.broker.prefix ?? "roomtwin"}/sensors/${isPlain ? room : "ROOM"}/temperature -m 21.5`;
}

export function notice() {
  const card = region(h("div"), () => (obstacle.value ? NOTICES[obstacle.value]() : []));
  return h("div", { class: "notice", hidden: () => !obstacle.value }, card);
}

export function banner() {
  const text = () => `${link.value.why}. ${building.value ? "These are the last values seen. " : ""}Trying again…`;
  return region(h("div", { role: "alert" }), () => [
    link.value.state === "lost" && h("p", { class: "banner" }, icon("alert"), text),
  ]);
}
