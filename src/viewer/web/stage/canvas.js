// What the plan and the 3D view both do with a canvas.

/** @import { Size } from "./camera.js" */

export const FONT = "Inter, system-ui, sans-serif";

/**
 * Gives a canvas one pixel for each of the screen's.
 * @param {HTMLCanvasElement} canvas
 * @param {Size} size
 */
export function resize(canvas, size) {
  const [width, height] = [size.width, size.height].map((length) => Math.round(length * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
}

/**
 * An empty canvas to draw on, in CSS pixels.
 * @param {HTMLCanvasElement} canvas
 * @param {Size} size
 */
export function blank(canvas, size) {
  resize(canvas, size);
  const context = canvas.getContext("2d");
  if (!context) throw new Error("The browser gave no canvas to draw on");
  context.reset();
  context.scale(devicePixelRatio, devicePixelRatio);
  context.textBaseline = "middle";
  return context;
}

/**
 * A line with a rim, so that it shows on any colour.
 * @param {CanvasRenderingContext2D} context
 * @param {Path2D} path
 * @param {{colour: string, rim: string, width: number}} style
 */
export function strokeWithRim(context, path, { colour, rim, width }) {
  context.lineCap = context.lineJoin = "round";
  Object.assign(context, { strokeStyle: rim, lineWidth: width * 1.9 }).stroke(path);
  Object.assign(context, { strokeStyle: colour, lineWidth: width }).stroke(path);
}

/**
 * @param {number[][][]} lines Each is its points.
 * @param {boolean} [areClosed]
 */
export function pathOf(lines, areClosed = false) {
  const path = new Path2D();
  for (const line of lines) {
    line.forEach(([x, y], index) => (index === 0 ? path.moveTo(x, y) : path.lineTo(x, y)));
    if (areClosed) path.closePath();
  }
  return path;
}
