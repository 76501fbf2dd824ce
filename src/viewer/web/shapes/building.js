// A twin as the viewer needs it: linked up, sorted into storeys, and in the viewer's own axes.

/** @import { RoomRecord, Twin, Vector } from "../data/replies.js" */
/** @import { Box } from "./vectors.js" */
import { naturalOrder } from "../base/format.js";
import { groupBy } from "../base/lists.js";
import { frameOf } from "./frame.js";
import { boxAround } from "./vectors.js";

/** @typedef {{vertices: Vector[], faces: number[][][], box: Box}} Solid */
/**
 * @typedef {object} Room A room, or an area that lies over rooms.
 * @property {string} id
 * @property {number} index
 * @property {string} number
 * @property {string} name Empty if it adds nothing to the number.
 * @property {boolean} isUnnamed It was found from walls, and has only the number that was made up for it.
 * @property {RoomRecord} record
 * @property {Storey | null} storey
 * @property {Solid | null} solid
 * @property {Room[]} parts The rooms that it is drawn as: itself, or those that it covers.
 * @property {Fitting[]} fittings
 */
/**
 * @typedef {object} Fitting A door, a window or a device.
 * @property {string} id
 * @property {string} name
 * @property {"doors" | "windows" | "devices"} layer
 * @property {string} kind
 * @property {Room[]} rooms
 * @property {Vector[]} corners Empty if it has no shape.
 * @property {Box} box
 */
/**
 * @typedef {object} Storey
 * @property {string} id
 * @property {string} name
 * @property {number} level Its place from the bottom.
 * @property {boolean} isBasement
 * @property {number} floor The height at which most of its rooms begin.
 * @property {Box} box
 * @property {Room[]} rooms By number.
 * @property {Room[]} risers Rooms of lower storeys that reach up through this one, such as halls and shafts.
 * @property {Fitting[]} fittings
 */
/** @typedef {ReturnType<typeof prepareBuilding>} Building */

/** A room that reaches so many metres above a storey's floor is on that storey's plan. */
const HEADROOM = 2;
/** What begins so little below a floor, as a door in a screed does, is on that floor. */
const SUNK = 0.4;
/** Most models have their ground floor near zero, and a storey that begins lower than this is under the ground. */
const BASEMENT = -1.5;
const MADE_UP_NUMBER = /^[LB]\d+-\d+$/;

/** @param {Twin} twin */
export function prepareBuilding(twin) {
  const { toLocal, north } = frameOf(twin);
  const rooms = twin.rooms.map((record, index) => prepareRoom(record, index, toLocal));
  rooms.sort((a, b) => naturalOrder(a.number, b.number));
  const roomsById = new Map(rooms.map((room) => [room.id, room]));
  const named = (/** @type {(string | null)[]} */ ids) => ids.flatMap((id) => roomsById.get(id ?? "") ?? []);
  const storeys = prepareStoreys(twin, rooms);
  for (const room of rooms) {
    room.parts = room.solid ? [room] : named(room.record.covers);
    room.storey ??= room.parts.at(0)?.storey ?? null;
  }

  /** @type {(record: Twin["openings" | "devices"][number]) => Fitting} */
  const prepareFitting = (record) => {
    const corners = record.rectangle?.map(toLocal) ?? [];
    const [layer, kind, ids] =
      "kind" in record
        ? [/** @type {const} */ (`${record.kind}s`), record.kind, record.rooms]
        : [/** @type {const} */ ("devices"), classWords(record.ifc_class), [record.room]];
    return {
      id: record.id,
      name: record.name || kind,
      layer,
      kind,
      rooms: named(ids),
      corners,
      box: boxAround(corners),
    };
  };
  const fittings = [...twin.openings, ...twin.devices].map(prepareFitting);
  placeFittings(fittings, storeys);
  return {
    rooms,
    roomsById,
    storeys,
    fittingsById: new Map(fittings.map((fitting) => [fitting.id, fitting])),
    zones: twin.zones,
    stacked: twin.interfaces.filter((it) => it.relation === "above").map((it) => it.rooms),
    box: boxAround(storeys.flatMap(({ box }) => [box.low, box.high])),
    north,
    toLocal,
  };
}

