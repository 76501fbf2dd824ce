// Hands the user a file that the page has made.

import { h } from "./dom.js";
import { MINUTE } from "./format.js";

/**
 * @param {string} name
 * @param {string} text
 */
export function download(name, text) {
  // With any other type, a browser may give the name another extension.
  const type = name.toLowerCase().endsWith(".tsv") ? "text/tab-separated-values" : "text/csv";
  const url = URL.createObjectURL(new Blob([text], { type }));
  h("a", { href: url, download: name }).click();
  // No event tells when the browser has read it.
  setTimeout(() => URL.revokeObjectURL(url), MINUTE);
}
