// The points of each room, and the quantity that the rooms are coloured by.

/** @import { Point } from "./replies.js" */
import { best, groupBy } from "../base/lists.js";
import { Computed } from "../vendor/signals-core.js";
import { arrivals, building, points } from "./daemon.js";
import { labelOf, quantityOrder, styleOf } from "./quantities.js";
import { choice } from "./view.js";

/**
 * The point of an area counts for the rooms that it covers too.
 * @param {Point} point
 */
export function roomsOf(point) {
  const own = point.rooms.flatMap((id) => building.value?.roomsById.get(id) ?? []);
  return new Set(own.flatMap((room) => [room, ...room.parts]));
}

/**
 * Where a point is and what it measures, for where it stands among those of other rooms.
 * @param {Point} point
 */
export function pointTitle(point) {
  const [room] = roomsOf(point);
  const device = building.value?.fittingsById.get(point.device ?? "");
  const place = device?.name ?? room?.number ?? point.belongs_to?.name ?? "";
  const title = `${place} ${labelOf(point.quantity)}`.trim();
  return point.name ? `${title} · ${point.name}` : title;
}

export const pointsByRoom = new Computed(() => groupBy(points.value.values(), roomsOf));

const pointsByQuantity = new Computed(() =>
  groupBy(points.value.values(), (point) => (point.rooms.length > 0 ? [point.quantity] : [])),
);

export const quantities = new Computed(() => [...pointsByQuantity.value.keys()].sort(quantityOrder));

export const quantity = new Computed(() =>
  quantities.value.includes(choice.quantity.value) ? choice.quantity.value : (quantities.value.at(0) ?? null),
);

/** Values in different units cannot share a scale, so the commonest unit wins. */
export const measure = new Computed(() => {
  const all = pointsByQuantity.value.get(quantity.value ?? "") ?? [];
  const byUnit = groupBy(all, (point) => [point.unit_symbol]);
  const members = best(byUnit.values(), (group) => group.length);
  if (!members) return null;
  const [{ quantity: name, unit_symbol }] = members;
  return { quantity: name, unit_symbol, members, byRoom: groupBy(members, roomsOf) };
});

/** `number`, `boolean` or `string`: what most of the chosen quantity's readings are. */
export const valueType = new Computed(() => {
  void arrivals.value;
  const byType = groupBy(measure.value?.members ?? [], ({ reading }) => (reading ? [typeof reading.value] : []));
  const usual = styleOf(quantity.value ?? "").states ? "boolean" : "number";
  return best(byType, ([, group]) => group.length)?.[0] ?? usual;
});

/** The smoke and leak alarms that are on. */
export const alarms = new Computed(() => {
  void arrivals.value;
  const watched = [...pointsByQuantity.value].flatMap(([name, group]) => (styleOf(name).isAlarm ? group : []));
  return watched.filter((point) => point.reading?.value === true);
});
