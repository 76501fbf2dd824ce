// The 3D view.

/** @import { Sight, Size } from "./camera.js" */
/** @import { Picture } from "./gestures.js" */
/** @import { Pose } from "./orbit.js" */
/** @import { Room, Storey } from "../shapes/building.js" */
/** @import { Box } from "../shapes/vectors.js" */
import { h } from "../base/dom.js";
import { onChange, painter } from "../base/effects.js";
import { best, clamp } from "../base/lists.js";
import { palette } from "../base/theme.js";
import { building } from "../data/daemon.js";
import { buildingName, choice, is3d, marked, sought, spread, storey } from "../data/view.js";
import { boxAround, cornersOf, extentOf } from "../shapes/vectors.js";
import { Computed, Signal } from "../vendor/signals-core.js";
import { Camera, fromPixel, toPixel } from "./camera.js";
import { blank, FONT, pathOf, shortened, strokeWithRim } from "./canvas.js";
import { listen, pointer } from "./gestures.js";
import { meshOf } from "./mesh.js";
import { axesOf, groundAt, pick, project } from "./orbit.js";
import { Renderer } from "./renderer.js";

const RADIANS_PER_PIXEL = 0.006;
const PITCH = { least: 0.08, most: Math.PI / 2 };
/** The pixels kept for the storeys' names, on a stage that is wide enough for them. */
const NAMES = { width: 110, height: 16, gap: 14, leastStage: 560 };

const angles = new Signal({ yaw: 0.5, pitch: 0.52 });
const mesh = new Computed(() => building.value && meshOf(building.value));

/** @type {Computed<Pose>} */
const pose = new Computed(() => {
  const [width, depth] = extentOf(building.value?.box ?? boxAround([]));
  const last = (building.value?.storeys.length ?? 1) - 1;
  return {
    axes: axesOf(angles.value.yaw, angles.value.pitch),
    gap: (spread.value / 100) * Math.min(width, depth) * 1.1,
    middle: last / 2,
    top: choice.cut.value ? (storey.value?.level ?? last) : last,
  };
});
const shownStoreys = new Computed(() => building.value?.storeys.slice(0, pose.value.top + 1) ?? []);

/** @type {(box: Box, level: number) => import("../data/replies.js").Vector[]} */
const projected = (box, level) => cornersOf(box).map((corner) => project(pose.value, corner, level));
const bounds = new Computed(() => boxAround(shownStoreys.value.flatMap(({ box, level }) => projected(box, level))));

/**
 * @param {{value: Size}} size
 * @returns {Picture}
 */
export function solidsPicture(size) {
  const base = h("canvas");
  const overlay = h("canvas");
  const failure = h(
    "p",
    { class: "failure", hidden: true },
    "The 3D view needs WebGL 2, which this browser does not offer.",
  );
  const label = "3D view. Arrow keys turn it, and pan with Shift. Plus and minus zoom.";
  const attributes = { class: "picture", role: "application", tabindex: 0, "aria-label": label };
  const namesWidth = () => (size.value.width >= NAMES.leastStage ? NAMES.width : 0);
  const camera = new Camera(size, () => bounds.value, namesWidth);
  /** @type {Picture} */
  const picture = {
    element: h("div", { ...attributes, hidden: () => !is3d.value }, base, overlay, failure),
    camera,
    northAngle: () => {
      const [right, up] = project(pose.value, building.value?.north ?? [0, 1, 0], pose.value.middle);
      return Math.atan2(right, up);
    },
    roomAt: (pixel) => mesh.value && pick(mesh.value, pose.value, fromPixel(camera.sight.value, pixel)),
    turn: (right, down) => turn(camera, right, down),
  };
  const hovered = new Computed(() => pointer.value && picture.roomAt(pointer.value));
  const renderer = rendererOn(base);

  listen(picture);
  onChange(buildingName, () => camera.fit());
  onChange(sought, (box) => {
    if (is3d.value && box) camera.reveal(boxAround(projected(box, storey.value?.level ?? 0)));
  });
  painter(() => {
    base.hidden = !building.value;
    if (!is3d.value || !mesh.value) return;
    failure.hidden = renderer.value !== null;
    const reach = Math.max(-bounds.value.low[2], bounds.value.high[2]) + 2;
    renderer.value?.draw(mesh.value, pose.value, camera.sight.value, reach);
  });
  painter(() => {
    if (!is3d.value) return;
    const context = blank(overlay, size.value);
    const sight = camera.sight.value;
    if (!renderer.value) return;
    if (namesWidth() > 0) drawNames(context, sight, shownStoreys.value);
    if (hovered.value) drawCage(context, sight, [hovered.value], palette.value.wall, 1.2);
    drawCage(context, sight, marked.value, palette.value.accent, 2.2);
  });
  return picture;
}

/**
 * Made at first use, and again after the browser has taken the graphics card away, as it may in sleep.
 * @param {HTMLCanvasElement} canvas
 */
function rendererOn(canvas) {
  const restorations = new Signal(0);
  canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
  canvas.addEventListener("webglcontextrestored", () => (restorations.value += 1));
  return new Computed(() => {
    void restorations.value;
    return Renderer.on(canvas);
  });
}

/**
 * Orbits what is in the middle of the picture.
 * @param {Camera} camera
 * @param {number} right
 * @param {number} down
 */
function turn(camera, right, down) {
  const sight = camera.sight.value;
  const { yaw, pitch } = angles.value;
  const pivot = groundAt(pose.value, sight.x, sight.y);
  angles.value = {
    yaw: yaw - right * RADIANS_PER_PIXEL,
    pitch: clamp(pitch + down * RADIANS_PER_PIXEL, PITCH.least, PITCH.most),
  };
  const [x, y] = project(pose.value, pivot, pose.value.middle);
  if (camera.aim.value) camera.aim.value = { x, y, scale: sight.scale };
}

/**
 * A room's edges, seen through whatever is in front.
 * @param {CanvasRenderingContext2D} context
 * @param {Sight} sight
 * @param {Room[]} rooms
 * @param {string} colour
 * @param {number} width
 */
function drawCage(context, sight, rooms, colour, width) {
  const lines = rooms.flatMap((room) => {
    const creases = mesh.value?.pieces.get(room)?.creases ?? [];
    return creases.map((ends) => ends.map((end) => toPixel(sight, project(pose.value, end, room.storey?.level ?? 0))));
  });
  strokeWithRim(context, pathOf(lines), { colour, rim: palette.value.paper, width });
}

/**
 * Each storey's name at its left, but none over another.
 * @param {CanvasRenderingContext2D} context
 * @param {Sight} sight
 * @param {Storey[]} storeys
 */
function drawNames(context, sight, storeys) {
  context.font = `500 12px ${FONT}`;
  context.textAlign = "right";
  context.fillStyle = palette.value.text;
  const [left] = toPixel(sight, bounds.value.low);
  let taken = Infinity;
  for (const { box, floor, level, name } of storeys) {
    const corners = projected(
      { low: [box.low[0], box.low[1], floor + 1], high: [box.high[0], box.high[1], floor + 1] },
      level,
    );
    const [, top] = toPixel(sight, best(corners, ([x]) => -x) ?? corners[0]);
    if (top > taken - NAMES.height) continue;
    context.fillText(
      shortened(name, NAMES.width, (text) => context.measureText(text).width),
      left - NAMES.gap,
      top,
    );
    taken = top;
  }
}
