// What the user has chosen to look at, and what that comes to in the building in service.

/** @import { Room, Storey } from "../shapes/building.js" */
/** @import { Vector } from "./replies.js" */
import { unset } from "../base/effects.js";
import { best } from "../base/lists.js";
import { Computed, Signal } from "../vendor/signals-core.js";
import { building, listings } from "./daemon.js";

/** @typedef {{label: string, colour: string | null, state: "fresh" | "stale" | "missing"}} Look */
/**
 * @typedef {object} Mode A panel's own use of the picture, in place of the readings.
 * @property {string} title
 * @property {string} prompt
 * @property {Look[]} looks For the legend.
 * @property {(room: Room) => Look} lookOf
 * @property {(room: Room) => string} textOf
 * @property {(room: Room) => {number: string, name: string}} captionOf
 * @property {(room: Room | null) => void} click
 */

/** Stands for the list of all that has no room. */
export const PLANT = "plant";

/** Each is in the URL under its name. The empty string is the default. */
export const choice = {
  building: new Signal(""),
  storey: new Signal(""),
  room: new Signal(""),
  /** The IRI of the device, door or window that is open, or `PLANT`. */
  thing: new Signal(""),
  quantity: new Signal(""),
  /** `fit`: the colours span the values that there are. */
  range: new Signal(""),
  /** `3d` */
  view: new Signal(""),
  /** How far the storeys are pulled apart in 3D, from 0 to 100. */
  spread: new Signal(""),
  /** `above`: the 3D view leaves out the storeys above the chosen one. */
  cut: new Signal(""),
  /** Layers, with commas between them. */
  hide: new Signal(""),
  /** `alerts`, `commission`, `query` or `health` */
  panel: new Signal(""),
  /** Of commissioning: `rooms`, `topics` or `coverage`. */
  step: new Signal(""),
  /** The moment that is replayed. */
  time: new Signal(""),
};

/** @type {Signal<Mode | null>} */
export const mode = unset();
/** The ids of the rooms in a query's result. */
export const litIds = new Signal(/** @type {Set<string>} */ (new Set()));
/** @type {Signal<{storey: Storey, point: Vector} | null>} The place of the warning that was asked for. */
export const pin = unset();
/** @type {Signal<{low: Vector, high: Vector} | null>} What the plan should bring into sight. */
export const sought = unset();

export const listing = new Computed(() => {
  const all = listings.value ?? [];
  return all.find((it) => it.name === choice.building.value) ?? all.find((it) => it.revision > 0) ?? all.at(0) ?? null;
});
export const buildingName = new Computed(() => listing.value?.name ?? null);

export const room = new Computed(() => building.value?.roomsById.get(choice.room.value) ?? null);

/** By default the lowest storey above the ground that is not much smaller than the largest, as a plinth would be. */
export const storey = new Computed(() => {
  const storeys = building.value?.storeys ?? [];
  const most = best(storeys, (it) => it.rooms.length)?.rooms.length ?? 0;
  const chosen = storeys.find((it) => it.id === choice.storey.value) ?? room.value?.storey;
  const large = storeys.filter((it) => it.rooms.length > most / 2);
  return chosen ?? large.find((it) => !it.isBasement) ?? large.at(0) ?? null;
});

export const is3d = new Computed(() => choice.view.value === "3d");
export const spread = new Computed(() => {
  const percent = parseFloat(choice.spread.value);
  return percent >= 0 && percent <= 100 ? percent : 50;
});
export const hidden = new Computed(() => new Set(choice.hide.value.split(",").filter(Boolean)));

/** An area has no shape, so the rooms that it covers stand for it. */
export const marked = new Computed(() => room.value?.parts ?? []);
export const lit = new Computed(
  () => new Set([...litIds.value].flatMap((id) => building.value?.roomsById.get(id)?.parts ?? [])),
);

/**
 * Opens a room's panel, and leaves the picture where it is.
 * @param {Room | null} picked
 */
export function select(picked) {
  const shown = is3d.value && !choice.cut.value ? (picked?.storey ?? storey.value) : storey.value;
  choice.storey.value = shown?.id ?? "";
  choice.room.value = picked?.id ?? "";
  choice.thing.value = "";
  if (picked) choice.panel.value = "";
}

/**
 * Opens a room's panel, and goes to the room.
 * @param {Room} target
 */
export function visit(target) {
  choice.panel.value = "";
  show(target);
}

/**
 * Marks a room and goes to it, with the open panel left open.
 * @param {Room} target
 */
export function show(target) {
  choice.room.value = target.id;
  choice.thing.value = "";
  if (target.storey) choice.storey.value = target.storey.id;
  const solid = target.parts.at(0)?.solid;
  if (solid) sought.value = { ...solid.box };
}

/**
 * Opens the panel of a device, door or window. The room that is open stays so behind it.
 * @param {string} iri
 */
export function openThing(iri) {
  choice.panel.value = "";
  choice.thing.value = iri;
}

/** @param {string} name */
export function openBuilding(name) {
  choice.building.value = name;
  choice.storey.value = choice.room.value = choice.thing.value = "";
  litIds.value = new Set();
}
