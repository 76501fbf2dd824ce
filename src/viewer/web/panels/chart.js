// One plot: the lines of some points that share a unit, each with the band from its least to its greatest values.

/** @import { Period, Series, Step } from "../data/series.js" */
/** @import { Signal } from "../vendor/signals-core.js" */
import { svg } from "../base/dom.js";
import { clockTime, date, DAY, monthAndYear, number, roundTicks } from "../base/format.js";
import { clamp } from "../base/lists.js";
import { shownUnit } from "../base/units.js";
import { labelOf, written } from "../data/quantities.js";
import { moment } from "../data/replay.js";
import { runsOf } from "../data/series.js";

/** @typedef {Series & {colour: string}} Line */

/** In the picture's own units. All plots have the same left edge, so that their times line up. */
const WIDTH = 360;
const LEFT = 54;
const RIGHT = WIDTH - 6;
const TOP = 20;
const PLOT_HEIGHT = { number: 104, flag: 24 };
const TIME_AXIS_HEIGHT = 20;
const MAX_TIME_MARKS = 5;
/** A label so near an end of the axis, as a share of its length, would be cut off. */
const END_MARGIN = 0.06;
/** Up to so many days, the axis has hours. Up to the second, it has days, and then months. */
const AXIS_DAYS = { hours: 1.5, days: 150 };
const DAYS_PER_MONTH = 30.4;

/**
 * @param {Line[]} lines
 * @param {Period} period
 * @param {Signal<number | null>} pointedAt The time under the mouse, which all plots share.
 */
export function plot(lines, period, pointedAt) {
  const { from, to } = period;
  const [{ point, isFlag }] = lines;
  const { symbol, convert } = shownUnit(point.unit_symbol, point.quantity);
  const steps = lines.flatMap((line) => line.steps);
  const least = Math.min(...steps.map((step) => step.least));
  const greatest = Math.max(...steps.map((step) => step.greatest));
  const ticks = isFlag ? [0, 1] : roundTicks(convert(least), convert(greatest));
  const text = (/** @type {number} */ value) => written(isFlag ? value > 0 : value, point);

  const bottom = TOP + (isFlag ? PLOT_HEIGHT.flag : PLOT_HEIGHT.number);
  const x = (/** @type {number} */ time) => LEFT + clamp((time - from) / (to - from), 0, 1) * (RIGHT - LEFT);
  const tickY = (/** @type {number} */ shown) =>
    bottom - ((shown - ticks[0]) / (ticks[ticks.length - 1] - ticks[0])) * (bottom - TOP);
  const y = (/** @type {number} */ value) => tickY(convert(value));
  const cursor = () => {
    const time = pointedAt.value ?? moment.value;
    return time !== null && time >= from && time <= to ? `M${x(time)} ${TOP}V${bottom}` : "";
  };

  const picture = svg(
    "svg",
    {
      viewBox: `0 0 ${WIDTH} ${bottom + TIME_AXIS_HEIGHT}`,
      role: "img",
      "aria-label": least === greatest ? `Always ${text(least)}` : `Between ${text(least)} and ${text(greatest)}`,
      onpointerleave: () => (pointedAt.value = null),
      onpointermove: (event) => {
        const box = picture.getBoundingClientRect();
        const across = ((event.clientX - box.left) / box.width) * WIDTH;
        pointedAt.value = from + clamp((across - LEFT) / (RIGHT - LEFT), 0, 1) * (to - from);
      },
    },
    svg("text", { class: "unit", x: LEFT, y: TOP - 7 }, symbol || labelOf(point.quantity)),
    svg("path", { class: "grid", d: ticks.map((tick) => `M${LEFT} ${tickY(tick)}H${RIGHT}`).join("") }),
    ...ticks.map((tick) =>
      svg("text", { class: "level", x: LEFT - 5, y: tickY(tick) + 3.5 }, isFlag ? text(tick) : tickText(tick)),
    ),
    ...timeMarks(period).map(({ time, label }) => svg("text", { x: x(time), y: bottom + 15 }, label)),
    ...lines.map((line) => svg("g", { "--colour": line.colour }, ...paths(line, x, y))),
    svg("path", { class: "cursor", d: cursor }),
  );
  return picture;
}

/**
 * A meter's ticks differ only in their last digits, so none is rounded away.
 * @param {number} tick
 */
function tickText(tick) {
  const isLong = Math.abs(tick) >= 1e6;
  if (isLong) return tick.toLocaleString(undefined, { notation: "compact", maximumSignificantDigits: 4 });
  return Number.isInteger(tick) ? number(tick, 0) : tick.toLocaleString(undefined, { maximumSignificantDigits: 6 });
}

/**
 * @param {Line} line
 * @param {(time: number) => number} x
 * @param {(value: number) => number} y
 */
function paths(line, x, y) {
  /** @type {(run: Step[], part: "mean" | "least" | "greatest") => string[]} */
  const corners = (run, part) => run.map((step) => `${x(step.time)} ${y(step[part])}`);
  const made = [];
  for (const run of runsOf(line)) {
    const means = corners(run, "mean");
    const stairs = run.map((step) => `H${x(step.time)}V${y(step.mean)}`);
    if (!line.isFlag) {
      const outline = [...corners(run, "greatest"), ...corners(run, "least").reverse()];
      made.push(svg("path", { class: "band", d: `M${outline.join("L")}z` }));
    }
    // The first corner is there twice, so that a lone step shows as a dot.
    const d = `M${means[0]}${line.isFlag ? stairs.join("") : `L${means.join("L")}`}`;
    made.push(svg("path", { class: run.length > 1 ? "line" : "line lone", d }));
  }
  return made;
}

/**
 * Round hours, days or months, by the local clock.
 * @param {Period} period
 */
function timeMarks({ from, to }) {
  const days = (to - from) / DAY;
  const time = new Date(from);
  time.setHours(0, 0, 0, 0);
  let label = clockTime;
  let advance = () => time.setHours(time.getHours() + 6);
  if (days > AXIS_DAYS.days) {
    time.setDate(1);
    label = monthAndYear;
    advance = () => time.setMonth(time.getMonth() + Math.ceil(days / DAYS_PER_MONTH / MAX_TIME_MARKS));
  } else if (days > AXIS_DAYS.hours) {
    label = date;
    advance = () => time.setDate(time.getDate() + Math.ceil(days / MAX_TIME_MARKS));
  }
  const marks = [];
  for (; time.getTime() < to; advance()) {
    const share = (time.getTime() - from) / (to - from);
    if (share >= 0 && share < 1 - END_MARGIN) marks.push({ time: time.getTime(), label: label(time) });
  }
  return marks;
}
