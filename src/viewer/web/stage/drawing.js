// Draws a plan's rooms, walls, doors, windows and devices.

/** @import { Sight } from "./camera.js" */
/** @import { Sheet, Tile } from "./sheet.js" */
/** @import { Fitting, Room } from "../shapes/building.js" */
import { best, clamp } from "../base/lists.js";
import { palette } from "../base/theme.js";
import { fillOf, stateOf, toCss } from "../data/colours.js";
import { hidden, mode } from "../data/view.js";
import { boxAround, middleOf, overlapInPlan, planDistance } from "../shapes/vectors.js";
import { Computed } from "../vendor/signals-core.js";
import { fromPixel } from "./camera.js";
import { pathOf, strokeIn } from "./canvas.js";
import { drawLabel } from "./labels.js";

/** The pixels per metre below which a layer would be mere specks. */
const LEAST_SCALE = { doors: 5, windows: 5, devices: 10 };
/** The metres at which each is drawn, and the least and most pixels that this may come to. */
const SIZES = {
  partition: { metres: 0.07, least: 0.4, most: 4 },
  opening: { metres: 0.16, least: 2, most: 9 },
  deviceRadius: { metres: 0.09, least: 1.5, most: 5 },
};
const LEAST_DASHED_SCALE = 5;
/** In pixels. */
const DASH = { length: 6, gap: 4, inset: 4, width: 1.3 };
/** In widths of a partition. Half of it shows. */
const OUTER_WALL = 4.5;
/** The pixels that the two rims add to the width of a door or window. */
const OPENING_RIMS = 1.6;
const TEXTURE_SIZE = 8;
/** A device that is longer, in metres, is drawn at its size. The others are dots. */
const LONG_DEVICE = 0.45;
/** A rectangle that is thinner in plan, in metres, stands upright. */
const UPRIGHT_DEPTH = 0.05;

/** Stripes for a stale value and dots for none, so that neither is told by colour alone. */
const textures = new Computed(() => ({
  stale: texture((context) => context.stroke(new Path2D("M-2 2 2-2M0 8 8 0M6 10l4-4"))),
  missing: texture((context) => context.fillRect(3, 3, 1.3, 1.3)),
}));

/** @param {(context: CanvasRenderingContext2D) => void} draw */
function texture(draw) {
  const canvas = document.createElement("canvas");
  canvas.width = canvas.height = TEXTURE_SIZE;
  const context = canvas.getContext("2d");
  if (!context) return null;
  context.fillStyle = context.strokeStyle = palette.value.marks;
  draw(context);
  return context.createPattern(canvas, "repeat");
}

/** @type {(size: typeof SIZES.partition, scale: number) => number} In metres. */
const drawnSize = ({ metres, least, most }, scale) => clamp(metres * scale, least, most) / scale;

/**
 * Runs a drawing in metres.
 * @param {CanvasRenderingContext2D} context
 * @param {Sight} sight
 * @param {() => void} draw
 */
export function inMetres(context, { x, y, scale, width, height }, draw) {
  context.save();
  context.transform(scale, 0, 0, -scale, width / 2 - x * scale, height / 2 + y * scale);
  draw();
  context.restore();
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Sheet} sheet
 * @param {Sight} sight
 */
export function drawPlan(context, sheet, sight) {
  const seen = boxAround([
    [...fromPixel(sight, [-8, -8]), 0],
    [...fromPixel(sight, [sight.width + 8, sight.height + 8]), 0],
  ]);
  const tiles = sheet.tiles.filter((tile) => overlapInPlan(tile.solid.box, seen));
  const fittings = shownFittings(sheet, sight).filter((fitting) => overlapInPlan(fitting.box, seen));
  const layer = (/** @type {Fitting["layer"]} */ name) => fittings.filter((fitting) => fitting.layer === name);
  inMetres(context, sight, () => {
    drawRooms(context, tiles, sight.scale);
    drawOpenings(context, layer("windows"), palette.value.window, sight.scale);
    drawOpenings(context, layer("doors"), palette.value.door, sight.scale);
    drawDevices(context, layer("devices"), sight.scale);
  });
  if (hidden.value.has("labels")) return;
  for (const tile of tiles) drawLabel(context, sheet, tile, sight);
}

