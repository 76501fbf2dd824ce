// One storey, ready to be drawn as a plan.

/** @import { Room, Solid, Storey } from "../shapes/building.js" */
/** @import { Outline } from "../shapes/outline.js" */
/** @import { Spot } from "../shapes/spot.js" */
import { outlineOf } from "../shapes/outline.js";
import { labelSpot } from "../shapes/spot.js";
import { boxAround, encloses, overlapInPlan } from "../shapes/vectors.js";
import { pathOf } from "./canvas.js";

/** @typedef {{room: Room, solid: Solid, outline: Outline, area: Path2D, border: Path2D, spot?: Spot | null}} Tile */

export class Sheet {
  /** @param {Storey} storey */
  constructor(storey) {
    this.storey = storey;
    // Where rooms lie over each other, as a gallery does in a hall, the smaller must show.
    const largeFirst = (/** @type {Room[]} */ rooms) =>
      rooms.toSorted((a, b) => (b.record.net_area ?? 0) - (a.record.net_area ?? 0));
    /** In the order of drawing. */
    this.tiles = [storey.risers, storey.rooms].flatMap(largeFirst).flatMap(tileOf);
    this.box = boxAround(this.tiles.flatMap(({ solid }) => [solid.box.low, solid.box.high]));
    this.tilesByRoom = new Map(this.tiles.map((tile) => [tile.room, tile]));
  }

  /** @param {[number, number]} point */
  roomAt([x, y]) {
    return this.tiles.findLast(({ outline }) => encloses(outline.rings, x, y))?.room ?? null;
  }

  /**
   * Worked out when a label is first large enough to draw.
   * @param {Tile} tile
   */
  spotOf(tile) {
    if (tile.spot === undefined) {
      const later = this.tiles.slice(this.tiles.indexOf(tile) + 1);
      const above = later.filter(({ solid }) => overlapInPlan(solid.box, tile.solid.box)).map((it) => it.outline);
      tile.spot = labelSpot(tile.solid.box, tile.outline, above);
    }
    return tile.spot;
  }
}

/**
 * @param {Room} room
 * @returns {Tile[]}
 */
function tileOf(room) {
  if (!room.solid) return [];
  const outline = outlineOf(room.solid);
  return [{ room, solid: room.solid, outline, area: pathOf(outline.rings, true), border: pathOf(outline.edges) }];
}
