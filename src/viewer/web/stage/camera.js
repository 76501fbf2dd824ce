// Pan and zoom over a flat picture whose units are metres, with y up.

/** @import { Box } from "../shapes/vectors.js" */
import { unset } from "../base/effects.js";
import { clamp } from "../base/lists.js";
import { extentOf, middleOf } from "../shapes/vectors.js";
import { Computed } from "../vendor/signals-core.js";

/** @typedef {{width: number, height: number}} Size */
/** @typedef {{x: number, y: number, scale: number}} Aim What is in the middle of the canvas, and pixels per metre. */
/** @typedef {Aim & Size} Sight */

/** The pixels that a fitted picture leaves free for the controls that float over it. */
const MARGIN = { top: 64, bottom: 122, side: 0.045 };
const MAX_SCALE = 400;
const MAX_FITTED_SCALE = 90;
/** What is sought is shown at least so many pixels across. */
const LEGIBLE = 72;

export class Camera {
  /** @type {import("../vendor/signals-core.js").Signal<Aim | null>} Until the user moves it, it fits the picture. */
  aim = unset();
  #fitted;

  /**
   * @param {{value: Size}} size
   * @param {() => Box} picture
   * @param {() => number} [leftMargin] More pixels to keep free.
   */
  constructor(size, picture, leftMargin = () => 0) {
    this.#fitted = new Computed(() => {
      const box = picture();
      const { width, height } = size.value;
      const left = leftMargin();
      const [x, y] = middleOf(box);
      const [across, up] = extentOf(box);
      const free = [width * (1 - 2 * MARGIN.side) - left, height - MARGIN.top - MARGIN.bottom];
      const scale = Math.min(Math.max(free[0], 1) / across, Math.max(free[1], 1) / up, MAX_FITTED_SCALE);
      return { x: x - left / 2 / scale, y: y - (MARGIN.bottom - MARGIN.top) / 2 / scale, scale };
    });
    /** @type {Computed<Sight>} */
    this.sight = new Computed(() => ({ ...(this.aim.value ?? this.#fitted.value), ...size.value }));
  }

  fit() {
    this.aim.value = null;
  }

  /**
   * @param {number} right In pixels.
   * @param {number} down
   */
  pan(right, down) {
    const { x, y, scale } = this.sight.value;
    this.aim.value = { x: x - right / scale, y: y + down / scale, scale };
  }

  /**
   * @param {number} factor
   * @param {[number, number]} [pixel] What stays in place. By default the middle.
   */
  zoom(factor, pixel) {
    const sight = this.sight.value;
    const scale = clamp(sight.scale * factor, this.#fitted.value.scale / 3, MAX_SCALE);
    const [x, y] = pixel ? fromPixel(sight, pixel) : [sight.x, sight.y];
    const ratio = sight.scale / scale;
    this.aim.value = { x: x + (sight.x - x) * ratio, y: y + (sight.y - y) * ratio, scale };
  }

  /**
   * Moves only if the box is out of sight or too small to read.
   * @param {Box} box
   */
  reveal(box) {
    const sight = this.sight.value;
    const [x, y] = middleOf(box);
    const [across, up] = extentOf(box);
    const size = Math.max(across, up, 1);
    const [left, top] = toPixel(sight, [x, y]);
    const isInSight = left > 0 && left < sight.width && top > MARGIN.top && top < sight.height - MARGIN.top;
    if (isInSight && size * sight.scale >= LEGIBLE / 2) return;
    this.aim.value = { x, y, scale: Math.max(sight.scale, (2 * LEGIBLE) / size) };
  }
}

/**
 * @param {Sight} sight
 * @param {number[]} point
 * @returns {[number, number]}
 */
export function toPixel({ x, y, scale, width, height }, point) {
  return [width / 2 + (point[0] - x) * scale, height / 2 - (point[1] - y) * scale];
}

/**
 * @param {Sight} sight
 * @param {[number, number]} pixel
 * @returns {[number, number]}
 */
export function fromPixel({ x, y, scale, width, height }, [left, top]) {
  return [x + (left - width / 2) / scale, y - (top - height / 2) / scale];
}
