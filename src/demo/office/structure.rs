//! A wing's slab, walls, columns, roof and spaces.

use glam::{DVec2, dvec3};
use roomtwin_core::geometry::sides;

use super::plan::{DEPTH, INNER_WALL, STOREY_HEIGHT, Wing};
use super::{RoomPlan, Use};
use crate::writer::Part;
use crate::{IfcBody, IfcWriter};

/// From a centre line to the finish of the wall on it.
pub const FINISH: f64 = INNER_WALL / 2.0;
/// From the outline to the outer side of an outer wall.
const FACADE: f64 = 0.275;
const SLAB: f64 = 0.3;
const COLUMN: f64 = 0.3;
const EAVES: f64 = 2.7;
const OVERHANG: f64 = 0.7;
const PITCH: f64 = 0.35;
const RIDGE: f64 = EAVES + PITCH * DEPTH / 2.0;
/// A sine. Two sides that turn by less are in one line, and have no mitre.
const STRAIGHT: f64 = 1e-9;

/// A wall, with the line of the plan that it stands on.
pub struct Wall {
    pub part: Part,
    pub line: [DVec2; 2],
    pub is_outer: bool,
}

pub fn build(ifc: &mut IfcWriter, wing: &Wing) -> Vec<Wall> {
    let outside = outline_beyond(wing, FACADE);
    ifc.typed(
        "IfcSlab",
        "FLOOR",
        &format!("Floor slab {}", wing.name()),
        IfcBody::prism(&outside, wing.floor() - SLAB, wing.floor()),
    );
    let (outline, is_outer): (Vec<DVec2>, Vec<bool>) = wing.outline().into_iter().unzip();
    let mut walls = ring_of_walls(ifc, wing, &outline, &outside, &is_outer);
    let core = wing.core();
    walls.extend(ring_of_walls(ifc, wing, &core, &offset(&core, FINISH), &vec![false; core.len()]));
    for line @ [from, to] in wing.partitions() {
        let along = (to - from).normalize() * FINISH;
        let (from, to, side) = (from + along, to - along, along.perp());
        let shape = storey_high(wing, &[from - side, to - side, to + side, from + side]);
        walls.push(Wall { part: ifc.add("IfcWall", "Inner wall", shape), line, is_outer: false });
    }
    for (centre, serial) in wing.columns().into_iter().zip(1..) {
        let corners = [DVec2::ONE, DVec2::ONE.perp(), -DVec2::ONE, -DVec2::ONE.perp()];
        ifc.add(
            "IfcColumn",
            &format!("Column {}.{serial}", wing.name()),
            storey_high(wing, &corners.map(|corner| centre + corner * COLUMN / 2.0)),
        );
    }
    if wing.is_top {
        roof(ifc, wing);
    }
    walls
}

/// The room up to the finish of its walls.
pub fn space(wing: &Wing, room: &RoomPlan) -> IfcBody {
    let shape = storey_high(wing, &offset(&room.outline, -FINISH));
    if room.purpose == Use::Studio { shape.with_hole(&offset(&wing.core(), FINISH)) } else { shape }
}

/// Mitred walls from the finish inside a ring to a second ring outside it.
fn ring_of_walls(ifc: &mut IfcWriter, wing: &Wing, ring: &[DVec2], outside: &[DVec2], is_outer: &[bool]) -> Vec<Wall> {
    let inside = offset(ring, -FINISH);
    let mut walls = Vec::new();
    for (side, &is_outer) in is_outer.iter().enumerate() {
        let next = (side + 1) % ring.len();
        let shape = storey_high(wing, &[outside[side], outside[next], inside[next], inside[side]]);
        let part = ifc.add("IfcWall", if is_outer { "Outer wall" } else { "Inner wall" }, shape);
        walls.push(Wall { part, line: [ring[side], ring[next]], is_outer });
    }
    walls
}

fn roof(ifc: &mut IfcWriter, wing: &Wing) {
    let (edge, ridge) = (outline_beyond(wing, OVERHANG), wing.at(0.0, DEPTH / 2.0).y);
    let on_ridge = |from: DVec2, to: DVec2| from.lerp(to, (ridge - from.y) / (to.y - from.y));
    let (east, west) = (on_ridge(edge[1], edge[2]), on_ridge(edge[4], edge[0]));
    let underside = |_: f64, y: f64| wing.floor() + RIDGE - PITCH * (y - ridge).abs();
    let whole = ifc.add("IfcRoof", "Roof", None);
    for (name, outline) in [
        ("South roof slab", &[edge[0], edge[1], east, west][..]),
        ("North roof slab", &[west, east, edge[2], edge[3], edge[4]]),
    ] {
        let shape = IfcBody::between(outline, underside, |x, y| underside(x, y) + SLAB);
        let slope = ifc.typed("IfcSlab", "ROOF", name, shape);
        ifc.join(whole, slope);
    }
}

/// From the floor to the slab or roof above.
fn storey_high(wing: &Wing, outline: &[DVec2]) -> IfcBody {
    if !wing.is_top {
        return IfcBody::prism(outline, wing.floor(), wing.floor() + STOREY_HEIGHT - SLAB);
    }
    let ridge = wing.at(0.0, DEPTH / 2.0).extend(wing.floor() + RIDGE);
    let mut shape = IfcBody::prism(outline, wing.floor(), ridge.z + 1.0);
    for side in [-1.0, 1.0] {
        let is_under_slope = outline.iter().any(|corner| (corner.y - ridge.y) * side > 0.0);
        if is_under_slope {
            shape = shape.cut(ridge, dvec3(0.0, side * PITCH, 1.0));
        }
    }
    shape
}

/// The wing's outline, moved out wherever no other wing adjoins.
fn outline_beyond(wing: &Wing, distance: f64) -> Vec<DVec2> {
    let (mut ring, mut distances) = (Vec::new(), Vec::new());
    for (corner, is_outer) in wing.outline() {
        ring.push(corner);
        distances.push(if is_outer { distance } else { 0.0 });
    }
    offset_each(&ring, &distances)
}

/// Moves all sides of a counter-clockwise ring outward.
fn offset(ring: &[DVec2], distance: f64) -> Vec<DVec2> {
    offset_each(ring, &vec![distance; ring.len()])
}

/// Moves each side of a counter-clockwise ring outward by its own distance.
fn offset_each(ring: &[DVec2], distances: &[f64]) -> Vec<DVec2> {
    let normals: Vec<DVec2> = sides(ring).map(|(from, to)| (from - to).normalize().perp()).collect();
    let mut moved = Vec::new();
    for (after, &corner) in ring.iter().enumerate() {
        let before = (after + ring.len() - 1) % ring.len();
        let turn = normals[before].perp_dot(normals[after]);
        let shift = if turn.abs() < STRAIGHT {
            normals[after] * distances[after]
        } else {
            (normals[before].perp() * distances[after] - normals[after].perp() * distances[before]) / turn
        };
        moved.push(corner + shift);
    }
    moved
}
