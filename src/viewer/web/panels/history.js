// The history of some points: their plots, a key with the values under the mouse, and a download.

/** @import { Point } from "../data/replies.js" */
/** @import { Period, Series } from "../data/series.js" */
/** @import { Line } from "./chart.js" */
import { joinRows, textCell } from "../base/csv.js";
import { button, h, region } from "../base/dom.js";
import { download } from "../base/download.js";
import { onChange, task, unset } from "../base/effects.js";
import { dateAndTime, MINUTE, reason } from "../base/format.js";
import { groupBy } from "../base/lists.js";
import { shownUnit } from "../base/units.js";
import { repeat } from "../data/api.js";
import { link, points, status } from "../data/daemon.js";
import { pointTitle } from "../data/measure.js";
import { written } from "../data/quantities.js";
import { moment } from "../data/replay.js";
import { fetchSeries } from "../data/series.js";
import { buildingName } from "../data/view.js";
import { Computed, Signal } from "../vendor/signals-core.js";
import { plot } from "./chart.js";
import { chosenPeriod, periodControls, periodOf } from "./period.js";

/** As many as there are colours in styles/chart.css. */
const MAX_LINES = 6;
/** More would only be the noise of the arithmetic. */
const CSV_DIGITS = 10;

/** The ids of the points that stay in the chart while others are opened. */
const compared = new Signal(/** @type {string[]} */ ([]));

onChange(buildingName, () => (compared.value = []));

/** @param {Point[]} own */
export function historyOf(own) {
  /** @type {Signal<{period: Period, lines: Line[]} | string | null>} A string says why there is no chart. */
  const loaded = unset();
  /** @type {Signal<number | null>} */
  const pointedAt = unset();
  // As text, so that nothing is fetched again when a point that is charted anyway is chosen for comparing.
  const ids = new Computed(() => JSON.stringify([...new Set([...own.map((point) => point.id), ...compared.value])]));
  task(async (signal) => {
    const chosen = chosenPeriod.value;
    /** @type {Point[]} */
    const charted = JSON.parse(ids.value).flatMap((/** @type {string} */ id) => points.peek().get(id) ?? []);
    if (link.value.state !== "live") return;
    const load = async () => (loaded.value = await fetchLines(charted, periodOf(chosen), signal));
    await repeat(MINUTE, signal, load, (error) => (loaded.value = reason(error)));
  });

  const lines = () => (typeof loaded.value === "object" ? (loaded.value?.lines ?? []) : []);
  const save = {
    class: "small",
    title: "Download the chart's values",
    disabled: () => lines().every((line) => line.steps.length === 0),
    onclick: () => download("history.csv", asCsv(lines())),
  };
  const figure = region(h("div", { class: "chart" }), () => {
    const chart = loaded.value;
    if (typeof chart === "string") return [h("p", { class: "hint" }, chart)];
    return chart ? figureOf(chart.lines, chart.period, pointedAt) : [];
  });
  return h(
    "section",
    { "aria-label": "History" },
    h("h3", {}, "History", button(save, "CSV")),
    ...periodControls(),
    figure,
  );
}

/**
 * @param {Point[]} charted
 * @param {Period} period
 * @param {AbortSignal} signal
 */
async function fetchLines(charted, period, signal) {
  const drawable = charted.filter((point) => typeof point.reading?.value !== "string").slice(0, MAX_LINES);
  if (drawable.length === 0) return "Texts are not charted.";
  const oldest = status.peek()?.history.oldest ?? null;
  const series = await Promise.all(drawable.map((point) => fetchSeries(point, period, oldest, signal)));
  return { period, lines: series.map((it, index) => ({ ...it, colour: `var(--line-${index + 1})` })) };
}

/**
 * @param {Line[]} lines
 * @param {Period} period
 * @param {Signal<number | null>} pointedAt
 */
function figureOf(lines, period, pointedAt) {
  const drawn = lines.filter((line) => line.steps.length > 0);
  const byUnit = groupBy(drawn, ({ point }) => [point.unit_symbol ?? point.quantity]);
  const time = () => pointedAt.value ?? moment.value;
  const caption = () => {
    const at = time();
    return at === null ? "The band is from the least to the greatest value." : dateAndTime(at);
  };
  return [
    ...[...byUnit.values()].map((group) => plot(group, period, pointedAt)),
    drawn.length === 0 && h("p", { class: "hint" }, "There are no readings in this period. Try a longer one."),
    h("ul", { class: "chart-key" }, ...lines.map((line) => keyRow(line, time))),
    drawn.some((line) => !line.isFlag) && h("small", {}, caption),
  ];
}

/**
 * @param {Line} line
 * @param {() => number | null} time
 */
function keyRow({ point, colour, isFlag, steps, stepLength }, time) {
  const value = () => {
    const at = time();
    if (at === null) return "";
    const step = steps.find((it) => it.time <= at && at < it.time + stepLength);
    return step ? written(isFlag ? step.mean > 0 : step.mean, point) : "–";
  };
  const isCompared = () => compared.value.includes(point.id);
  const compare = {
    class: "small",
    title: "Keep this point in the chart while you open others",
    "aria-pressed": isCompared,
    disabled: () => !isCompared() && compared.value.length >= MAX_LINES - 1,
    onclick: () => {
      const others = compared.value.filter((id) => id !== point.id && points.value.has(id));
      compared.value = isCompared() ? others : [...others, point.id];
    },
  };
  return h(
    "li",
    {},
    h("i", { class: "swatch", "--colour": colour }),
    h("span", { class: "grow" }, pointTitle(point)),
    h("span", {}, value),
    button(compare, "Compare"),
  );
}

/**
 * A row for each step, and for each point its mean, least and greatest value.
 * @param {Series[]} series
 */
function asCsv(series) {
  const times = [...new Set(series.flatMap(({ steps }) => steps.map((step) => step.time)))].sort((a, b) => a - b);
  const rows = [["time"], ...times.map((time) => [new Date(time).toISOString()])];
  for (const { point, isFlag, steps } of series) {
    const { symbol, convert } = shownUnit(point.unit_symbol, point.quantity);
    const byTime = new Map(steps.map((step) => [step.time, step]));
    /** @type {("mean" | "least" | "greatest")[]} */
    const parts = isFlag ? ["greatest"] : ["mean", "least", "greatest"];
    for (const part of parts) {
      rows[0].push(textCell(`${pointTitle(point)} ${part}${symbol && ` (${symbol})`}`));
      for (const [index, time] of times.entries()) {
        const step = byTime.get(time);
        rows[index + 1].push(step ? String(Number(convert(step[part]).toPrecision(CSV_DIGITS))) : "");
      }
    }
  }
  return joinRows(rows);
}
