// One room: its readings and their history, its size, its neighbours, and its devices, doors and windows.

/** @import { Building, Fitting, Room } from "../shapes/building.js" */
import { h, region } from "../base/dom.js";
import { naturalOrder, number, sentence } from "../base/format.js";
import { sizeText } from "../base/units.js";
import { iriOf } from "../data/iris.js";
import { pointsByRoom } from "../data/measure.js";
import { select } from "../data/view.js";
import { bindingHint, fact, heading, list, roomRow, section, thingRow } from "./parts.js";
import { readingsOf } from "./readings.js";

/**
 * @param {Room} room
 * @param {Building} building
 */
export function roomPanel(room, building) {
  const { net_area: area, net_volume: volume, looks, covers } = room.record;
  const zones = building.zones.filter((zone) => zone.rooms.includes(room.id)).map((zone) => zone.name);
  const origin = room.record.origin === "found" && "found from walls";
  const context = [room.storey?.name, origin, looks.length > 0 && `faces ${looks.join(", ")}`, ...zones];
  const [doors, windows, devices] = ["doors", "windows", "devices"].map((layer) =>
    room.fittings.filter((it) => it.layer === layer).sort((a, b) => naturalOrder(a.name, b.name)),
  );
  const openings = [...doors, ...windows];
  const neighbours = building.rooms.filter((other) => room.record.neighbours.includes(other.id));
  return [
    heading([room.number, room.name && h("span", {}, ` ${room.name}`)], "Close the room", () => select(null)),
    h("p", { class: "quiet" }, context.filter(Boolean).join(" · ")),
    region(h("div"), () => {
      const points = pointsByRoom.value.get(room);
      return points ? readingsOf(points) : [bindingHint("No sensor reports for this room yet.", room)];
    }),
    section(
      "Size",
      null,
      h(
        "div",
        { class: "facts pairs" },
        fact("Area", () => sizeText(area, "m²", 1)),
        fact("Volume", () => sizeText(volume, "m³", 1)),
        fact("Doors", number(doors.length, 0)),
        fact("Windows", number(windows.length, 0)),
      ),
    ),
    covers.length > 0 && section("Covers", room.parts.length, list(room.parts, roomRow)),
    neighbours.length > 0 && section("Neighbours", neighbours.length, neighbourList(room, neighbours, building)),
    devices.length > 0 && section("Devices", devices.length, list(devices, fittingRow)),
    openings.length > 0 && section("Doors and windows", openings.length, list(openings, fittingRow)),
  ];
}

/**
 * @param {Room} room
 * @param {Room[]} neighbours
 * @param {Building} building
 */
function neighbourList(room, neighbours, { stacked }) {
  const pairs = stacked.filter((pair) => pair.includes(room.id));
  return list(neighbours, (other) => {
    if (room.record.opens_to.includes(other.id)) return roomRow(other, "opens to");
    const pair = pairs.find((it) => it.includes(other.id));
    return roomRow(other, pair && (pair[0] === room.id ? "above" : "below"));
  });
}

/** @param {Fitting} fitting */
function fittingRow({ id, name, kind }) {
  return thingRow(iriOf(id), name, sentence(kind));
}
