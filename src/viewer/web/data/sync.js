// Keeps daemon.js in step with the daemon, and connects again for as long as it takes.

/** @import { Update } from "./replies.js" */
import { onChange, setIfDifferent, task } from "../base/effects.js";
import { MINUTE, reason } from "../base/format.js";
import { prepareBuilding } from "../shapes/building.js";
import { get, Refused, repeat, token } from "./api.js";
import { arrivals, building, isVisible, link, listings, now, points, status } from "./daemon.js";
import { events } from "./events.js";
import { buildingName, listing } from "./view.js";

const RETRY = 1500;
const STATUS_PAUSE = 3000;

let clockOffset = 0;
let loadedEdition = "";

export function startSync() {
  document.addEventListener("visibilitychange", () => (isVisible.value = !document.hidden));
  setInterval(tick, 1000);
  onChange(buildingName, forgetBuilding);
  task(async (signal) => {
    const name = buildingName.value;
    void token.value;
    if (isVisible.value) await repeat(RETRY, signal, () => follow(name, signal), noteFailure);
  });
  task(async (signal) => {
    if (isVisible.value && link.value.state === "live") await repeat(STATUS_PAUSE, signal, () => loadStatus(signal));
  });
}

function tick() {
  now.value = Date.now() + clockOffset;
}

function forgetBuilding() {
  building.value = null;
  points.value = new Map();
  loadedEdition = "";
}

/** @param {unknown} error */
function noteFailure(error) {
  const isLocked = error instanceof Refused && error.status === 401;
  // A stream that breaks gives a TypeError, whose words differ by browser and tell the user nothing.
  const why = error instanceof TypeError ? "The connection broke" : reason(error);
  setIfDifferent(link, { state: isLocked ? "locked" : "lost", why });
}

/**
 * @param {string | null} name
 * @param {AbortSignal} signal
 */
async function follow(name, signal) {
  // Asking again with the same token would only fill the log of a proxy.
  if (link.peek().state === "locked") return;
  const filter = { building: name ?? "" };
  let pointsAsOf = 0;
  for await (const event of events(filter, signal)) {
    signal.throwIfAborted();
    if (event.name === "readings") apply(JSON.parse(event.data));
    if (event.name === "hello" || event.name === "buildings") await loadBuilding(name, signal);
    if (event.name === "hello" || (event.name === "points" && !isCovered(event.data, pointsAsOf))) {
      pointsAsOf = await loadPoints(filter, signal);
    }
    if (event.name === "hello") setIfDifferent(link, { state: "live" });
  }
  throw new Error("The daemon ended the connection");
}

/**
 * Whether a notice waited in the stream while the points were fetched.
 * @param {string} notice
 * @param {number} asOf
 */
function isCovered(notice, asOf) {
  const lead = asOf - Date.parse(JSON.parse(notice).now);
  return lead > 0 && lead < MINUTE;
}

/** @param {Update[]} updates */
function apply(updates) {
  const known = points.peek();
  for (const update of updates) {
    const point = known.get(update.id);
    if (point) Object.assign(point, update);
  }
  arrivals.value += 1;
}

/**
 * @param {string | null} name
 * @param {AbortSignal} signal
 */
async function loadBuilding(name, signal) {
  setIfDifferent(listings, (await get("buildings", {}, signal)).buildings);
  const current = listing.peek();
  if (current?.name !== name) return;
  const edition = `${current.revision} ${current.loaded}`;
  if (edition === loadedEdition) return;
  building.value = current.revision > 0 ? await fetchBuilding(name, signal) : null;
  loadedEdition = edition;
}

/**
 * Gives null if the building went since it was listed. An event then follows.
 * @param {string} name
 * @param {AbortSignal} signal
 */
async function fetchBuilding(name, signal) {
  try {
    return prepareBuilding(await get(`buildings/${encodeURIComponent(name)}/twin.json`, {}, signal));
  } catch (error) {
    if (error instanceof Refused && error.status === 404) return null;
    throw error;
  }
}

/**
 * @param {Record<string, string>} filter
 * @param {AbortSignal} signal
 */
async function loadPoints(filter, signal) {
  const reply = await get("points", filter, signal);
  points.value = new Map(reply.points.map((point) => [point.id, point]));
  return Date.parse(reply.now);
}

/** @param {AbortSignal} signal */
async function loadStatus(signal) {
  status.value = await get("status", {}, signal);
  clockOffset = Date.parse(status.value.now) - Date.now();
  tick();
}

/**
 * Tries a token, which may be the same one again.
 * @param {string | null} offered
 */
export function signIn(offered) {
  link.value = { state: "connecting" };
  token.value = offered;
}
