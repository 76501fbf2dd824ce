// Where a room's label goes.

/** @import { Edge, Outline } from "./outline.js" */
/** @import { Box } from "./vectors.js" */
import { best, clamp } from "../base/lists.js";
import { encloses, extentOf, middleOf } from "./vectors.js";

/** @typedef {{x: number, y: number, width: number, height: number}} Spot A free rectangle, by its middle. */

/** The places that a rectangle is grown from, each way. */
const TRIES = 5;
/** The shape of a label, as width by height. */
const ASPECT = 1.5;
/** The share of a free stretch that a rectangle takes. The rest lets it pass a leaning wall or a pilaster. */
const SHARES = [0.98, 0.7];
/** How much a long and central rectangle is preferred to one that is merely large enough. */
const LEANING = 0.1;

/**
 * The rectangle in a room that takes the largest label.
 * @param {Box} box
 * @param {Outline} outline
 * @param {Outline[]} above What is drawn over the room.
 * @returns {Spot | null}
 */
export function labelSpot(box, outline, above) {
  const edges = [outline, ...above].flatMap((it) => it.edges);
  const [width, depth] = extentOf(box);
  const middle = middleOf(box);
  /** @type {Spot[]} */
  const spots = [];
  for (let place = 0; place < TRIES * TRIES; place += 1) {
    const x = box.low[0] + (width * ((place % TRIES) + 0.5)) / TRIES;
    const y = box.low[1] + (depth * (Math.floor(place / TRIES) + 0.5)) / TRIES;
    if (!encloses(outline.rings, x, y) || above.some(({ rings }) => encloses(rings, x, y))) continue;
    for (const share of SHARES) spots.push(grown(edges, [x, y], 0, share), grown(edges, [x, y], 1, share));
  }
  return best(
    spots.filter((spot) => spot.width * spot.height > 0),
    (spot) => {
      const offCentre = Math.hypot(spot.x - middle[0], spot.y - middle[1]);
      return Math.min(spot.width / ASPECT, spot.height) + LEANING * (spot.width + spot.height - 2 * offCentre);
    },
  );
}

/**
 * Grows a point into a line along one axis, and that into a rectangle.
 * @param {Edge[]} edges
 * @param {number[]} point
 * @param {number} axis
 * @param {number} share
 * @returns {Spot}
 */
function grown(edges, point, axis, share) {
  const other = 1 - axis;
  const line = freeStretch(edges, axis, point[axis], [point[other], point[other]]);
  const half = (line.length * share) / 2;
  const band = freeStretch(edges, other, point[other], [line.middle - half, line.middle + half]);
  const [across, up] = axis === 0 ? [{ ...line, length: 2 * half }, band] : [band, { ...line, length: 2 * half }];
  return { x: across.middle, y: up.middle, width: across.length, height: up.length };
}

/**
 * How far a band is free of edges, both ways from a place in it.
 * @param {Edge[]} edges
 * @param {number} axis The band runs along it.
 * @param {number} at
 * @param {[number, number]} band Its two sides.
 */
function freeStretch(edges, axis, at, [from, to]) {
  let low = -Infinity;
  let high = Infinity;
  const other = 1 - axis;
  for (const [a, b] of edges) {
    if (Math.max(a[other], b[other]) < from || Math.min(a[other], b[other]) > to) continue;
    const slope = (b[axis] - a[axis]) / (b[other] - a[other] || 1);
    const ends = [a, b].map((end) => end[axis] + (clamp(end[other], from, to) - end[other]) * slope);
    if (Math.min(...ends) <= at) low = Math.max(low, Math.min(Math.max(...ends), at));
    if (Math.max(...ends) > at) high = Math.min(high, Math.max(Math.min(...ends), at));
  }
  return Number.isFinite(high - low) ? { middle: (low + high) / 2, length: high - low } : { middle: at, length: 0 };
}
