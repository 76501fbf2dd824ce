// A device, door, window or piece of plant: its points, what it feeds or is fed by, and its properties.

/** @import { Child } from "../base/dom.js" */
/** @import { Row } from "../data/sparql.js" */
import { h, region } from "../base/dom.js";
import { naturalOrder, sentence } from "../base/format.js";
import { groupBy } from "../base/lists.js";
import { building, points } from "../data/daemon.js";
import { idIn, isIri } from "../data/iris.js";
import { rowsOf } from "../data/sparql.js";
import { choice } from "../data/view.js";
import { heading, list, roomRow, section, thingRow, whenAnswered } from "./parts.js";
import { readingsOf } from "./readings.js";

/** An element of a real model has up to a few hundred properties, and an air handler feeds as many rooms. */
const MAX_ROWS = 2000;
const QUDT = "http://qudt.org/vocab/unit/";
/** The symbols of the QUDT units that properties commonly have, where the symbol is not the name. */
const SYMBOLS = new Map(
  Object.entries({
    M: "m",
    M2: "m²",
    M3: "m³",
    KiloGM: "kg",
    SEC: "s",
    PA: "Pa",
    HZ: "Hz",
    RAD: "rad",
    LM: "lm",
    LUX: "lx",
    "M-PER-SEC": "m/s",
    "M3-PER-SEC": "m³/s",
    "KiloGM-PER-SEC": "kg/s",
    "KiloGM-PER-M3": "kg/m³",
    "W-PER-M2-K": "W/(m²·K)",
    "W-PER-M-K": "W/(m·K)",
  }),
);

/** @param {string} iri */
export function thingPanel(iri) {
  const close = () => (choice.thing.value = "");
  if (!isIri(iri)) return [heading(["Unknown device"], "Close the device", close)];
  const fitting = building.value?.fittingsById.get(idIn(iri) ?? "");
  const links = rowsOf(`SELECT DISTINCT ?relation ?other ?label {
    { <${iri}> rdfs:label ?other BIND ("name" AS ?relation) }
    UNION { <${iri}> rt:typeName ?other BIND ("type" AS ?relation) }
    UNION { <${iri}> brick:hasPoint/ref:hasTimeseriesId ?other BIND ("point" AS ?relation) }
    UNION { <${iri}> brick:isFedBy ?other OPTIONAL { ?other rdfs:label ?label } BIND ("Fed by" AS ?relation) }
    UNION { <${iri}> brick:feeds ?other OPTIONAL { ?other rdfs:label ?label } BIND ("Feeds" AS ?relation) }
  } LIMIT ${MAX_ROWS}`);
  const properties = rowsOf(`SELECT ?set ?name ?value ?unit {
    <${iri}> rt:hasProperty ?it . ?it rt:name ?name ; rt:value ?value .
    OPTIONAL { ?it rt:propertySet ?set } OPTIONAL { ?it rt:unit ?unit }
  } LIMIT ${MAX_ROWS}`);
  const linked = (/** @type {string} */ relation) =>
    Array.isArray(links.value) ? links.value.filter((row) => row.relation === relation) : [];
  const name = () => fitting?.name ?? linked("name").at(0)?.other ?? lastPart(iri);
  const kind = () => [fitting && sentence(fitting.kind), linked("type").at(0)?.other].filter(Boolean).join(" · ");
  const rooms = fitting?.rooms ?? [];
  return [
    heading([name], "Close the device", close),
    h("p", { class: "quiet" }, kind),
    whenAnswered(links, () => {
      const own = linked("point").flatMap((row) => points.value.get(row.other) ?? []);
      return own.length > 0 ? readingsOf(own) : [h("p", { class: "hint" }, "It has no points.")];
    }),
    rooms.length > 0 && section(rooms.length > 1 ? "Rooms" : "Room", null, list(rooms, roomRow)),
    region(h("div"), () => ["Fed by", "Feeds"].map((title) => linkSection(title, linked(title)))),
    section("Properties", null, whenAnswered(properties, propertyLists)),
  ];
}

/**
 * What to call a thing that has no name.
 * @param {string} iri
 */
export function lastPart(iri) {
  return iri.split(/[:#/]/).at(-1) ?? iri;
}

/**
 * @param {string} title
 * @param {Row[]} rows
 */
function linkSection(title, rows) {
  const labels = new Map(rows.map(({ other, label }) => [other, label || lastPart(other)]));
  if (labels.size === 0) return null;
  const sorted = [...labels].sort(([, a], [, b]) => naturalOrder(a, b));
  const row = (/** @type {[string, string]} */ [iri, label]) => {
    const room = building.value?.roomsById.get(idIn(iri) ?? "");
    return room ? roomRow(room) : thingRow(iri, label, "");
  };
  return section(title, labels.size, list(sorted, row));
}

/**
 * @param {Row[]} rows
 * @returns {Child[]}
 */
function propertyLists(rows) {
  if (rows.length === 0) return [h("p", { class: "quiet" }, "The model gives it none.")];
  const sorted = rows.toSorted((a, b) => naturalOrder(a.set, b.set) || naturalOrder(a.name, b.name));
  return [...groupBy(sorted, (row) => [row.set])].flatMap(([set, members]) => [
    set && h("h4", {}, set),
    h("dl", {}, ...members.flatMap((row) => [h("dt", {}, row.name), h("dd", {}, propertyText(row))])),
  ]);
}

/** @param {Row} row */
function propertyText({ value, unit }) {
  // Only a measure is surely a number. A serial number keeps its digits.
  if (!unit || !Number.isFinite(Number(value))) return value;
  const name = unit.replace(QUDT, "");
  return `${Number(value).toLocaleString(undefined, { maximumSignificantDigits: 6 })} ${SYMBOLS.get(name) ?? name}`;
}
