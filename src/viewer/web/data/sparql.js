// The panels' own questions to the graph of the building that is shown.

/** @import { QueryResult } from "./replies.js" */
/** @import { Signal } from "../vendor/signals-core.js" */
import { setIfDifferent, task, unset } from "../base/effects.js";
import { reason } from "../base/format.js";
import { request } from "./api.js";
import { link, points } from "./daemon.js";
import { listing } from "./view.js";

/** @typedef {Record<string, string>} Row A variable that is not bound has the empty string. */

/**
 * The rows of a SELECT, or why there are none. It is asked again when the model or the set of points changes.
 * @param {string} query
 */
export function rowsOf(query) {
  /** @type {Signal<Row[] | string | null>} */
  const answer = unset();
  task(async (signal) => {
    void points.value;
    if (link.value.state !== "live" || !listing.value) return;
    try {
      const rows = await select(query, listing.value.graph, signal);
      setIfDifferent(answer, rows);
    } catch (error) {
      if (!signal.aborted) answer.value = reason(error);
    }
  });
  return answer;
}

/**
 * @param {string} query
 * @param {string} graph
 * @param {AbortSignal} signal
 */
async function select(query, graph, signal) {
  const body = new URLSearchParams({ query, "default-graph-uri": graph });
  const response = await request("sparql", { method: "POST", body, signal });
  /** @type {QueryResult} */
  const { head, results } = await response.json();
  const names = head.vars ?? [];
  return (results?.bindings ?? []).map((row) =>
    Object.fromEntries(names.map((name) => [name, row[name]?.value ?? ""])),
  );
}
