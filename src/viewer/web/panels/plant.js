// What the plan cannot show: equipment that is in no room, and the points of zones, storeys and the building.

/** @import { Row } from "../data/sparql.js" */
import { h, region } from "../base/dom.js";
import { count, naturalOrder } from "../base/format.js";
import { points } from "../data/daemon.js";
import { rowsOf } from "../data/sparql.js";
import { choice } from "../data/view.js";
import { heading, list, section, thingRow, whenAnswered } from "./parts.js";
import { readingsOf } from "./readings.js";
import { lastPart } from "./thing.js";

/** A services model that comes without its rooms has every outlet here. */
const MAX_EQUIPMENT = 5000;

/** Equipment with points comes first, so that the limit never cuts it off. */
const QUERY = `SELECT ?equipment (SAMPLE(?label) AS ?name) (COUNT(DISTINCT ?id) AS ?points) {
  ?equipment a brick:Equipment .
  FILTER NOT EXISTS { ?equipment brick:hasLocation/a bot:Space }
  OPTIONAL { ?equipment rdfs:label ?label }
  OPTIONAL { ?equipment brick:hasPoint/ref:hasTimeseriesId ?id }
} GROUP BY ?equipment ORDER BY DESC(?points) LIMIT ${MAX_EQUIPMENT}`;

export function plantPanel() {
  return [
    heading(["Plant"], "Close the plant", () => (choice.thing.value = "")),
    h("p", { class: "quiet" }, "Equipment and points that have no room"),
    whenAnswered(rowsOf(QUERY), (rows) => [equipmentSection(rows)]),
    region(h("div"), () => {
      const wide = [...points.value.values()].filter((it) => it.belongs_to && it.belongs_to.kind !== "equipment");
      return wide.length > 0 ? readingsOf(wide) : [];
    }),
  ];
}

/** @param {Row[]} rows */
function equipmentSection(rows) {
  if (rows.length === 0) {
    const advice = "All equipment is in a room. To add an air handler, name it in a point list's column “equipment”.";
    return section("Equipment", null, h("p", { class: "quiet" }, advice));
  }
  const hasPoints = (/** @type {Row} */ row) => Number(row.points !== "0");
  const sorted = rows.toSorted((a, b) => hasPoints(b) - hasPoints(a) || naturalOrder(a.name, b.name));
  const row = (/** @type {Row} */ it) =>
    thingRow(it.equipment, it.name || lastPart(it.equipment), hasPoints(it) ? count(Number(it.points), "point") : "");
  return section("Equipment", rows.length, list(sorted, row));
}
