// What the daemon has told us. Only sync.js writes here.

/** @import { Listing, Point, Status } from "./replies.js" */
/** @import { Building } from "../shapes/building.js" */
import { unset } from "../base/effects.js";
import { Signal } from "../vendor/signals-core.js";

/** @type {Signal<{state: "connecting" | "live" | "lost" | "locked", why?: string}>} */
export const link = new Signal({ state: "connecting" });
/** A hidden tab asks for nothing and lets go of its stream, since a browser has only six connections for all tabs. */
export const isVisible = new Signal(!document.hidden);
/** @type {Signal<Status | null>} */
export const status = unset();
/** @type {Signal<Listing[] | null>} */
export const listings = unset();
/** @type {Signal<Building | null>} */
export const building = unset();
/** The building's points, by id. Their readings change in place, and `arrivals` then counts up. */
export const points = new Signal(/** @type {Map<string, Point>} */ (new Map()));
export const arrivals = new Signal(0);
/** The daemon's time, to the second. Ages are right even where the browser's clock is not. */
export const now = new Signal(Date.now());

/**
 * A point's reading, for something that must follow it.
 * @param {Point} point
 */
export function readingOf(point) {
  void arrivals.value;
  return { reading: point.reading, stale: point.stale };
}
