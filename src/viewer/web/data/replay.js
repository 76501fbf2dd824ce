// The past values of the chosen quantity, for the time slider.

/** @import { Routes } from "./replies.js" */
import { effect, task, unset } from "../base/effects.js";
import { DAY, HOUR, midnightOf, MINUTE, reason } from "../base/format.js";
import { Computed, Signal } from "../vendor/signals-core.js";
import { get } from "./api.js";
import { link, now, status } from "./daemon.js";
import { quantity } from "./measure.js";
import { buildingName, choice } from "./view.js";

export const STEP = 15 * MINUTE;
export const STEPS = DAY / STEP;
/** A past value is shown as stale when nothing followed it for so long. */
const HOLD = HOUR;

/** @param {number} time */
const wholeStep = (time) => Math.floor(time / STEP) * STEP;

/** The moment that is replayed, or null for now. */
export const moment = new Computed(() => {
  const time = Date.parse(choice.time.value);
  return time > 0 && time <= now.value ? wholeStep(time) : null;
});
export const isReplaying = new Computed(() => moment.value !== null);

/** The end of the slider's day. It stands still during a replay, and goes back for a link to an older moment. */
export const dayEnd = new Signal(wholeStep(now.peek()));

const isBeforeReadings = new Computed(() => dayEnd.value < Date.parse(status.value?.history.oldest ?? ""));

/** @type {Signal<Routes["replay"] | null>} */
export const recording = unset();
export const replayError = new Signal("");

export function startReplay() {
  effect(() => {
    const time = moment.value;
    const latest = wholeStep(now.value);
    const end = dayEnd.peek();
    if (time === null) dayEnd.value = latest;
    else if (time > end || time < end - DAY) dayEnd.value = Math.min(time + DAY / 2, latest);
  });
  task(async (signal) => {
    recording.value = null;
    replayError.value = "";
    if (!isReplaying.value || !buildingName.value || !quantity.value || link.value.state !== "live") return;
    const [from, to] = [dayEnd.value - DAY - HOLD, dayEnd.value].map((time) => new Date(time).toISOString());
    const what = { building: buildingName.value, quantity: quantity.value };
    // Before the oldest reading there are summaries, which only steps of whole hours reach.
    const every = `${(isBeforeReadings.value ? HOUR : STEP) / MINUTE}m`;
    try {
      recording.value = await get("replay", { ...what, from, to, every, aggregate: "last" }, signal);
    } catch (error) {
      if (!signal.aborted) replayError.value = reason(error);
    }
  });
}

/** @param {number | null} time */
export function goTo(time) {
  choice.time.value = time === null ? "" : new Date(time).toISOString().replace(".000", "");
}

/**
 * Makes the slider span a local day, and keeps the time of day.
 * @param {string} day
 */
export function goToDay(day) {
  const latest = wholeStep(now.value);
  const clock = new Date(moment.value ?? latest);
  const time = new Date(midnightOf(day)).setHours(clock.getHours(), clock.getMinutes());
  dayEnd.value = Math.min(midnightOf(day, 1), latest);
  goTo(Math.min(time, latest));
}

/**
 * A point's last value before the moment that is replayed.
 * @param {string} id
 */
export function pastValue(id) {
  const values = recording.value?.points[id];
  if (!values || !recording.value || moment.value === null) return null;
  const [first, second] = recording.value.times.slice(0, 2).map(Date.parse);
  const step = second - first;
  const latest = Math.min(Math.floor((moment.value - first) / step), values.length) - 1;
  for (let index = latest; index >= 0; index -= 1) {
    const value = values[index];
    if (value !== null) return { value, stale: (latest - index) * step >= HOLD };
  }
  return null;
}
