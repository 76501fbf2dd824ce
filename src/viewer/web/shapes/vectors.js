// Points, directions and boxes.

/** @import { Vector } from "../data/replies.js" */
import { sides } from "../base/lists.js";

/** @typedef {{low: Vector, high: Vector}} Box */

/** @type {(a: Vector, b: Vector) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @type {(a: Vector, b: Vector, share: number) => Vector} */
export const between = (a, b, share) => [
  a[0] + (b[0] - a[0]) * share,
  a[1] + (b[1] - a[1]) * share,
  a[2] + (b[2] - a[2]) * share,
];

/** @type {(from: Vector, to: Vector) => Vector} */
export const towards = (from, to) => [to[0] - from[0], to[1] - from[1], to[2] - from[2]];

/** @type {(a: Vector, b: Vector) => number} */
export const planDistance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** @type {(box: Box) => Vector} */
export const middleOf = ({ low, high }) => between(low, high, 0.5);

/** @type {(box: Box) => Vector} */
export const extentOf = ({ low, high }) => towards(low, high);

/** @type {(a: Box, b: Box) => boolean} */
export const overlapInPlan = (a, b) =>
  a.low[0] < b.high[0] && b.low[0] < a.high[0] && a.low[1] < b.high[1] && b.low[1] < a.high[1];

/**
 * @param {Vector[]} points
 * @returns {Box} With no points, the origin.
 */
export function boxAround(points) {
  const [first = [0, 0, 0]] = points;
  /** @type {Box} */
  const box = { low: [...first], high: [...first] };
  for (const point of points) {
    for (let axis = 0; axis < 3; axis += 1) {
      box.low[axis] = Math.min(box.low[axis], point[axis]);
      box.high[axis] = Math.max(box.high[axis], point[axis]);
    }
  }
  return box;
}

/**
 * @param {Box} box
 * @returns {Vector[]}
 */
export function cornersOf({ low, high }) {
  return [0, 1, 2, 3, 4, 5, 6, 7].map((n) => [
    (n & 1 ? high : low)[0],
    (n & 2 ? high : low)[1],
    (n & 4 ? high : low)[2],
  ]);
}

/**
 * The unit normal of a planar ring, toward the side from which it runs counter-clockwise.
 * @param {Vector[]} ring
 * @returns {Vector}
 */
export function normalOf(ring) {
  let x = 0;
  let y = 0;
  let z = 0;
  for (const [a, b] of sides(ring)) {
    x += (a[1] - b[1]) * (a[2] + b[2]);
    y += (a[2] - b[2]) * (a[0] + b[0]);
    z += (a[0] - b[0]) * (a[1] + b[1]);
  }
  const length = Math.hypot(x, y, z) || 1;
  return [x / length, y / length, z / length];
}

/**
 * Whether rings, seen from above, wind round a point.
 * @param {Vector[][]} rings
 * @param {number} x
 * @param {number} y
 */
export function encloses(rings, x, y) {
  let winding = 0;
  for (const ring of rings) {
    let a = ring[ring.length - 1];
    for (const b of ring) {
      const crosses = a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) / (b[1] - a[1])) * (b[0] - a[0]);
      if (crosses) winding += b[1] > a[1] ? 1 : -1;
      a = b;
    }
  }
  return winding !== 0;
}
