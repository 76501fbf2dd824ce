// A room's number, name and value: as much of them as fits.

/** @import { Sight } from "./camera.js" */
/** @import { Sheet, Tile } from "./sheet.js" */
import { fillOf, stateOf, toCss, valueText } from "../data/colours.js";
import { lit, mode } from "../data/view.js";
import { extentOf, middleOf, planDistance } from "../shapes/vectors.js";
import { toPixel } from "./camera.js";
import { FONT, shortened } from "./canvas.js";

/** @typedef {{text: string, font: string, height: number}} Line */

const NUMBER = { font: `600 13px ${FONT}`, height: 16 };
const NAME = { font: `400 11px ${FONT}`, height: 15 };
const VALUE = { font: `500 12px ${FONT}`, height: 16 };
const SMALL_NUMBER = { font: `600 10px ${FONT}`, height: 11 };
const SMALL_VALUE = { font: `500 10px ${FONT}`, height: 12 };
const PADDING = 5;
/** In pixels: about seven letters. */
const LEAST_NAME_WIDTH = 48;
/** The pixels from its middle that a label commonly covers. */
const LABEL_REACH = 28;
const MAX_WIDTHS = 20_000;

/** @type {Map<string, number>} Measuring is the slow part. */
const widths = new Map();

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Sheet} sheet
 * @param {Tile} tile
 * @param {Sight} sight
 */
export function drawLabel(context, sheet, tile, sight) {
  const { room, solid } = tile;
  const [across, up] = extentOf(solid.box);
  const spot = Math.min(across, up) * sight.scale >= SMALL_NUMBER.height + PADDING && sheet.spotOf(tile);
  if (!spot) return;
  const [width, height] = [spot.width, spot.height].map((metres) => metres * sight.scale - PADDING);
  const { number, name } = mode.value?.captionOf(room) ?? room;
  const choices = choicesFor(number, fittedName(context, name, width), valueText(room));
  const level = choices.find((lines) => fits(context, lines, width, height));
  const lines = level ?? choices.slice(2).find((it) => fits(context, it, height, width));
  if (!lines) return;

  const fill = fillOf.value(room);
  context.save();
  context.translate(...toPixel(sight, [spot.x, spot.y]));
  if (!level) context.rotate(-Math.PI / 2);
  // A rim of the room's colour keeps the letters clear of stripes and devices.
  context.strokeStyle = toCss(fill);
  context.lineWidth = 3;
  context.lineJoin = "round";
  context.textAlign = "center";
  context.fillStyle = isLight(fill) ? "#16202c" : "#ffffff";
  context.globalAlpha = !mode.value && lit.value.size > 0 && !lit.value.has(room) ? 0.5 : 1;
  const reach = LABEL_REACH / sight.scale;
  const isBusy =
    stateOf(room) !== "fresh" ||
    room.fittings.some(({ box }) => planDistance(middleOf(box), [spot.x, spot.y, 0]) < reach);
  let top = 0.5 - heightOf(lines) / 2;
  for (const line of lines) {
    context.font = line.font;
    if (isBusy) context.strokeText(line.text, 0, top + line.height / 2);
    context.fillText(line.text, 0, top + line.height / 2);
    top += line.height;
  }
  context.restore();
}

/**
 * A long name is cut short, if enough of it is then left to read.
 * @param {CanvasRenderingContext2D} context
 * @param {string} name
 * @param {number} width
 */
function fittedName(context, name, width) {
  const free = width - PADDING;
  if (free < LEAST_NAME_WIDTH) return name;
  return shortened(name, free, (text) => widthOf(context, { ...NAME, text }));
}

/**
 * Whether dark letters show better on a colour than white ones. The weights are those of television's luma.
 * @param {number[]} colour
 */
function isLight([red, green, blue]) {
  return 0.3 * red + 0.59 * green + 0.11 * blue > 132;
}

/**
 * From the fullest to the barest.
 * @param {string} number
 * @param {string} name
 * @param {string} value
 * @returns {Line[][]}
 */
function choicesFor(number, name, value) {
  const [title, small] = [NUMBER, SMALL_NUMBER].map((style) => ({ ...style, text: number }));
  const choices = [
    [title, { ...NAME, text: name }, { ...VALUE, text: value }],
    [title, { ...VALUE, text: value }],
    [small, { ...SMALL_VALUE, text: value }],
    [{ ...VALUE, text: value && `${number} · ${value}` }],
    [small],
    [{ ...SMALL_VALUE, text: value }],
  ];
  return choices.map((lines) => lines.filter((line) => line.text));
}

/** @param {Line[]} lines */
function heightOf(lines) {
  return lines.reduce((sum, line) => sum + line.height, 0);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Line[]} lines
 * @param {number} width
 * @param {number} height
 */
function fits(context, lines, width, height) {
  return lines.length > 0 && heightOf(lines) <= height && lines.every((line) => widthOf(context, line) <= width);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Line} line
 */
function widthOf(context, { text, font }) {
  if (widths.size > MAX_WIDTHS) widths.clear();
  let width = widths.get(font + text);
  if (width === undefined) {
    context.font = font;
    width = context.measureText(text).width;
    widths.set(font + text, width);
  }
  return width;
}
