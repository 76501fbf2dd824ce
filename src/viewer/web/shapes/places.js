// Where a warning points.

/** @import { Warning } from "../data/replies.js" */
/** @import { Building } from "./building.js" */
import { storeyAt } from "./building.js";
import { middleOf } from "./vectors.js";

/**
 * Its own place, or else the middle of the first thing that it names.
 * @param {Warning} warning
 * @param {Building} building
 */
export function placeOf({ ids, place }, building) {
  const rooms = ids.flatMap((id) => building.roomsById.get(id)?.parts ?? []);
  const fitting = ids.map((id) => building.fittingsById.get(id)).find((it) => it?.corners.length);
  const box = rooms.at(0)?.solid?.box ?? fitting?.box;
  const point = place ? building.toLocal(place) : box && middleOf(box);
  const near = building.storeys.filter((it) => rooms.length === 0 || rooms.some((room) => room.storey === it));
  const storey = point && storeyAt(near, point[2]);
  return point && storey ? { storey, point } : null;
}