/** @param {{number: string, name: string}} room */
export function titleOf(room) {
  return room.name ? `${room.number} ${room.name}` : room.number;
}

/**
 * The highest of some storeys whose floor is under a height, or else the lowest.
 * @param {Storey[]} storeys From the bottom up.
 * @param {number} height
 */
export function storeyAt(storeys, height) {
  return storeys.findLast((storey) => storey.floor <= height + SUNK) ?? storeys.at(0);
}

/**
 * @param {RoomRecord} record
 * @param {number} index
 * @param {(point: Vector) => Vector} toLocal
 * @returns {Room}
 */
function prepareRoom(record, index, toLocal) {
  const vertices = record.solid?.vertices.map(toLocal) ?? [];
  const solid = record.solid && { vertices, faces: record.solid.faces, box: boxAround(vertices) };
  const number = record.name || record.long_name || "Unnamed";
  const name = record.long_name === number ? "" : (record.long_name ?? "");
  const isUnnamed = record.origin === "found" && !record.long_name && MADE_UP_NUMBER.test(number);
  return { id: record.id, index, number, name, isUnnamed, record, storey: null, solid, parts: [], fittings: [] };
}

/**
 * Only storeys with something to draw, from the bottom up.
 * @param {Twin} twin
 * @param {Room[]} rooms
 */
function prepareStoreys(twin, rooms) {
  const byStorey = groupBy(rooms, (room) => (room.solid ? [room.record.storey ?? "none"] : []));
  const storeys = [...twin.storeys, { id: "none", name: "No storey", elevation: null }].flatMap(
    ({ id, name, elevation }) => {
      const members = byStorey.get(id) ?? [];
      const boxes = members.flatMap((room) => room.solid?.box ?? []);
      if (boxes.length === 0) return [];
      const floor = boxes.map(({ low }) => low[2]).sort((a, b) => a - b)[boxes.length >> 1];
      const box = boxAround(boxes.flatMap(({ low, high }) => [low, high]));
      const isBasement = (elevation ?? 0) < BASEMENT;
      /** @type {Storey} */
      const storey = {
        id,
        name: name || "Unnamed",
        level: 0,
        isBasement,
        floor,
        box,
        rooms: members,
        risers: [],
        fittings: [],
      };
      for (const room of members) room.storey = storey;
      return [storey];
    },
  );
  storeys.sort((a, b) => a.floor - b.floor);
  for (const [level, storey] of storeys.entries()) {
    const lower = storeys.filter((it) => it.floor < storey.floor - HEADROOM).flatMap((it) => it.rooms);
    storey.risers = lower.filter(({ solid }) => solid && solid.box.high[2] > storey.floor + HEADROOM);
    storey.level = level;
  }
  return storeys;
}

/**
 * Each goes to its rooms, and by its height to one of the storeys that show them.
 * @param {Fitting[]} fittings
 * @param {Storey[]} storeys
 */
function placeFittings(fittings, storeys) {
  const showing = groupBy(storeys, (storey) => [...storey.rooms, ...storey.risers]);
  for (const fitting of fittings) {
    for (const room of fitting.rooms) room.fittings.push(fitting);
    const near = fitting.rooms.flatMap((room) => showing.get(room) ?? []).sort((a, b) => a.level - b.level);
    if (fitting.corners.length > 0)
      storeyAt(near.length > 0 ? near : storeys, fitting.box.low[2])?.fittings.push(fitting);
  }
}

/**
 * `IfcSpaceHeater` becomes "space heater".
 * @param {string} ifcClass
 */
function classWords(ifcClass) {
  return ifcClass
    .replace(/^Ifc/, "")
    .replace(/\B([A-Z][a-z])/g, " $1")
    .toLowerCase();
}
