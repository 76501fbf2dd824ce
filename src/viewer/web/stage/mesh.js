// A building as vertices for the graphics card, from the bottom storey up.

/** @import { Vector } from "../data/replies.js" */
/** @import { Building, Room } from "../shapes/building.js" */
import { facetsOf, onSurface } from "../shapes/facets.js";
import { towards } from "../shapes/vectors.js";

/**
 * A vertex is its position, its normal, its room's index and its storey's level. An edge is a ribbon, as WebGL's lines
 * are too thin on a sharp screen: in place of a normal it has its direction, and the shader moves it to the left of that.
 */
export const FLOATS = 8;

/** @typedef {{first: number, end: number, creases: Vector[][]}} Piece A room's range of vertices in `faces`. */
/** @typedef {ReturnType<typeof meshOf>} Mesh */

/** @param {Building} building */
export function meshOf(building) {
  /** @type {Record<"faces" | "edges" | "doors" | "windows", number[]>} */
  const lists = { faces: [], edges: [], doors: [], windows: [] };
  /** @type {Map<Room, Piece>} */
  const pieces = new Map();
  for (const { rooms, level } of building.storeys) {
    /** @type {(list: number[], corners: Vector[], normal: Vector, index: number) => void} */
    const add = (list, corners, [a, b, c], index) => {
      for (const [x, y, z] of corners) list.push(x, y, z, a, b, c, index, level);
    };
    for (const room of rooms) {
      if (!room.solid) continue;
      const { surfaces, creases } = facetsOf(room.solid);
      const first = lists.faces.length / FLOATS;
      for (const { corners, normal } of surfaces) add(lists.faces, corners, normal, room.index);
      for (const [from, to] of creases) {
        const ahead = towards(from, to);
        const back = towards(to, from);
        add(lists.edges, [to, from], ahead, room.index);
        add(lists.edges, [from, from, to], back, room.index);
        add(lists.edges, [to], ahead, room.index);
      }
      pieces.set(room, { first, end: lists.faces.length / FLOATS, creases });
      for (const { layer, corners, rooms: joined } of room.fittings) {
        // A door between two rooms is hidden by their solids.
        if (layer === "devices" || (layer === "doors" && joined.length > 1)) continue;
        const pane = onSurface(corners, surfaces);
        if (pane) add(lists[layer], pane.corners, pane.normal, room.index);
      }
    }
  }
  const [faces, edges, doors, windows] = Object.values(lists).map((list) => new Float32Array(list));
  return { faces, edges, doors, windows, pieces, roomCount: building.rooms.length };
}
