// The building's alerts, and the rooms and points that each is about.

/** @import { Alert, Point } from "./replies.js" */
/** @import { Room } from "../shapes/building.js" */
import { setIfDifferent, task } from "../base/effects.js";
import { groupBy } from "../base/lists.js";
import { Computed, Signal } from "../vendor/signals-core.js";
import { get, repeat } from "./api.js";
import { building, isVisible, link } from "./daemon.js";
import { idIn, pointCalled } from "./iris.js";
import { roomsOf } from "./measure.js";
import { buildingName } from "./view.js";

/** No event tells of a new alert, so the list is asked for again after so many milliseconds. */
const PAUSE = 5000;

/** The most severe first. */
export const raised = new Signal(/** @type {Alert[]} */ ([]));
export const pending = new Signal(/** @type {Alert[]} */ ([]));
export const cleared = new Signal(/** @type {Alert[]} */ ([]));

export const raisedByRoom = new Computed(() =>
  groupBy(raised.value, (alert) => new Set(roomsOfAlert(alert).flatMap((room) => room.parts))),
);

export function startAlerts() {
  task(async (signal) => {
    const name = buildingName.value;
    if (!name || !isVisible.value || link.value.state !== "live") return;
    await repeat(PAUSE, signal, async () => {
      const reply = await get("alerts", { building: name }, signal);
      setIfDifferent(raised, reply.alerts);
      setIfDifferent(pending, reply.pending);
      setIfDifferent(cleared, reply.cleared);
    });
  });
}

/**
 * The points among its values.
 * @param {Alert} alert
 * @returns {Point[]}
 */
export function pointsOfAlert(alert) {
  return Object.values(alert.values).flatMap((value) => pointCalled(value) ?? []);
}

/**
 * The rooms among its values, and then those of the devices and points among them.
 * @param {Alert} alert
 * @returns {Room[]}
 */
export function roomsOfAlert(alert) {
  const ids = Object.values(alert.values).flatMap((value) => idIn(value) ?? []);
  const named = ids.flatMap((id) => building.value?.roomsById.get(id) ?? []);
  const ofDevices = ids.flatMap((id) => building.value?.fittingsById.get(id)?.rooms ?? []);
  const ofPoints = pointsOfAlert(alert).flatMap((point) => [...roomsOf(point)]);
  return [...new Set([...named, ...ofDevices, ...ofPoints])];
}