/**
 * @param {Sheet} sheet
 * @param {Sight} sight
 */
export function shownFittings(sheet, { scale }) {
  const off = hidden.value;
  return sheet.storey.fittings.filter(({ layer }) => scale >= LEAST_SCALE[layer] && !off.has(layer));
}

/**
 * The fills cover the inner half of a thick border, which leaves it thick only round the outside.
 * @param {CanvasRenderingContext2D} context
 * @param {Tile[]} tiles
 * @param {number} scale
 */
function drawRooms(context, tiles, scale) {
  const partition = drawnSize(SIZES.partition, scale);
  const fill = fillOf.value;
  for (const pattern of Object.values(textures.value)) pattern?.setTransform({ a: 1 / scale, d: -1 / scale });
  context.lineCap = "round";
  context.strokeStyle = palette.value.wall;
  context.lineWidth = OUTER_WALL * partition;
  for (const { border } of tiles) context.stroke(border);
  context.strokeStyle = palette.value.partition;
  context.lineWidth = partition;
  for (const { room, area, border } of tiles) {
    const state = stateOf(room);
    context.fillStyle = toCss(fill(room));
    context.fill(area);
    const pattern = state === "fresh" ? null : textures.value[state];
    if (pattern) {
      context.fillStyle = pattern;
      context.fill(area);
    }
    if (room.isUnnamed && scale >= LEAST_DASHED_SCALE && isStillUnnamed(room)) drawDashes(context, area, room, scale);
    context.stroke(border);
  }
}

/**
 * A number that is typed and not yet saved counts while it is shown.
 * @param {Room} room
 */
function isStillUnnamed(room) {
  const { number, name } = mode.value?.captionOf(room) ?? room;
  return number === room.number && !name;
}

/**
 * A dashed line inside a room's walls. It is a wide line along them, whose middle is covered again.
 * @param {CanvasRenderingContext2D} context
 * @param {Path2D} area
 * @param {Room} room
 * @param {number} scale
 */
function drawDashes(context, area, room, scale) {
  context.save();
  context.clip(area);
  context.lineCap = "butt";
  context.setLineDash([DASH.length / scale, DASH.gap / scale]);
  strokeIn(context, area, palette.value.marks, (2 * (DASH.inset + DASH.width)) / scale);
  context.setLineDash([]);
  strokeIn(context, area, toCss(fillOf.value(room)), (2 * DASH.inset) / scale);
  context.restore();
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Fitting[]} openings
 * @param {string} colour
 * @param {number} scale
 */
function drawOpenings(context, openings, colour, scale) {
  const width = drawnSize(SIZES.opening, scale);
  const path = pathOf(openings.map(footprint));
  context.lineCap = "butt";
  context.lineJoin = "miter";
  strokeIn(context, path, palette.value.partition, width + OPENING_RIMS / scale);
  strokeIn(context, path, colour, width);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Fitting[]} devices
 * @param {number} scale
 */
function drawDevices(context, devices, scale) {
  const radius = drawnSize(SIZES.deviceRadius, scale);
  context.fillStyle = context.strokeStyle = palette.value.device;
  context.lineWidth = radius;
  context.lineCap = "round";
  for (const device of devices) {
    const [x, y] = middleOf(device.box);
    if (planDistance(device.box.low, device.box.high) > LONG_DEVICE) {
      context.stroke(pathOf([footprint(device)]));
    } else {
      context.beginPath();
      context.arc(x, y, radius, 0, 2 * Math.PI);
      context.fill();
    }
  }
}

/**
 * A line for what stands upright, and a closed ring for what lies, such as a skylight.
 * @param {Fitting} fitting
 */
function footprint({ corners }) {
  const [first, second, , last] = corners;
  const isUpright = Math.min(planDistance(first, second), planDistance(first, last)) < UPRIGHT_DEPTH;
  if (!isUpright) return [...corners, first, second];
  return [first, best(corners, (corner) => planDistance(first, corner)) ?? first];
}
