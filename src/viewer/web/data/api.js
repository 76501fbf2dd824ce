// Requests to the daemon. Every URL is relative, so the page works under any sub-path.

/** @import { Routes } from "./replies.js" */
import { MINUTE, sentence } from "../base/format.js";
import { recall } from "../base/storage.js";
import { Signal } from "../vendor/signals-core.js";

const PATIENCE = 2 * MINUTE;

export const token = new Signal(recall("token"));

/** A reply that is no success. */
export class Refused extends Error {
  /**
   * @param {number} status
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/**
 * @param {string} url
 * @param {RequestInit} options
 */
export async function request(url, options) {
  const headers = new Headers(options.headers);
  if (token.value) headers.set("authorization", `Bearer ${asBytes(token.value)}`);
  const response = await fetch(url, { ...options, headers }).catch((error) => {
    throw options.signal?.aborted ? error : new Error("The daemon cannot be reached");
  });
  if (response.ok) return response;
  // The daemon explains itself in plain text. A proxy's error page is of no use here.
  const isPlain = response.headers.get("content-type")?.startsWith("text/plain");
  const text = isPlain ? sentence((await response.text()).trim()) : "";
  throw new Refused(response.status, text || `The server answered with status ${response.status}`);
}

/**
 * @template {keyof Routes} Route
 * @param {Route} route
 * @param {Record<string, string>} parameters
 * @param {AbortSignal} signal
 * @returns {Promise<Routes[Route]>}
 */
export async function get(route, parameters, signal) {
  const url = `api/v1/${route}?${new URLSearchParams(parameters)}`;
  const response = await request(url, { signal: AbortSignal.any([signal, AbortSignal.timeout(PATIENCE)]) });
  return response.json();
}

/**
 * Runs again and again, with a pause after each run, until it is aborted.
 * @param {number} pause In milliseconds.
 * @param {AbortSignal} signal
 * @param {() => Promise<unknown>} work
 * @param {(error: unknown) => void} [onFailure] Without it, the next run is the only remedy.
 */
export async function repeat(pause, signal, work, onFailure) {
  while (!signal.aborted) {
    await work().catch((error) => signal.aborted || onFailure?.(error));
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
}

/**
 * A header takes one character for each byte.
 * @param {string} text
 */
function asBytes(text) {
  return String.fromCharCode(...new TextEncoder().encode(text));
}
