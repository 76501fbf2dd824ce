// The floor plan. What follows the mouse is on a canvas of its own, so that the plan need not be drawn again.

/** @import { Sight, Size } from "./camera.js" */
/** @import { Picture } from "./gestures.js" */
/** @import { Room } from "../shapes/building.js" */
import { h } from "../base/dom.js";
import { onChange, painter } from "../base/effects.js";
import { best } from "../base/lists.js";
import { palette } from "../base/theme.js";
import { building } from "../data/daemon.js";
import { buildingName, choice, is3d, listing, lit, marked, pin, sought, storey } from "../data/view.js";
import { placeOf } from "../shapes/places.js";
import { boxAround, middleOf, planDistance } from "../shapes/vectors.js";
import { Computed } from "../vendor/signals-core.js";
import { Camera, fromPixel, toPixel } from "./camera.js";
import { blank, FONT, strokeWithRim } from "./canvas.js";
import { drawPlan, inMetres, shownFittings } from "./drawing.js";
import { listen, pointer } from "./gestures.js";
import { Sheet } from "./sheet.js";

/** The pixels within which the mouse is on a door, window or device. */
const REACH = 8;
const PIN = "M0 0C-4-7-10-11-10-18a10 10 0 0 1 20 0C10-11 4-7 0 0z";

const sheet = new Computed(() => storey.value && new Sheet(storey.value));

/** Every warning's place while the health panel is open. */
const warned = new Computed(() => {
  const shown = choice.panel.value === "health" && building.value;
  return shown ? (listing.value?.warnings ?? []).flatMap((warning) => placeOf(warning, shown) ?? []) : [];
});

/**
 * @param {{value: Size}} size
 * @returns {Picture}
 */
export function planPicture(size) {
  const [base, overlay] = [h("canvas"), h("canvas")];
  const label = () => `Plan of ${storey.value?.name ?? "no storey"}. Arrow keys pan, and plus and minus zoom.`;
  const attributes = { class: "picture", role: "application", tabindex: 0, "aria-label": label };
  const camera = new Camera(size, () => sheet.value?.box ?? boxAround([]));
  /** @type {Picture} */
  const picture = {
    element: h("div", { ...attributes, hidden: () => is3d.value }, base, overlay),
    camera,
    northAngle: () => Math.atan2(building.value?.north[0] ?? 0, building.value?.north[1] ?? 1),
    roomAt: (pixel) => sheet.value?.roomAt(fromPixel(camera.sight.value, pixel)) ?? null,
    fittingAt: (pixel) => fittingAt(camera.sight.value, pixel),
  };
  const hovered = new Computed(() => pointer.value && picture.roomAt(pointer.value));

  listen(picture);
  onChange(buildingName, () => camera.fit());
  onChange(sought, (box) => box && camera.reveal(box));
  painter(() => {
    if (is3d.value) return;
    const context = blank(base, size.value);
    if (sheet.value) drawPlan(context, sheet.value, camera.sight.value);
  });
  painter(() => is3d.value || drawMarks(blank(overlay, size.value), camera.sight.value, hovered.value));
  return picture;
}

/**
 * @param {Sight} sight
 * @param {[number, number]} pixel
 */
function fittingAt(sight, pixel) {
  const [x, y] = fromPixel(sight, pixel);
  return best(sheet.value ? shownFittings(sheet.value, sight) : [], ({ box }) => {
    const pixels = planDistance(middleOf(box), [x, y, 0]) * sight.scale;
    return pixels < REACH ? -pixels : -Infinity;
  });
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Sight} sight
 * @param {Room | null} hovered
 */
function drawMarks(context, sight, hovered) {
  const { accent, paper, wall } = palette.value;
  /** @type {(rooms: Iterable<Room>, colour: string, pixels: number) => void} */
  const ring = (rooms, colour, pixels) => {
    const path = new Path2D();
    for (const room of rooms) path.addPath(sheet.value?.tilesByRoom.get(room)?.border ?? new Path2D());
    strokeWithRim(context, path, { colour, rim: paper, width: pixels / sight.scale });
  };
  inMetres(context, sight, () => {
    ring(lit.value, accent, Math.min(2, sight.scale / 6));
    if (hovered) ring([hovered], wall, 2);
    ring(marked.value, accent, 3.5);
  });
  if (choice.panel.value !== "health") return;
  for (const place of [...warned.value, pin.value]) {
    if (place?.storey === storey.value) drawPin(context, toPixel(sight, place.point), place === pin.value);
  }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {[number, number]} pixel
 * @param {boolean} isChosen
 */
function drawPin(context, pixel, isChosen) {
  const { accent, paper, warning } = palette.value;
  const [shape, size] = [new Path2D(PIN), isChosen ? 1.35 : 0.85];
  context.save();
  context.transform(size, 0, 0, size, ...pixel);
  Object.assign(context, { strokeStyle: paper, lineWidth: 3, lineJoin: "round" }).stroke(shape);
  Object.assign(context, { fillStyle: isChosen ? accent : warning }).fill(shape);
  Object.assign(context, { fillStyle: paper, font: `700 13px ${FONT}`, textAlign: "center" }).fillText("!", 0, -17);
  context.restore();
}
