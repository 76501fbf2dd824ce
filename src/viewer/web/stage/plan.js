// The floor plan. What follows the mouse is on a canvas of its own, so that the plan need not be drawn again.

/** @import { Sight, Size } from "./camera.js" */
/** @import { Picture } from "./gestures.js" */
import { h } from "../base/dom.js";
import { onChange, painter } from "../base/effects.js";
import { best, clamp } from "../base/lists.js";
import { building } from "../data/daemon.js";
import { buildingName, is3d, mode, sought, storey } from "../data/view.js";
import { boxAround } from "../shapes/vectors.js";
import { Computed } from "../vendor/signals-core.js";
import { Camera, fromPixel } from "./camera.js";
import { blank } from "./canvas.js";
import { drawPlan, shownFittings } from "./drawing.js";
import { listen, pointer } from "./gestures.js";
import { drawMarks } from "./marks.js";
import { Sheet } from "./sheet.js";

/** The pixels within which the mouse is on a door, window or device. */
const REACH = 5;

const sheet = new Computed(() => storey.value && new Sheet(storey.value));

/**
 * @param {{value: Size}} size
 * @returns {Picture}
 */
export function planPicture(size) {
  const base = h("canvas");
  const overlay = h("canvas");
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
  onChange(sought, (box) => {
    if (box) camera.reveal(box);
  });
  painter(() => {
    if (is3d.value) return;
    const context = blank(base, size.value);
    if (sheet.value) drawPlan(context, sheet.value, camera.sight.value);
  });
  painter(() => {
    if (is3d.value) return;
    const context = blank(overlay, size.value);
    if (sheet.value) drawMarks(context, sheet.value, camera.sight.value, hovered.value);
  });
  return picture;
}

/**
 * @param {Sight} sight
 * @param {[number, number]} pixel
 */
function fittingAt(sight, pixel) {
  if (!sheet.value || mode.value) return null;
  const [x, y] = fromPixel(sight, pixel);
  return best(shownFittings(sheet.value, sight), ({ box }) => {
    const across = x - clamp(x, box.low[0], box.high[0]);
    const up = y - clamp(y, box.low[1], box.high[1]);
    const pixels = Math.hypot(across, up) * sight.scale;
    return pixels < REACH ? -pixels : -Infinity;
  });
}
