// The viewer's own axes: centred on the building and square to its walls.
// A model may lie thousands of kilometres from its origin, where a canvas's 32-bit numbers are metres apart.

/** @import { Twin, Vector } from "../data/replies.js" */
import { best, groupBy, sides } from "../base/lists.js";
import { boxAround, extentOf, middleOf, planDistance } from "./vectors.js";

const QUARTER = Math.PI / 2;
/** A plan so many times deeper than wide is laid on its side, as screens are wide. */
const UPRIGHT = 1.4;
/** The walls of so many rooms tell the direction well enough. */
const SAMPLED_ROOMS = 500;

/** @param {Twin} twin */
export function frameOf(twin) {
  const solids = twin.rooms.flatMap((room) => room.solid ?? []);
  const vertices = solids.flatMap((solid) => solid.vertices);
  const origin = middleOf(boxAround(vertices));
  const square = wallDirection(solids.slice(0, SAMPLED_ROOMS));
  const [width, depth] = extentOf(boxAround(vertices.map(turning(origin, square))));
  const angle = depth > UPRIGHT * width ? square + QUARTER : square;
  const [x, y] = twin.true_north ?? [0, 1];
  return { toLocal: turning(origin, angle), north: turning([0, 0, 0], angle)([x, y, 0]) };
}

/**
 * @param {Vector} origin
 * @param {number} angle The direction that becomes the x axis.
 * @returns {(point: Vector) => Vector}
 */
function turning(origin, angle) {
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  return (point) => {
    const x = point[0] - origin[0];
    const y = point[1] - origin[1];
    return [x * cos + y * sin, y * cos - x * sin, point[2] - origin[2]];
  };
}

/**
 * The direction within 45° of the x axis that the greatest length of wall runs along or across.
 * @param {{vertices: Vector[], faces: number[][][]}[]} solids
 */
function wallDirection(solids) {
  const edges = solids.flatMap(({ vertices, faces }) =>
    faces.flat().flatMap((ring) => sides(ring.map((index) => vertices[index]))),
  );
  const walls = edges.map(([a, b]) => {
    const angle = Math.atan2(b[1] - a[1], b[0] - a[0]);
    return { angle: angle - Math.round(angle / QUARTER) * QUARTER, length: planDistance(a, b) };
  });
  const byDegree = groupBy(walls, (wall) => [Math.round((wall.angle * 180) / Math.PI)]);
  const commonest = best(byDegree.values(), (group) => group.reduce((sum, wall) => sum + wall.length, 0));
  return best(commonest ?? [], (wall) => wall.length)?.angle ?? 0;
}
