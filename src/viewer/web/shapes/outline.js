// A solid seen from above: what it covers, and the edge of that.

/** @import { Vector } from "../data/replies.js" */
/** @import { Solid } from "./building.js" */
import { sides } from "../base/lists.js";
import { between, encloses, normalOf, planDistance } from "./vectors.js";

/** @typedef {[Vector, Vector]} Edge */
/** @typedef {{rings: Vector[][], edges: Edge[]}} Outline The rings may overlap, and fill by the non-zero rule. */

/** In metres: closer things touch. */
const HAIR = 0.002;

/**
 * @param {Solid} solid
 * @returns {Outline}
 */
export function outlineOf({ vertices, faces }) {
  const placed = faces.map((face) => face.map((ring) => ring.map((index) => vertices[index])));
  const [tops, bottoms] = [1, -1].map((way) => placed.filter(([outer]) => way * normalOf(outer)[2] > 0.01));
  // Both cover the same ground, and a floor is mostly in fewer pieces than a roof.
  const cover = bottoms.length < tops.length ? bottoms.map((face) => face.map((ring) => ring.toReversed())) : tops;
  const rings = cover.flat();
  const edges = rings.flatMap(sides);
  if (cover.length === 1) return { rings, edges };
  const corners = rings.flat();
  return { rings, edges: edges.flatMap((edge) => split(edge, corners)).filter((edge) => isBorder(edge, rings)) };
}

/**
 * @param {Edge} edge
 * @param {Vector[]} corners
 * @returns {Edge[]} The pieces between the corners that lie on it.
 */
function split([a, b], corners) {
  const dx = b[0] - a[0];
  const dy = b[1] - a[1];
  const length = planDistance(a, b);
  const near = corners.filter(([x, y]) => Math.abs((x - a[0]) * dy - (y - a[1]) * dx) < HAIR * length);
  const shares = near.map(([x, y]) => ((x - a[0]) * dx + (y - a[1]) * dy) / length ** 2);
  const cuts = [0, ...shares.filter((share) => share > 0 && share < 1).sort((p, q) => p - q), 1];
  const pieces = sides(cuts.map((share) => between(a, b, share))).slice(0, -1);
  return pieces.filter(([from, to]) => planDistance(from, to) > HAIR);
}

/**
 * The inside is on an edge's left, so it is a border if nothing is on its right.
 * @param {Edge} edge
 * @param {Vector[][]} rings
 */
function isBorder([a, b], rings) {
  const [x, y] = between(a, b, 0.5);
  const reach = HAIR / planDistance(a, b);
  return !encloses(rings, x + (b[1] - a[1]) * reach, y - (b[0] - a[0]) * reach);
}
