// Mouse, touch and keys on a picture.

/** @import { Camera } from "./camera.js" */
/** @import { Fitting, Room } from "../shapes/building.js" */
import { unset } from "../base/effects.js";
import { iriOf } from "../data/iris.js";
import { mode, openThing, select } from "../data/view.js";

/** @typedef {[number, number]} Pixel */
/**
 * @typedef {object} Picture
 * @property {HTMLElement} element
 * @property {Camera} camera
 * @property {() => number} northAngle In radians, clockwise from up.
 * @property {(pixel: Pixel) => Room | null} roomAt
 * @property {(pixel: Pixel) => Fitting | null} [fittingAt]
 * @property {(right: number, down: number) => void} [turn] What a plain drag does. Without it, a drag pans.
 */

/** A press that moves fewer pixels is a click. */
const SLOP = 5;
const KEY_PIXELS = 48;
const PIXELS_PER_LINE = 30;
/** How far a wheel or a pinch must go to zoom by a factor of e. */
const ZOOM_PIXELS = { wheel: 500, pinch: 120 };
export const ZOOM_STEP = 1.4;
/** @type {Record<string, Pixel | undefined>} */
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** @type {import("../vendor/signals-core.js").Signal<Pixel | null>} Where a mouse rests over the picture. */
export const pointer = unset();

/** @param {Picture} picture */
export function listen(picture) {
  const { element, camera } = picture;
  /** @type {Map<number, Pixel>} */
  const pressed = new Map();
  let travelled = 0;
  /** @type {(event: MouseEvent) => Pixel} */
  const pixelOf = (event) => {
    const { left, top } = element.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };

  element.addEventListener("pointerdown", (event) => {
    element.setPointerCapture(event.pointerId);
    travelled = pressed.size === 0 && event.button === 0 ? 0 : SLOP;
    pressed.set(event.pointerId, pixelOf(event));
  });
  element.addEventListener("pointermove", (event) => {
    const from = pressed.get(event.pointerId);
    const to = pixelOf(event);
    pointer.value = from || event.pointerType === "touch" ? null : to;
    if (!from) return;
    const right = to[0] - from[0];
    const down = to[1] - from[1];
    const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
    pressed.set(event.pointerId, to);
    travelled += Math.hypot(right, down);
    if (other) {
      camera.zoom(distance(to, other) / distance(from, other), other);
      camera.pan(right / 2, down / 2);
    } else if (travelled >= SLOP) {
      drag(picture, right, down, event.shiftKey || event.buttons > 1);
    }
  });
  element.addEventListener("pointerup", (event) => {
    if (pressed.delete(event.pointerId) && travelled < SLOP) click(picture, pixelOf(event));
  });
  element.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
  element.addEventListener("pointerleave", () => (pointer.value = null));
  element.addEventListener("contextmenu", (event) => {
    if (picture.turn) event.preventDefault();
  });
  element.addEventListener("keydown", (event) => press(picture, event));
  element.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_LINE);
      // A pinch on a touchpad comes as a slow wheel with Ctrl.
      camera.zoom(Math.exp(-pixels / (event.ctrlKey ? ZOOM_PIXELS.pinch : ZOOM_PIXELS.wheel)), pixelOf(event));
    },
    { passive: false },
  );
}

/**
 * @param {Picture} picture
 * @param {Pixel} pixel
 */
function click(picture, pixel) {
  const fitting = picture.fittingAt?.(pixel);
  if (mode.value) mode.value.click(picture.roomAt(pixel));
  else if (fitting) openThing(iriOf(fitting.id));
  else select(picture.roomAt(pixel));
}

/** @type {(a: Pixel, b: Pixel) => number} */
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]) || 1;

/**
 * @param {Picture} picture
 * @param {number} right
 * @param {number} down
 * @param {boolean} mustPan
 */
function drag({ camera, turn }, right, down, mustPan) {
  if (turn && !mustPan) turn(right, down);
  else camera.pan(right, down);
}

/**
 * @param {Picture} picture
 * @param {KeyboardEvent} event
 */
function press(picture, event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const arrow = ARROWS[event.key];
  if (arrow) drag(picture, arrow[0] * KEY_PIXELS, arrow[1] * KEY_PIXELS, event.shiftKey);
  else if (event.key === "+" || event.key === "=") picture.camera.zoom(ZOOM_STEP);
  else if (event.key === "-") picture.camera.zoom(1 / ZOOM_STEP);
  else if (event.key === "0") picture.camera.fit();
  else return;
  event.preventDefault();
}
