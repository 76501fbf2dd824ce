// Between the graph's IRIs and the ids of the building that is shown.

/** @import { Point } from "./replies.js" */
import { points } from "./daemon.js";
import { listing } from "./view.js";

/**
 * As the daemon writes a name into an IRI.
 * @param {string} name
 */
function escaped(name) {
  const percentEncoded = (/** @type {string} */ letter) =>
    Array.from(new TextEncoder().encode(letter), (byte) => `%${byte.toString(16).toUpperCase().padStart(2, "0")}`);
  return name.replace(/[^\p{Alphabetic}\p{N}\-._~$+=@]/gu, (letter) => percentEncoded(letter).join(""));
}

/**
 * @param {string} iri
 * @param {string} prefix
 */
function nameAfter(iri, prefix) {
  if (!iri.startsWith(prefix)) return null;
  try {
    return decodeURIComponent(iri.slice(prefix.length));
  } catch {
    return null;
  }
}

/** @param {string} id Of a room or an element. */
export function iriOf(id) {
  return `${listing.peek()?.graph}:${escaped(id)}`;
}

/**
 * The id of a room or an element, if the IRI is of this building.
 * @param {string} iri
 */
export function idIn(iri) {
  return nameAfter(iri, `${listing.peek()?.graph}:`);
}

/**
 * @param {string} iri
 * @returns {Point | undefined}
 */
export function pointCalled(iri) {
  const { graph = "", name = "" } = listing.peek() ?? {};
  const base = graph.slice(0, graph.length - escaped(name).length);
  const id = nameAfter(iri, `${base}point:`);
  if (id !== null) return points.value.get(id);
  if (idIn(iri) !== null || !iri.includes(":")) return undefined;
  // A Brick model gives its points IRIs of its own.
  return [...points.value.values()].find((point) => point.iri === iri);
}

/**
 * Whether a text from the page's address can stand between `<` and `>` in a query.
 * @param {string} text
 */
export function isIri(text) {
  return /^[a-z][a-z\d+.-]*:[^\p{Cc} <>"{}|^`\\]+$/iu.test(text);
}
