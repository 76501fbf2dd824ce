// What the plan and the 3D view both do with a canvas.

/** @import { Size } from "./camera.js" */

export const FONT = "Inter, system-ui, sans-serif";
/** In widths of the line that it runs round. */
const RIM_WIDTH = 1.9;

/**
 * Gives a canvas one pixel for each of the screen's.
 * @param {HTMLCanvasElement} canvas
 * @param {Size} size
 */
export function resize(canvas, size) {
  const [width, height] = [size.width, size.height].map((length) => Math.round(length * devicePixelRatio));
  if (canvas.width !== width) canvas.width = width;
  if (canvas.height !== height) canvas.height = height;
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
  strokeIn(context, path, rim, width * RIM_WIDTH);
  strokeIn(context, path, colour, width);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Path2D} path
 * @param {string} colour
 * @param {number} width
 */
export function strokeIn(context, path, colour, width) {
  context.strokeStyle = colour;
  context.lineWidth = width;
  context.stroke(path);
}

/**
 * As much of a text as fits a width.
 * @param {string} text
 * @param {number} width
 * @param {(text: string) => number} widthOf
 */
export function shortened(text, width, widthOf) {
  if (widthOf(text) <= width) return text;
  // No letter is narrower than a pixel.
  const letters = [...text].slice(0, width);
  const cut = () => `${letters.join("").trimEnd()}…`;
  while (letters.length > 0 && widthOf(cut()) > width) letters.pop();
  return cut();
}

/**
 * @param {number[][][]} lines Each is its points.
 * @param {boolean} [areClosed]
 */
export function pathOf(lines, areClosed = false) {
  const path = new Path2D();
  for (const line of lines) {
    for (const [index, [x, y]] of line.entries()) {
      if (index === 0) path.moveTo(x, y);
      else path.lineTo(x, y);
    }
    if (areClosed) path.closePath();
  }
  return path;
}
