// The rooms that need attention, listed by what is wrong with them.

/** @import { Finding, Verdict } from "./coverage.js" */
import { button, h, region } from "../base/dom.js";
import { count, number } from "../base/format.js";
import { choice, show } from "../data/view.js";
import { list, section } from "../panels/parts.js";
import { Computed } from "../vendor/signals-core.js";
import { findings } from "./coverage.js";
import { captionText } from "./room-names.js";

/** @type {[Verdict, string, string][]} Each with its title, and what to do about it. */
const GROUPS = [
  ["wrong", "Wrong value", "Check the sensor, and the unit of its row. Its row is under Topics, Saved."],
  ["stale", "Stale sensor", "Check that the gateway still publishes these."],
  ["none", "No sensor", "Give these a topic under Topics, if they have a sensor."],
];

export function coverageStep() {
  const summary = () => {
    const good = findings.value.filter((finding) => finding.verdict === "good").length;
    return `${number(good, 0)} of ${count(findings.value.length, "room")} in order`;
  };
  return [h("h2", {}, summary), ...GROUPS.map((it) => group(...it))];
}

/**
 * @param {Verdict} verdict
 * @param {string} title
 * @param {string} advice
 */
function group(verdict, title, advice) {
  const members = new Computed(() => findings.value.filter((finding) => finding.verdict === verdict));
  // As text, so that the list is not built again with every reading.
  const ids = new Computed(() => members.value.map((finding) => finding.room.id).join());
  const reasons = new Computed(() => new Map(members.value.map(({ room, why }) => [room.id, why])));
  const row = (/** @type {Finding} */ { room }) =>
    button(
      { class: "row", "aria-pressed": () => choice.room.value === room.id, onclick: () => show(room) },
      h(
        "span",
        { class: "finding" },
        h("strong", {}, () => captionText(room)),
        h("span", {}, () => reasons.value.get(room.id) ?? ""),
      ),
      h("small", {}, room.storey?.name),
    );
  return region(h("div"), () => {
    if (!ids.value) return [];
    const shown = members.peek();
    return [section(title, shown.length, h("p", { class: "quiet" }, advice), list(shown, row))];
  });
}
