// Runs SPARQL, with the cookbook's examples to start from.

/** @import { Cookbook, QueryResult } from "../data/replies.js" */
import { button, h, region } from "../base/dom.js";
import { onChange, task, unset } from "../base/effects.js";
import { reason } from "../base/format.js";
import { get, request } from "../data/api.js";
import { link } from "../data/daemon.js";
import { choice, lit, litIds, storey } from "../data/view.js";
import { Signal } from "../vendor/signals-core.js";
import { graphText, resultView, roomIdsIn } from "./results.js";

/** @typedef {{error: string} | {answer: QueryResult | string, milliseconds: number}} Outcome A string is Turtle. */

/** The example that suits any building. */
const FIRST_EXAMPLE = "room-temperatures";

/** @type {Signal<Cookbook | null>} */
const cookbook = unset();
/** @type {Signal<{text: string} | null>} */
const running = unset();
/** @type {Signal<Outcome | null>} */
const outcome = unset();
const draft = new Signal("");

export function queryPanel() {
  const editor = h("textarea", {
    "aria-label": "SPARQL query",
    spellcheck: "false",
    autocapitalize: "off",
    rows: 10,
    value: () => draft.value,
    oninput: ({ target }) => (draft.value = target.value),
    onkeydown: (event) => {
      if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) run();
    },
  });
  task(async (signal) => {
    if (choice.panel.value !== "query" || link.value.state !== "live" || cookbook.peek()) return;
    cookbook.value = await get("cookbook", {}, signal);
    draft.value ||= cookbook.value.queries.find((it) => it.name === FIRST_EXAMPLE)?.query ?? "";
  });
  task(async (signal) => {
    if (!running.value) return;
    const result = await ask(running.value.text, signal).catch((error) => ({ error: reason(error) }));
    signal.throwIfAborted();
    running.value = null;
    outcome.value = result;
  });
  onChange(outcome, (result) => {
    if (result && "error" in result) pointAt(editor, result.error);
    else light(result?.answer);
  });
  return [
    examples(),
    editor,
    h(
      "div",
      { class: "actions" },
      button({ class: "primary", onclick: () => (running.value ? (running.value = null) : run()) }, () =>
        running.value ? "Stop" : "Run",
      ),
      h("span", { class: "quiet grow" }, "Ctrl + Enter"),
      button({ class: "small", hidden: () => !outcome.value, onclick: () => (outcome.value = null) }, "Clear"),
    ),
    region(h("div", { "aria-busy": () => running.value !== null }), () => outcomeView(outcome.value)),
  ];
}

function run() {
  running.value = { text: draft.value };
}

function examples() {
  const example = (/** @type {string} */ name) => cookbook.value?.queries.find((it) => it.name === name);
  const menu = h("select", {
    "aria-label": "Examples",
    onchange: () => {
      draft.value = example(menu.value)?.query ?? draft.value;
      run();
    },
  });
  return region(menu, () => {
    const queries = cookbook.value?.queries ?? [];
    const chosen = queries.find((it) => it.query === draft.value);
    const options = queries.map((it) => h("option", { value: it.name, selected: it === chosen }, it.title));
    return [h("option", { value: "", disabled: true, selected: !chosen }, "Choose an example…"), ...options];
  });
}

/**
 * @param {string} text
 * @param {AbortSignal} signal
 * @returns {Promise<Outcome>}
 */
async function ask(text, signal) {
  const started = performance.now();
  const headers = {
    accept: "application/sparql-results+json, text/turtle",
    "content-type": "application/sparql-query",
  };
  const response = await request("sparql", { method: "POST", headers, body: text, signal });
  const answer = await (response.headers.get("content-type")?.includes("json") ? response.json() : response.text());
  return { answer, milliseconds: performance.now() - started };
}

/** @param {Outcome | null} result */
function outcomeView(result) {
  if (!result)
    return [
      h(
        "p",
        { class: "hint" },
        "Rooms in a result light up in the picture. Prefixes such as bot:, brick: and rt: are built in.",
      ),
    ];
  if ("error" in result) return [h("p", { class: "error", role: "alert" }, result.error)];
  const { answer, milliseconds } = result;
  return typeof answer === "string"
    ? graphText(answer)
    : resultView(answer, milliseconds, cookbook.value?.prefixes ?? {});
}

/**
 * Lights a result's rooms, and goes to a storey that has some.
 * @param {QueryResult | string | undefined} answer
 */
function light(answer) {
  litIds.value = typeof answer === "object" ? roomIdsIn(answer) : new Set();
  const storeys = [...lit.value].flatMap((room) => room.storey ?? []);
  if (storeys.length > 0 && !storeys.some((it) => it === storey.value)) choice.storey.value = storeys[0].id;
}

/**
 * Selects the word that an error names by line and column.
 * @param {HTMLTextAreaElement} editor
 * @param {string} error
 */
function pointAt(editor, error) {
  light(undefined);
  const [, line, column] = error.match(/line (\d+), column (\d+)/)?.map(Number) ?? [];
  if (!line) return;
  const before = editor.value.split("\n").slice(0, line - 1);
  const start = before.reduce((sum, text) => sum + text.length + 1, column - 1);
  editor.focus();
  editor.setSelectionRange(start, start + Math.max(editor.value.slice(start).search(/\s|$/), 1));
}
