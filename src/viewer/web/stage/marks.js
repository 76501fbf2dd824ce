// What is drawn over the plan: outlines round rooms, the chosen device, alerts, and the places of warnings.

/** @import { Sight } from "./camera.js" */
/** @import { Sheet } from "./sheet.js" */
/** @import { Room } from "../shapes/building.js" */
import { palette } from "../base/theme.js";
import { raisedByRoom } from "../data/alerts.js";
import { building } from "../data/daemon.js";
import { idIn } from "../data/iris.js";
import { choice, hidden, listing, lit, marked, mode, pin } from "../data/view.js";
import { placeOf } from "../shapes/places.js";
import { middleOf } from "../shapes/vectors.js";
import { Computed } from "../vendor/signals-core.js";
import { toPixel } from "./camera.js";
import { FONT, strokeWithRim } from "./canvas.js";
import { inMetres } from "./drawing.js";

/** Outlines in pixels, round the place that they mark. */
const PIN = "M0 0C-4-7-10-11-10-18a10 10 0 0 1 20 0C10-11 4-7 0 0z";
const TRIANGLE = "M0-10 10.5 8h-21z";
const RING = "M-11 0a11 11 0 0 0 22 0a11 11 0 0 0-22 0";
/** An alert's mark stands so many pixels above the middle of its room's label, if the room reaches that far. */
const ABOVE_LABEL = 40;

/** Every warning's place while the health panel is open. */
const warned = new Computed(() => {
  const shown = choice.panel.value === "health" && building.value;
  return shown ? (listing.value?.warnings ?? []).flatMap((warning) => placeOf(warning, shown) ?? []) : [];
});

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Sheet} sheet
 * @param {Sight} sight
 * @param {Room | null} hovered
 */
export function drawMarks(context, sheet, sight, hovered) {
  const { accent, paper, wall } = palette.value;
  /** @type {(rooms: Iterable<Room>, colour: string, pixels: number) => void} */
  const outline = (rooms, colour, pixels) => {
    const path = new Path2D();
    for (const room of rooms) {
      const tile = sheet.tilesByRoom.get(room);
      if (tile) path.addPath(tile.border);
    }
    strokeWithRim(context, path, { colour, rim: paper, width: pixels / sight.scale });
  };
  inMetres(context, sight, () => {
    outline(lit.value, accent, Math.min(2, sight.scale / 6));
    if (hovered) outline([hovered], wall, 2);
    outline(marked.value, accent, 3.5);
  });
  drawChosenFitting(context, sheet, sight);
  if (!mode.value && !hidden.value.has("alerts")) drawAlerts(context, sheet, sight);
  if (choice.panel.value !== "health") return;
  for (const place of [...warned.value, pin.value]) {
    if (place?.storey !== sheet.storey) continue;
    const look = place === pin.value ? { colour: accent, size: 1.35 } : { colour: palette.value.warning, size: 0.85 };
    drawSign(context, toPixel(sight, place.point), { shape: PIN, letterAt: -17, ...look });
  }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Sheet} sheet
 * @param {Sight} sight
 */
function drawChosenFitting(context, sheet, sight) {
  const fitting = building.value?.fittingsById.get(idIn(choice.thing.value) ?? "");
  if (!fitting || !sheet.storey.fittings.includes(fitting)) return;
  context.save();
  context.translate(...toPixel(sight, middleOf(fitting.box)));
  strokeWithRim(context, new Path2D(RING), { colour: palette.value.accent, rim: palette.value.paper, width: 3 });
  context.restore();
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Sheet} sheet
 * @param {Sight} sight
 */
function drawAlerts(context, sheet, sight) {
  for (const [room, [worst]] of raisedByRoom.value) {
    const tile = sheet.tilesByRoom.get(room);
    const spot = tile && sheet.spotOf(tile);
    if (!spot) continue;
    const [left, top] = toPixel(sight, [spot.x, spot.y]);
    const rise = Math.min(ABOVE_LABEL, (spot.height * sight.scale) / 2);
    const colour = { critical: palette.value.critical, warning: palette.value.warning, info: palette.value.text };
    drawSign(context, [left, top - rise], { shape: TRIANGLE, letterAt: 2.5, colour: colour[worst.severity], size: 1 });
  }
}

/**
 * A shape with an exclamation mark in it.
 * @param {CanvasRenderingContext2D} context
 * @param {[number, number]} pixel
 * @param {{shape: string, letterAt: number, colour: string, size: number}} look
 */
function drawSign(context, pixel, { shape, letterAt, colour, size }) {
  const path = new Path2D(shape);
  context.save();
  context.transform(size, 0, 0, size, ...pixel);
  context.strokeStyle = palette.value.paper;
  context.lineWidth = 3;
  context.lineJoin = "round";
  context.stroke(path);
  context.fillStyle = colour;
  context.fill(path);
  context.fillStyle = palette.value.paper;
  context.font = `700 13px ${FONT}`;
  context.textAlign = "center";
  context.fillText("!", 0, letterAt);
  context.restore();
}
