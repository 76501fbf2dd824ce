// A solid as triangles and as the edges that show.

/** @import { Vector } from "../data/replies.js" */
/** @import { Solid } from "./building.js" */
import { best, sides } from "../base/lists.js";
import { between, boxAround, dot, middleOf, normalOf, towards } from "./vectors.js";

/** @typedef {{normal: Vector, corners: Vector[]}} Surface Three corners for each triangle. */

/** In metres: the most that a door or window lies from the face of its wall. */
const WALL_DEPTH = 1;
/** Faces that meet at less than about 15° look like one surface. */
const SMOOTH = 0.966;
/** In metres: a thinner strip is rounding noise. */
const SLIVER = 1e-5;

/** @param {Solid} solid */
export function facetsOf({ vertices, faces }) {
  /** @type {Map<number, Vector>} The normal of the face on the left of each edge. */
  const met = new Map();
  /** @type {Vector[][]} */
  const creases = [];
  const surfaces = faces.map((face) => {
    const rings = face.map((ring) => ring.map((index) => vertices[index]));
    const normal = normalOf(rings[0]);
    for (const [from, to] of face.flatMap(sides)) {
      const other = met.get(to * vertices.length + from);
      if (other && dot(other, normal) < SMOOTH) creases.push([vertices[from], vertices[to]]);
      met.set(from * vertices.length + to, normal);
    }
    return { normal, corners: triangles(rings, normal) };
  });
  return { surfaces, creases };
}

/**
 * Cuts a face into strips at the level of each corner. That takes holes and hollows alike.
 * @param {Vector[][]} rings
 * @param {Vector} normal
 * @returns {Vector[]} Three for each triangle.
 */
export function triangles(rings, normal) {
  const facing = best([0, 1, 2], (axis) => Math.abs(normal[axis]));
  const [across, up] = [0, 1, 2].filter((axis) => axis !== facing);
  const edges = rings.flatMap(sides);
  const levels = edges.map(([from]) => from[up]).sort((a, b) => a - b);
  /** @type {Vector[]} */
  const corners = [];
  for (const [low, high] of sides(levels)) {
    if (high - low < SLIVER) continue;
    const middle = (low + high) / 2;
    const cuts = edges
      .filter(([a, b]) => a[up] > middle !== b[up] > middle)
      .map(([a, b]) => [low, high].map((level) => between(a, b, (level - a[up]) / (b[up] - a[up]))))
      .sort((p, q) => p[0][across] + p[1][across] - q[0][across] - q[1][across]);
    for (let index = 1; index < cuts.length; index += 2) {
      const left = cuts[index - 1];
      const right = cuts[index];
      corners.push(left[0], right[0], right[1], left[0], right[1], left[1]);
    }
  }
  return corners;
}

/**
 * Moves a door or window, which lies somewhere in its wall, onto the face that stands for that wall.
 * @param {Vector[]} rectangle
 * @param {Surface[]} surfaces
 * @returns {Surface | null}
 */
export function onSurface(rectangle, surfaces) {
  const facing = normalOf(rectangle);
  const middle = middleOf(boxAround(rectangle));
  const depthOf = (/** @type {Surface} */ { normal, corners }) => dot(normal, towards(middle, corners[0]));
  const wall = best(surfaces, (surface) => {
    if (surface.corners.length === 0 || Math.abs(dot(surface.normal, facing)) < SMOOTH) return -Infinity;
    const { low, high } = boxAround(surface.corners);
    const distance = Math.hypot(
      ...middle.map((at, axis) => Math.max(low[axis] - at, at - high[axis], 0)),
      depthOf(surface),
    );
    return distance < WALL_DEPTH ? -distance : -Infinity;
  });
  if (!wall) return null;
  const [a, b, c, d] = rectangle.map((corner) => {
    const depth = dot(wall.normal, towards(corner, wall.corners[0]));
    return /** @type {Vector} */ (corner.map((at, axis) => at + wall.normal[axis] * depth));
  });
  return { normal: wall.normal, corners: [a, b, c, a, c, d] };
}
