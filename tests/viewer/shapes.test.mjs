// The viewer's geometry, which needs no browser.

import assert from "node:assert/strict";
import { test } from "node:test";
import { roundTicks } from "../../src/viewer/web/base/format.js";
import { prepareBuilding } from "../../src/viewer/web/shapes/building.js";
import { facetsOf, onSurface, triangles } from "../../src/viewer/web/shapes/facets.js";
import { outlineOf } from "../../src/viewer/web/shapes/outline.js";
import { labelSpot } from "../../src/viewer/web/shapes/spot.js";
import { boxAround, extentOf, planDistance } from "../../src/viewer/web/shapes/vectors.js";

/** `"0 0, 4 0, 4 3"` as a list of points. */
const points = (text) => text.split(",").map((point) => point.trim().split(" ").map(Number));
const near = (actual, expected) => assert.ok(Math.abs(actual - expected) < 1e-6, `${actual} is not ${expected}`);
const sum = (values) => values.reduce((total, value) => total + value, 0);

function prism(ring, bottom, top) {
  const vertices = [bottom, top].flatMap((z) => ring.map(([x, y]) => [x, y, z]));
  const [low, high] = [0, ring.length].map((first) => ring.map((_, index) => first + index));
  const walls = low.map((a) => [a, (a + 1) % ring.length]).map(([a, b]) => [[a, b, high[b], high[a]]]);
  return { vertices, faces: [[low.toReversed()], [high], ...walls], box: boxAround(vertices) };
}

function twinOf(rooms, more = {}) {
  const storeys = [...new Set(rooms.map((room) => room.storey))].filter(Boolean).map((id) => ({ id, name: id }));
  const records = rooms.map((room) => ({ name: room.id, long_name: null, covers: [], solid: null, ...room }));
  return { storeys, rooms: records, true_north: null, openings: [], devices: [], interfaces: [], zones: [], ...more };
}

test("a building that is turned and 5,000 km away is drawn square, with north turned to match", () => {
  const [cos, sin] = [Math.cos(0.5), Math.sin(0.5)];
  const ring = points("0 0, 10 0, 10 4, 0 4").map(([x, y]) => [5e6 + x * cos - y * sin, 2e6 + x * sin + y * cos]);
  const { box, north } = prepareBuilding(twinOf([{ id: "1", storey: "G", solid: prism(ring, 160, 163) }]));
  [10, 4, 3].forEach((length, axis) => near(box.high[axis], length / 2));
  near(extentOf(box)[0], 10);
  near(Math.atan2(north[0], north[1]), 0.5);
});

test("a hall is on the plan of each storey that it reaches, and its high window on the upper one", () => {
  const [west, east] = [points("0 0, 5 0, 5 4, 0 4"), points("5 0, 9 0, 9 4, 5 4")];
  const rooms = [
    { id: "upper", storey: "1", solid: prism(east, 3, 6) },
    { id: "hall", storey: "G", solid: prism(west, 0, 6) },
    { id: "lower", storey: "G", solid: prism(east, 0, 3) },
    { id: "loose", storey: null, solid: prism(east, 9, 12) },
    { id: "wing", storey: null, covers: ["upper"] },
  ];
  const openings = [{ id: "w", kind: "window", rooms: ["hall"], rectangle: points("1 0 4, 2 0 4, 2 0 5, 1 0 5") }];
  const { storeys, roomsById } = prepareBuilding(twinOf(rooms, { openings }));
  const described = storeys.map((it) => [
    it.name,
    ...[it.rooms, it.risers, it.fittings].map((list) => list.map(({ id }) => id).join()),
  ]);
  assert.deepEqual(described, [
    ["G", "hall,lower", "", ""],
    ["1", "upper", "hall", "w"],
    ["No storey", "loose", "", ""],
  ]);
  assert.equal(roomsById.get("wing").storey.name, "1");
});

test("a floor in pieces has one outline, also where a piece ends halfway along another", () => {
  const pieces = ["0 0, 4 0, 4 4, 0 4", "4 1, 6 1, 6 2, 4 2"].map((text) => prism(points(text), 0, 3));
  const shifted = pieces[1].faces.map(([ring]) => [ring.map((index) => index + 8)]);
  const { edges } = outlineOf({
    vertices: pieces.flatMap((it) => it.vertices),
    faces: [...pieces[0].faces, ...shifted],
  });
  near(sum(edges.map(([a, b]) => planDistance(a, b))), 20);
});

test("a label's place is wholly in its room, and clear of a room that is drawn over it", () => {
  const corner = prism(points("0 0, 8 0, 8 1, 3 1, 3 4, 0 4"), 0, 3);
  const spot = labelSpot(corner.box, outlineOf(corner), []);
  assert.ok(spot.x + spot.width / 2 <= 3 && spot.width > 2.5 && spot.height > 3, JSON.stringify(spot));
  const [hall, gallery] = ["0 0, 9 0, 9 4, 0 4", "0 0, 6 0, 6 4, 0 4"].map((text) => prism(points(text), 0, 3));
  near(labelSpot(hall.box, outlineOf(hall), [outlineOf(gallery)]).x, 7.5);
});

test("the triangles of a hollow face with a hole cover just its area", () => {
  const rings = ["0 0 1, 8 0 1, 8 6 1, 4 3 1, 0 6 1", "1 1 1, 1 2 1, 3 2 1, 3 1 1"].map(points);
  const corners = triangles(rings, [0, 0, 1]);
  const areas = corners.map((c, index) => {
    const [a, b] = corners.slice(index - 2, index);
    return index % 3 === 2 ? Math.abs((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2 : 0;
  });
  near(sum(areas), 48 - 12 - 2);
});

test("a wall in two faces shows no seam, and a window in it moves onto it", () => {
  const { creases, surfaces } = facetsOf(prism(points("0 0, 2 0, 4 0, 4 3, 0 3"), 0, 3));
  assert.equal(creases.filter(([a, b]) => a[2] !== b[2]).length, 4);
  const pane = (y) => onSurface(points(`1 ${y} 1, 2 ${y} 1, 2 ${y} 2, 1 ${y} 2`), surfaces);
  assert.deepEqual([...new Set(pane(0.3).corners.map(([, y]) => y))], [0]);
  assert.equal(pane(1.5), null);
});

test("a scale has round ticks and a length, even for one value", () => {
  assert.deepEqual(roundTicks(20.3, 26.4), [20, 22, 24, 26, 28]);
  assert.deepEqual(roundTicks(-0.31, 0.05), [-0.4, -0.3, -0.2, -0.1, 0, 0.1]);
  for (const value of [0, 21, -5e9]) {
    const ticks = roundTicks(value, value);
    assert.ok(ticks[0] <= value && value <= ticks.at(-1) && ticks[0] < ticks.at(-1));
  }
});
