// Draws a plan's rooms, walls, doors, windows and devices.

/** @import { Sight } from "./camera.js" */
/** @import { Sheet, Tile } from "./sheet.js" */
/** @import { Fitting } from "../shapes/building.js" */
import { best, clamp } from "../base/lists.js";
import { palette } from "../base/theme.js";
import { fillOf, stateOf, toCss } from "../data/colours.js";
import { hidden } from "../data/view.js";
import { boxAround, middleOf, overlapInPlan, planDistance } from "../shapes/vectors.js";
import { Computed } from "../vendor/signals-core.js";
import { fromPixel } from "./camera.js";
import { pathOf } from "./canvas.js";
import { drawLabel } from "./labels.js";

/** The pixels per metre below which a layer would be mere specks. */
const LEAST_SCALE = { doors: 5, windows: 5, devices: 10 };
const TEXTURE_SIZE = 8;
/** A device that is longer, in metres, is drawn at its size. The others are dots. */
const LONG_DEVICE = 0.45;

/** Stripes for a stale value and dots for none, so that neither is told by colour alone. */
const textures = new Computed(() => ({
  stale: texture((context) => context.stroke(new Path2D("M-2 2 2-2M0 8 8 0M6 10l4-4"))),
  missing: texture((context) => context.fillRect(3, 3, 1.3, 1.3)),
}));

/** @param {(context: CanvasRenderingContext2D) => void} draw */
function texture(draw) {
  const canvas = Object.assign(document.createElement("canvas"), { width: TEXTURE_SIZE, height: TEXTURE_SIZE });
  const context = canvas.getContext("2d");
  if (!context) return null;
  context.fillStyle = context.strokeStyle = palette.value.marks;
  draw(context);
  return context.createPattern(canvas, "repeat");
}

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
  if (!hidden.value.has("labels")) tiles.forEach((tile) => drawLabel(context, sheet, tile, sight));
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
  const partition = clamp(0.07 * scale, 0.4, 4) / scale;
  const fill = fillOf.value;
  for (const pattern of Object.values(textures.value)) pattern?.setTransform({ a: 1 / scale, d: -1 / scale });
  Object.assign(context, { lineCap: "round", strokeStyle: palette.value.wall, lineWidth: 4.5 * partition });
  for (const { border } of tiles) context.stroke(border);
  Object.assign(context, { strokeStyle: palette.value.partition, lineWidth: partition });
  for (const { room, area, border } of tiles) {
    const state = stateOf(room);
    context.fillStyle = toCss(fill(room));
    context.fill(area);
    if (state !== "fresh") Object.assign(context, { fillStyle: textures.value[state] }).fill(area);
    context.stroke(border);
  }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Fitting[]} openings
 * @param {string} colour
 * @param {number} scale
 */
function drawOpenings(context, openings, colour, scale) {
  const width = clamp(0.16 * scale, 2, 9) / scale;
  const path = pathOf(openings.map(footprint));
  const rim = palette.value.partition;
  Object.assign(context, { lineCap: "butt", lineJoin: "miter", strokeStyle: rim, lineWidth: width + 1.6 / scale });
  context.stroke(path);
  Object.assign(context, { strokeStyle: colour, lineWidth: width }).stroke(path);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Fitting[]} devices
 * @param {number} scale
 */
function drawDevices(context, devices, scale) {
  const radius = clamp(0.09 * scale, 1.5, 5) / scale;
  const colour = palette.value.device;
  Object.assign(context, { fillStyle: colour, strokeStyle: colour, lineWidth: radius, lineCap: "round" });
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
  const isUpright = Math.min(planDistance(first, second), planDistance(first, last)) < 0.05;
  if (!isUpright) return [...corners, first, second];
  return [first, best(corners, (corner) => planDistance(first, corner)) ?? first];
}
