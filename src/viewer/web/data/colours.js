// From readings to the colour of each room.

/** @import { Point, Value } from "./replies.js" */
/** @import { Rgb } from "../base/theme.js" */
/** @import { Room } from "../shapes/building.js" */
import { roundTicks } from "../base/format.js";
import { clamp, mean } from "../base/lists.js";
import { mix, palette, toRgb } from "../base/theme.js";
import { Computed } from "../vendor/signals-core.js";
import { arrivals } from "./daemon.js";
import { measure, quantity, valueType } from "./measure.js";
import { styleOf, written } from "./quantities.js";
import { isReplaying, pastValue, recording } from "./replay.js";
import { choice, lit, mode } from "./view.js";

/** @typedef {{value: Value, stale: boolean}} Sample */

/** None sets red against green. Each darkens steadily, `thermal` from its middle toward blue and toward orange. */
const RAMPS = {
  thermal: ["#35619f", "#5a92c8", "#8dc0e2", "#c4e3f0", "#fcf5cd", "#fcd58e", "#f7a861", "#e5763f", "#b93a26"],
  water: ["#f6f5c4", "#b5e0b8", "#62bcc4", "#2f83bb", "#28468f"],
  air: ["#fdf3cd", "#fbcb85", "#f08f57", "#c94c4f", "#7d2456"],
  other: ["#f7efb2", "#a5d79b", "#4aa9a1", "#3a6c9b", "#44327c"],
  flag: ["#cfe3f2", "#2563b0"],
  alarm: ["#cfe3f2", "#c9321e"],
};
const STALE = { colour: toRgb("#c9cfd8"), share: 0.5 };
const UNLIT_FADE = 0.78;

/** Each room that has a value of the chosen quantity, now or at the moment that is replayed. */
export const samples = new Computed(() => {
  const type = valueType.value;
  const isPast = isReplaying.value;
  if (!isPast) void arrivals.value;
  /** @type {(point: Point) => Sample | null} */
  const sampleOf = ({ id, reading, stale }) => {
    if (!isPast) return reading && typeof reading.value === type ? { value: reading.value, stale } : null;
    const past = pastValue(id);
    return past && type === "boolean" ? { ...past, value: past.value > 0 } : past;
  };
  /** @type {Map<Room, Sample>} */
  const found = new Map();
  for (const [room, members] of measure.value?.byRoom ?? []) {
    const all = members.map(sampleOf).filter((sample) => sample !== null);
    if (all.length > 0) found.set(room, combine(all));
  }
  return found;
});

/**
 * Several sensors in a room: the mean of numbers, and true if any is. Stale ones count only if all are.
 * @param {Sample[]} all
 * @returns {Sample}
 */
function combine(all) {
  if (all.length === 1) return all[0];
  const stale = all.every((sample) => sample.stale);
  const values = all.filter((sample) => sample.stale === stale).map((sample) => sample.value);
  if (typeof values[0] === "number") return { value: mean(values.map(Number)), stale };
  return { value: values.includes(true) || values[0], stale };
}

/** As text, so that what depends on it stays as it is while readings move within the same round range. */
const fittedTicks = new Computed(() => {
  const past = recording.value && Object.values(recording.value.points).flat();
  let low = Infinity;
  let high = -Infinity;
  for (const value of past ?? [...samples.value.values()].map((sample) => sample.value)) {
    if (typeof value !== "number") continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return (low <= high ? roundTicks(low, high) : [0, 1]).join(" ");
});

export const scale = new Computed(() => {
  const style = styleOf(quantity.value ?? "");
  if (valueType.value !== "number") return { stops: style.isAlarm ? RAMPS.alarm : RAMPS.flag, ticks: [0, 1] };
  const fixed = choice.range.value === "fit" ? undefined : style.ticks;
  return { stops: RAMPS[style.ramp ?? "other"], ticks: fixed ?? fittedTicks.value.split(" ").map(Number) };
});

/** Gives the colour of a room by its value alone. */
export const colourOf = new Computed(() => {
  const { stops, ticks } = scale.value;
  const colours = stops.map(toRgb);
  const empty = toRgb(palette.value.empty);
  const low = ticks[0];
  const high = ticks[ticks.length - 1];
  const values = samples.value;
  return (/** @type {Room} */ room) => {
    const sample = values.get(room);
    if (!sample) return empty;
    const share = typeof sample.value === "string" ? 0 : clamp((Number(sample.value) - low) / (high - low), 0, 1);
    const place = share * (colours.length - 1);
    const below = Math.min(Math.floor(place), colours.length - 2);
    const colour = mix(colours[below], colours[below + 1], place - below);
    return sample.stale ? mix(colour, STALE.colour, STALE.share) : colour;
  };
});

/** Gives the colour of a room in the picture, where those outside a query's result fade. */
export const fillOf = new Computed(() => {
  if (mode.value) {
    const { lookOf } = mode.value;
    const { empty } = palette.value;
    return (/** @type {Room} */ room) => toRgb(lookOf(room).colour ?? empty);
  }
  const colour = colourOf.value;
  const chosen = lit.value;
  const paper = toRgb(palette.value.paper);
  if (chosen.size === 0) return colour;
  return (/** @type {Room} */ room) => (chosen.has(room) ? colour(room) : mix(colour(room), paper, UNLIT_FADE));
});

/**
 * @param {Room} room
 * @returns {"fresh" | "stale" | "missing"}
 */
export function stateOf(room) {
  if (mode.value) return mode.value.lookOf(room).state;
  const sample = samples.value.get(room);
  if (!sample) return "missing";
  return sample.stale ? "stale" : "fresh";
}

/**
 * The room's value with its unit, or what the mode says of it, or the empty string.
 * @param {Room} room
 */
export function valueText(room) {
  if (mode.value) return mode.value.textOf(room);
  const sample = samples.value.get(room);
  return sample && measure.value ? written(sample.value, measure.value) : "";
}

/** @param {Rgb} colour */
export function toCss(colour) {
  return `rgb(${colour.join(" ")})`;
}
