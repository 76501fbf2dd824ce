// The slider that replays a day, and the field that chooses the day.

import { button, h, region } from "../base/dom.js";
import { effect, task } from "../base/effects.js";
import { clockTime, dateAndTime, DAY, dayOf } from "../base/format.js";
import { icon } from "../base/icons.js";
import { repeat } from "../data/api.js";
import { now } from "../data/daemon.js";
import { dayEnd, goTo, goToDay, isReplaying, moment, recording, replayError, STEP, STEPS } from "../data/replay.js";
import { mode } from "../data/view.js";
import { Computed, Signal } from "../vendor/signals-core.js";

/** The slider's last place, after the day's end. */
const LIVE = STEPS + 1;
/** The milliseconds for which a replay shows each step. */
const FRAME = 160;
const HOURS_BETWEEN_MARKS = 4;

const isPlaying = new Signal(false);

/** @param {number} place */
const timeAt = (place) => dayEnd.value - DAY + place * STEP;
const place = () => (moment.value === null ? LIVE : (moment.value - timeAt(0)) / STEP);

/** @param {number} target */
function move(target) {
  goTo(target < LIVE ? timeAt(target) : null);
  if (target >= LIVE) isPlaying.value = false;
}

export function timeline() {
  task(async (signal) => {
    if (!isPlaying.value) return;
    await repeat(FRAME, signal, async () => {
      // What a frame reads must not restart the loop.
      await Promise.resolve();
      if (!isReplaying.value) move(0);
      else if (recording.value) move(place() + 1);
    });
  });
  const text = () => (moment.value === null ? "Now" : dateAndTime(moment.value));
  const slider = h("input", {
    type: "range",
    max: LIVE,
    value: place,
    "aria-label": "Time",
    "aria-valuetext": text,
    oninput: () => {
      isPlaying.value = false;
      move(slider.valueAsNumber);
    },
  });
  const playLabel = () => {
    if (isPlaying.value) return "Pause";
    return now.value - dayEnd.value > DAY / 2 ? "Replay the day" : "Replay the last day";
  };
  const isLoading = () => isReplaying.value && !recording.value && !replayError.value;
  return h(
    "div",
    { class: () => `timeline ${isReplaying.value ? "past" : ""}`, hidden: () => mode.value !== null },
    button(
      { class: "tool", title: playLabel, "aria-label": playLabel, onclick: () => (isPlaying.value = !isPlaying.value) },
      icon(() => (isPlaying.value ? "pause" : "play")),
    ),
    h("div", { class: "track" }, slider, region(h("div", { class: "hours", "aria-hidden": true }), hourMarks)),
    dayField(),
    h("span", { class: "moment", "aria-busy": isLoading }, () =>
      moment.value === null ? "Now" : clockTime(moment.value),
    ),
    button({ class: "small", disabled: () => !isReplaying.value, onclick: () => move(LIVE) }, "Back to now"),
    h("p", { class: "error", role: "alert", hidden: () => !replayError.value }, () => replayError.value),
  );
}

function dayField() {
  // As text, so that the field is not touched each second, which would close its calendar.
  const today = new Computed(() => dayOf(now.value));
  const day = new Computed(() => (moment.value === null ? today.value : dayOf(moment.value)));
  const field = h("input", {
    type: "date",
    "aria-label": "Day",
    min: "1970-01-02",
    max: () => today.value,
    required: true,
  });
  field.addEventListener("change", () => {
    isPlaying.value = false;
    if (field.validity.valid) goToDay(field.value);
  });
  field.addEventListener("blur", () => (field.value = day.value));
  effect(() => {
    if (field.value !== day.value) field.value = day.value;
  });
  return field;
}

function hourMarks() {
  return Array.from({ length: STEPS }, (_, step) => {
    const time = new Date(timeAt(step));
    const isMarked =
      step > 2 && step < STEPS - 2 && time.getMinutes() === 0 && time.getHours() % HOURS_BETWEEN_MARKS === 0;
    return isMarked && h("span", { "--at": step / LIVE }, clockTime(time));
  });
}
