// Server-sent events, read with `fetch` because `EventSource` cannot send a token.

import { request } from "./api.js";

/** The daemon says something every 15 seconds, so a longer silence is a dead link. */
const SILENCE = 35_000;

/**
 * Reads no further than the caller has got, so a busy page slows the stream and piles nothing up.
 * @param {Record<string, string>} filter
 * @param {AbortSignal} signal
 * @returns {AsyncGenerator<{name: string, data: string}>}
 */
export async function* events(filter, signal) {
  const link = new AbortController();
  /**
   * @template T
   * @param {Promise<T>} step
   */
  const inTime = (step) => {
    const timer = setTimeout(() => link.abort(new Error("The daemon has fallen silent")), SILENCE);
    return step.finally(() => clearTimeout(timer));
  };
  try {
    const url = `api/v1/events?${new URLSearchParams(filter)}`;
    const { body } = await inTime(request(url, { signal: AbortSignal.any([signal, link.signal]) }));
    const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
    let rest = "";
    for (let chunk; reader && (chunk = (await inTime(reader.read())).value) !== undefined;) {
      const blocks = (rest + chunk).split("\n\n");
      rest = blocks.pop() ?? "";
      for (const block of blocks) yield { name: field(block, "event"), data: field(block, "data") };
    }
  } finally {
    link.abort();
  }
}

/**
 * @param {string} block
 * @param {string} name
 */
function field(block, name) {
  const line = block.split("\n").find((it) => it.startsWith(`${name}:`));
  return line?.slice(name.length + 1).trim() ?? "";
}
