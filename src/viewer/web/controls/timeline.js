// The slider that replays the last day.

import { button, h, region } from "../base/dom.js";
import { task } from "../base/effects.js";
import { clockTime, dateAndTime, DAY } from "../base/format.js";
import { icon } from "../base/icons.js";
import { repeat } from "../data/api.js";
import { dayEnd, goTo, isReplaying, moment, recording, replayError, STEP, STEPS } from "../data/replay.js";
import { Signal } from "../vendor/signals-core.js";

/** The slider's last place, after the day's end. */
const LIVE = STEPS + 1;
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
  const playLabel = () => (isPlaying.value ? "Pause" : "Replay the last day");
  const isLoading = () => isReplaying.value && !recording.value && !replayError.value;
  return h(
    "div",
    { class: () => `timeline ${isReplaying.value ? "past" : ""}` },
    button(
      { class: "tool", title: playLabel, "aria-label": playLabel, onclick: () => (isPlaying.value = !isPlaying.value) },
      icon(() => (isPlaying.value ? "pause" : "play")),
    ),
    h("div", { class: "track" }, slider, region(h("div", { class: "hours", "aria-hidden": true }), hourMarks)),
    h("span", { class: "moment", "aria-busy": isLoading }, text),
    button({ class: "small", disabled: () => !isReplaying.value, onclick: () => move(LIVE) }, "Back to now"),
    h("p", { class: "error", role: "alert", hidden: () => !replayError.value }, () => replayError.value),
  );
}

function hourMarks() {
  return Array.from({ length: STEPS }, (_, step) => {
    const time = new Date(timeAt(step));
    const isMarked =
      step > 2 && step < STEPS - 2 && time.getMinutes() === 0 && time.getHours() % HOURS_BETWEEN_MARKS === 0;
    return isMarked && h("span", { "--at": step / LIVE }, clockTime(time));
  });
}
