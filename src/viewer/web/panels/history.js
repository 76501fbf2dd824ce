// Fetches a point's past for its chart.

/** @import { Point } from "../data/replies.js" */
/** @import { Series } from "./chart.js" */
import { button, h, region } from "../base/dom.js";
import { task, unset } from "../base/effects.js";
import { DAY, HOUR, MINUTE, reason } from "../base/format.js";
import { get, repeat } from "../data/api.js";
import { link, now } from "../data/daemon.js";
import { labelOf } from "../data/quantities.js";
import { Signal } from "../vendor/signals-core.js";
import { chart } from "./chart.js";

const SPANS = [
  { label: "Day", length: DAY, step: 15 * MINUTE },
  { label: "Week", length: 7 * DAY, step: HOUR },
  { label: "Month", length: 30 * DAY, step: 4 * HOUR },
];
const span = new Signal(SPANS[0]);

/** @param {Point} point */
export function historyOf(point) {
  /** @type {Signal<Series | string | null>} A string says why there is no chart. */
  const loaded = unset();
  task(async (signal) => {
    const chosen = span.value;
    if (link.value.state !== "live") return;
    const load = async () => (loaded.value = await fetchSeries(point, chosen, signal));
    await repeat(MINUTE, signal, load, (error) => (loaded.value = reason(error)));
  });
  const choices = SPANS.map((it) =>
    button({ "aria-pressed": () => span.value === it, onclick: () => (span.value = it) }, it.label),
  );
  return h(
    "section",
    { "aria-label": "History" },
    h("h3", {}, `${labelOf(point.quantity)} history`, h("span", { class: "segments" }, ...choices)),
    region(h("div", { class: "chart" }), () => {
      const series = loaded.value;
      return [typeof series === "string" ? h("p", { class: "quiet" }, series) : series && chart(series, point)];
    }),
  );
}

/**
 * @param {Point} point
 * @param {typeof SPANS[number]} chosen
 * @param {AbortSignal} signal
 * @returns {Promise<Series | string>}
 */
async function fetchSeries(point, { length, step }, signal) {
  const type = typeof point.reading?.value;
  if (type === "string") return "Texts are not charted.";
  // The mean of a flag would hide a short alarm.
  const aggregate = type === "boolean" ? "max" : "mean";
  const parameters = { point: point.id, from: `-${length / HOUR}h`, every: `${step / MINUTE}m`, aggregate };
  const { readings } = await get("history", parameters, signal);
  const to = now.peek();
  const samples = readings
    .map(({ time, value }) => ({ time: Math.max(Date.parse(time), to - length), value: Number(value) }))
    .filter(({ time, value }) => time <= to && Number.isFinite(value));
  if (samples.length === 0) return "No readings in this time.";
  return { from: to - length, to, step, samples, isFlag: type === "boolean" };
}
