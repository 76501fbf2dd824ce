// A line chart of one point.

/** @import { Point } from "../data/replies.js" */
import { h, svg } from "../base/dom.js";
import { unset } from "../base/effects.js";
import { clockTime, date, dateAndTime, DAY, HOUR, number, roundTicks } from "../base/format.js";
import { best } from "../base/lists.js";
import { written } from "../data/quantities.js";
import { moment } from "../data/replay.js";
import { Computed } from "../vendor/signals-core.js";

/** @typedef {{time: number, value: number}} Sample */
/** @typedef {{from: number, to: number, step: number, samples: Sample[], isFlag: boolean}} Series */

const [WIDTH, HEIGHT] = [340, 132];
const [RIGHT, TOP, BOTTOM] = [WIDTH - 6, 8, HEIGHT - 20];
const LETTER_WIDTH = 6.2;

/**
 * @param {Series} series
 * @param {Point} point
 */
export function chart(series, point) {
  const { from, to, samples, isFlag } = series;
  const values = samples.map((sample) => sample.value);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const ticks = isFlag ? [0, 1] : roundTicks(least, most);
  const text = (/** @type {number} */ value) => written(isFlag ? value > 0 : value, point);
  const labels = ticks.map((tick) => (isFlag ? text(tick) : number(tick)));
  const left = 8 + LETTER_WIDTH * Math.max(...labels.map((label) => label.length));
  const x = (/** @type {number} */ time) => left + ((time - from) / (to - from)) * (RIGHT - left);
  const y = (/** @type {number} */ value) =>
    BOTTOM - ((value - ticks[0]) / (ticks[ticks.length - 1] - ticks[0])) * (BOTTOM - TOP);

  /** @type {import("../vendor/signals-core.js").Signal<number | null>} */
  const pointedAt = unset();
  const marked = new Computed(() => {
    const time = pointedAt.value ?? moment.value;
    return time === null ? null : best(samples, (sample) => -Math.abs(sample.time - time));
  });
  const range = least === most ? `Always ${text(least)}` : `Between ${text(least)} and ${text(most)}`;
  const cursor = () => marked.value ?? samples[samples.length - 1];

  const picture = svg(
    "svg",
    {
      viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
      role: "img",
      "aria-label": range,
      onpointerleave: () => (pointedAt.value = null),
      onpointermove: (event) => {
        const box = picture.getBoundingClientRect();
        pointedAt.value =
          from + ((((event.clientX - box.left) / box.width) * WIDTH - left) / (RIGHT - left)) * (to - from);
      },
    },
    svg("path", { class: "grid", d: ticks.map((tick) => `M${left} ${y(tick)}H${RIGHT}`).join("") }),
    ...ticks.map((tick, index) => svg("text", { class: "level", x: left - 6, y: y(tick) + 3.5 }, labels[index])),
    ...timeMarks(series).map(({ time, label }) => svg("text", { x: x(time), y: HEIGHT - 4 }, label)),
    ...runs(series).flatMap((run) => {
      const moves = run.map(({ time, value }) => (isFlag ? `H${x(time)}V${y(value)}` : `L${x(time)} ${y(value)}`));
      const [start, line] = [x(run[0].time), `${y(run[0].value)}${moves.join("")}`];
      return [
        svg("path", { class: "wash", d: `M${start} ${BOTTOM}V${line}V${BOTTOM}z` }),
        svg("path", { class: "line", d: `M${start} ${line}` }),
      ];
    }),
    svg("circle", { r: 3.5, cx: () => x(cursor().time), cy: () => y(cursor().value) }),
  );
  const caption = () => (marked.value ? `${text(marked.value.value)} on ${dateAndTime(marked.value.time)}` : range);
  return h("figure", {}, picture, h("figcaption", { class: "quiet" }, caption));
}

/**
 * The line breaks where a sensor was silent.
 * @param {Series} series
 */
function runs({ samples, step }) {
  const silence = Math.max(2 * step, 2 * HOUR);
  const starts = samples.flatMap(({ time }, index) =>
    index === 0 || time - samples[index - 1].time > silence ? [index] : [],
  );
  return starts.map((start, index) => samples.slice(start, starts.at(index + 1)));
}

/**
 * Every sixth hour of a day, or some midnights of a longer time, by the local clock.
 * @param {Series} series
 */
function timeMarks({ from, to }) {
  const days = Math.round((to - from) / DAY);
  const hours = days === 1 ? 6 : 24 * Math.ceil(days / 5);
  const marks = [];
  for (const time = new Date(new Date(from).setHours(0, 0, 0, 0)); +time < to; time.setHours(time.getHours() + hours)) {
    const share = (+time - from) / (to - from);
    if (share > 0.03 && share < 0.94) marks.push({ time: +time, label: days === 1 ? clockTime(time) : date(time) });
  }
  return marks;
}
