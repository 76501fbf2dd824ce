// Which rooms lack a sensor, have a stale one, or have a value that cannot be right.

/** @import { Point } from "../data/replies.js" */
/** @import { Room } from "../shapes/building.js" */
import { groupBy } from "../base/lists.js";
import { arrivals, building } from "../data/daemon.js";
import { pointsByRoom } from "../data/measure.js";
import { labelOf, written } from "../data/quantities.js";
import { Computed } from "../vendor/signals-core.js";
import { refusals } from "./sources.js";

/** @typedef {"wrong" | "stale" | "none" | "good"} Verdict */
/** @typedef {{room: Room, verdict: Verdict, why: string}} Finding */

/**
 * What a sensor in an ordinary room can read, in the daemon's units. A dead sensor often sends 0, a room in °F
 * is over 45, and outdoor air has about 420 ppm.
 */
const PLAUSIBLE = new Map([
  ["temperature", [1, 45]],
  ["setpoint", [4, 35]],
  ["humidity", [1, 100]],
  ["co2", [300, 10_000]],
]);

/** The daemon lists the latest first. */
const refusalsByTopic = new Computed(() => groupBy(refusals.value, (refusal) => [refusal.topic]));

/** One for each room that is drawn. */
export const findings = new Computed(() => {
  void arrivals.value;
  const rooms = (building.value?.rooms ?? []).filter((room) => room.solid);
  return rooms.map((room) => judge(room, pointsByRoom.value.get(room) ?? []));
});

/**
 * @param {Room} room
 * @param {Point[]} points
 * @returns {Finding}
 */
function judge(room, points) {
  if (points.length === 0) return { room, verdict: "none", why: "" };
  for (const point of points) {
    const fault = faultOf(point);
    if (fault) return { room, verdict: "wrong", why: `${labelOf(point.quantity)}: ${fault}` };
  }
  const silent = points.find((point) => point.stale || !point.reading);
  if (!silent) return { room, verdict: "good", why: "" };
  return { room, verdict: "stale", why: `${labelOf(silent.quantity)}: ${silent.reading ? "stale" : "no reading yet"}` };
}

/** @param {Point} point */
function faultOf(point) {
  const { reading } = point;
  const [least, greatest] = PLAUSIBLE.get(point.quantity) ?? [-Infinity, Infinity];
  const value = reading?.value;
  if (typeof value === "number" && (value < least || value > greatest)) return written(value, point);
  if (point.unmatched && !reading) return "its path matches nothing";
  const refusal = refusalsByTopic.value.get(point.topic ?? "")?.at(0);
  const isLatest = refusal && (!reading || Date.parse(refusal.time) > Date.parse(reading.time));
  return isLatest ? refusal.reason : null;
}
