// A point's past in steps, as a chart draws it.

/** @import { Point } from "./replies.js" */
import { DAY, HOUR, MINUTE } from "../base/format.js";
import { get } from "./api.js";

/** @typedef {{from: number, to: number}} Period */
/** @typedef {{time: number, mean: number, least: number, greatest: number}} Step `time` is its start. */
/** @typedef {{point: Point, isFlag: boolean, stepLength: number, steps: Step[]}} Series */

/** Steps of whole hours also reach the summaries of readings that were deleted. */
const STEP_LENGTHS = [15 * MINUTE, HOUR, 4 * HOUR, 12 * HOUR, DAY, 2 * DAY, 7 * DAY, 30 * DAY];
/** About two pixels for each. */
const MAX_STEPS = 200;
/** The daemon's default for `stale_after`. A sensor that reports less often has gaps. */
const SILENCE = HOUR;

/**
 * @param {Point} point
 * @param {Period} period
 * @param {string | null} oldestReading The time before which the history has only summaries.
 * @param {AbortSignal} signal
 * @returns {Promise<Series>}
 */
export async function fetchSeries(point, { from, to }, oldestReading, signal) {
  const needsSummaries = oldestReading !== null && to < Date.parse(oldestReading);
  const shortest = Math.max((to - from) / MAX_STEPS, needsSummaries ? HOUR : 0);
  const stepLength = STEP_LENGTHS.find((length) => length >= shortest) ?? Math.ceil(shortest / DAY) * DAY;
  const [start, end] = [from, to].map((time) => new Date(time).toISOString());
  const parameters = { point: point.id, from: start, to: end, every: `${stepLength / MINUTE}m` };
  const valuesOf = async (/** @type {string} */ aggregate) => {
    const { readings } = await get("history", { ...parameters, aggregate }, signal);
    return new Map(readings.map(({ time, value }) => [time, Number(value)]));
  };

  const isFlag = typeof point.reading?.value === "boolean";
  // The mean of a flag would hide a short alarm.
  const aggregates = isFlag ? ["max"] : ["mean", "min", "max"];
  const [means, lows = means, highs = means] = await Promise.all(aggregates.map(valuesOf));
  const steps = [];
  for (const [time, mean] of means) {
    if (!Number.isFinite(mean)) continue;
    steps.push({ time: Date.parse(time), mean, least: lows.get(time) ?? mean, greatest: highs.get(time) ?? mean });
  }
  return { point, isFlag, stepLength, steps };
}

/**
 * The stretches in which the sensor was never silent.
 * @param {Series} series
 */
export function runsOf({ steps, stepLength }) {
  /** @type {Step[][]} */
  const runs = [];
  let previous = -Infinity;
  for (const step of steps) {
    if (step.time - previous > stepLength + SILENCE) runs.push([]);
    runs[runs.length - 1].push(step);
    previous = step.time;
  }
  return runs;
}
