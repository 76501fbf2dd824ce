// The 3D view's parallel projection, and what lies under a point of it.

/** @import { Vector } from "../data/replies.js" */
/** @import { Mesh } from "./mesh.js" */
/** @import { Room } from "../shapes/building.js" */
import { best } from "../base/lists.js";
import { dot, encloses, extentOf, middleOf, normalOf } from "../shapes/vectors.js";
import { FLOATS } from "./mesh.js";

/**
 * @typedef {object} Pose
 * @property {[Vector, Vector, Vector]} axes The screen's right, its up, and the way to the eye.
 * @property {number} gap The metres between storeys.
 * @property {number} middle The level that stays in place when they are pulled apart.
 * @property {number} top The highest level that is shown.
 */

/**
 * @param {number} yaw
 * @param {number} pitch
 * @returns {Pose["axes"]}
 */
export function axesOf(yaw, pitch) {
  const cos = Math.cos(yaw);
  const sin = Math.sin(yaw);
  const flat = Math.cos(pitch);
  const steep = Math.sin(pitch);
  return [
    [cos, sin, 0],
    [-sin * steep, cos * steep, flat],
    [sin * flat, -cos * flat, steep],
  ];
}

/**
 * @param {Pose} pose
 * @param {Vector} point
 * @param {number} level
 * @returns {Vector} Right, up and toward the eye, in metres.
 */
export function project({ axes, gap, middle }, [x, y, z], level) {
  /** @type {Vector} */
  const lifted = [x, y, z + (level - middle) * gap];
  return [dot(axes[0], lifted), dot(axes[1], lifted), dot(axes[2], lifted)];
}

/**
 * The point at height 0 that is seen at a place in the picture.
 * @param {Pose} pose
 * @param {number} right
 * @param {number} up
 * @returns {Vector}
 */
export function groundAt({ axes: [across, upward, toEye] }, right, up) {
  const depth = (-up * upward[2]) / toEye[2];
  const part = (/** @type {number} */ axis) => right * across[axis] + up * upward[axis] + depth * toEye[axis];
  return [part(0), part(1), 0];
}

/**
 * The nearest room at a place in the picture.
 * @param {Mesh} mesh
 * @param {Pose} pose
 * @param {[number, number]} place
 * @returns {Room | null}
 */
export function pick({ faces, pieces }, pose, [x, y]) {
  const nearest = best(pieces, ([{ solid, storey }, { first, end }]) => {
    if (!solid || !storey || storey.level > pose.top) return -Infinity;
    const [right, up] = project(pose, middleOf(solid.box), storey.level);
    if (Math.hypot(right - x, up - y) > Math.hypot(...extentOf(solid.box)) / 2) return -Infinity;
    /** @type {(vertex: number) => Vector} */
    const corner = (vertex) => {
      const at = vertex * FLOATS;
      return project(pose, [faces[at], faces[at + 1], faces[at + 2]], storey.level);
    };
    let depth = -Infinity;
    for (let vertex = first; vertex < end; vertex += 3) {
      depth = Math.max(depth, depthOn([corner(vertex), corner(vertex + 1), corner(vertex + 2)], x, y));
    }
    return depth;
  });
  return nearest?.[0] ?? null;
}

/**
 * @param {Vector[]} triangle
 * @param {number} x
 * @param {number} y
 */
function depthOn(triangle, x, y) {
  if (!encloses([triangle], x, y)) return -Infinity;
  const [a, b, c] = normalOf(triangle);
  const [corner] = triangle;
  return Math.abs(c) < 1e-6 ? -Infinity : corner[2] - (a * (x - corner[0]) + b * (y - corner[1])) / c;
}
