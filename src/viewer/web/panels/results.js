// A query's answer.

/** @import { QueryResult, Term } from "../data/replies.js" */
import { button, h } from "../base/dom.js";
import { count, number } from "../base/format.js";
import { building } from "../data/daemon.js";
import { idIn } from "../data/iris.js";
import { lit, show } from "../data/view.js";
import { titleOf } from "../shapes/building.js";

const MAX_ROWS = 500;
const MAX_CELL = 300;
const MAX_TEXT = 50_000;
const NUMERIC = /#(integer|decimal|double|float)$/;

/** @param {Term | undefined} term */
function idOf(term) {
  return term?.type === "uri" ? idIn(term.value) : null;
}

/** @param {QueryResult} result */
export function roomIdsIn({ results }) {
  return new Set(results?.bindings.flatMap((row) => Object.values(row).flatMap((term) => idOf(term) ?? [])));
}

/**
 * @param {QueryResult} result
 * @param {number} milliseconds
 * @param {Record<string, string>} prefixes
 */
export function resultView({ head, results, boolean }, milliseconds, prefixes) {
  if (!results) return [h("p", { class: "verdict", role: "status" }, boolean ? "Yes" : "No")];
  const names = head.vars ?? [];
  const rows = results.bindings;
  const summary = () =>
    [
      `${count(rows.length, "row")} in ${number(milliseconds, 0)} ms`,
      lit.value.size > 0 && `${count(lit.value.size, "room")} lit`,
      rows.length > MAX_ROWS && `the first ${MAX_ROWS} are listed`,
    ]
      .filter(Boolean)
      .join(" · ");
  const alignment = (/** @type {string} */ name) => (NUMERIC.test(rows[0][name]?.datatype ?? "") ? "numeric" : null);
  const table = () =>
    h(
      "table",
      {},
      h("thead", {}, h("tr", {}, ...names.map((name) => h("th", { class: alignment(name) }, name)))),
      h(
        "tbody",
        {},
        ...rows
          .slice(0, MAX_ROWS)
          .map((row) =>
            h("tr", {}, ...names.map((name) => h("td", { class: alignment(name) }, cell(row[name], prefixes)))),
          ),
      ),
    );
  return [
    h("p", { class: "quiet", role: "status" }, summary),
    rows.length > 0 && h("div", { class: "table", tabindex: 0, role: "group", "aria-label": "Result" }, table()),
  ];
}

/** @param {string} turtle */
export function graphText(turtle) {
  return [h("pre", { tabindex: 0 }, shortened(turtle, MAX_TEXT) || "No triples")];
}

/**
 * @param {Term | undefined} term
 * @param {Record<string, string>} prefixes
 */
function cell(term, prefixes) {
  if (!term) return null;
  const { type, value } = term;
  if (type === "bnode") return `_:${value}`;
  if (type !== "uri") return shortened(String(value), MAX_CELL);
  const id = idOf(term) ?? "";
  const room = building.value?.roomsById.get(id);
  if (room) return button({ class: "link", title: value, onclick: () => show(room) }, titleOf(room));
  const [prefix, start] = Object.entries(prefixes).find(([, iri]) => value.startsWith(iri)) ?? [];
  const short = start ? `${prefix}:${value.slice(start.length)}` : value;
  return h("span", { title: value }, building.value?.fittingsById.get(id)?.name ?? short);
}

/**
 * @param {string} text
 * @param {number} most
 */
function shortened(text, most) {
  return text.length > most ? `${text.slice(0, most)}…` : text;
}
