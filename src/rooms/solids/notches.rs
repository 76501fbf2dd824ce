//! Gives a room the columns and pilasters that were cut out of its outline.

use glam::{DVec2, DVec3};
use roomtwin_core::geometry::Ray;
use roomtwin_core::geometry::plan::{Line, Ring, Shape, ring_area};
use roomtwin_core::geometry::tolerances::{CONTACT, IN_LINE, OFF_BORDER, ROUNDED_TWICE};
use roomtwin_core::model::ElementKind;

use crate::dimensions::{CORNER_SINE, LARGEST_COLUMN, SMALL_NOTCH};
use crate::scenes::Scenes;

/// A round column has fewer edges. This bounds the search along a curved wall.
const MAX_EDGES: usize = 48;
/// A little more than the diagonal of the largest square column.
const LARGEST_DIAGONAL: f64 = 1.5 * LARGEST_COLUMN;
/// Metres between the places at which a large notch must be inside a column. It gives at least three along a side.
const PROBE_SPACING: f64 = 0.3;

pub struct Notches<'a> {
    pub scenes: &'a Scenes<'a>,
    pub height: f64,
    /// The outlines of the other rooms nearby.
    pub others: &'a [&'a Shape],
}

/// A notch of the corners from 1 to `last` of a ring.
struct Notch {
    last: usize,
    /// The corner that takes their place. A notch in a straight wall needs none.
    corner: Option<DVec2>,
}

impl Notches<'_> {
    pub fn filled(&self, shape: &Shape) -> Shape {
        let mut rings = Vec::new();
        for ring in &shape.rings {
            let is_hole_for_column = ring_area(ring) < 0.0 && self.can_take(ring.iter().rev().copied().collect());
            if !is_hole_for_column {
                rings.push(self.fill_ring(ring.clone()));
            }
        }
        Shape { rings }
    }

    /// Turns the ring until no notch is found at its start for one whole round. A rectangle has none.
    fn fill_ring(&self, mut ring: Ring) -> Ring {
        let mut unchanged = 0;
        while unchanged < ring.len() && ring.len() > 4 {
            let mut longest_first = (2..ring.len().min(MAX_EDGES) - 1).rev();
            if let Some(Notch { last, corner }) = longest_first.find_map(|last| self.notch(&ring, last)) {
                ring.splice(1..=last, corner);
                unchanged = 0;
            } else {
                ring.rotate_left(1);
                unchanged += 1;
            }
        }
        ring
    }

    /// None unless the corners from 1 to `last` are a notch to fill.
    fn notch(&self, ring: &Ring, last: usize) -> Option<Notch> {
        let corners = &ring[1..=last];
        if corners.iter().any(|corner| corner.distance_squared(ring[1]) > 2.0 * LARGEST_COLUMN * LARGEST_COLUMN) {
            return None;
        }
        let (before, after) = (Line::through(ring[0], ring[1]), Line::through(ring[last], ring[last + 1]));
        let is_in_straight_wall = before.offset(ring[last]).abs() < IN_LINE
            && before.offset(ring[last + 1]).abs() < IN_LINE
            && before.normal.dot(after.normal) > 0.0
            && before.along(ring[last]) > before.along(ring[1]);
        let corner = if is_in_straight_wall { None } else { Some(hidden_corner(&before, &after, ring[1])?) };

        let is_inward = corners.iter().all(|&point| before.offset(point).max(after.offset(point)) < IN_LINE);
        // A bevelled or rounded corner is the shape of the wall, and no notch.
        let juts_in =
            ring[..=last + 1].windows(3).any(|three| (three[1] - three[0]).perp_dot(three[2] - three[1]) < 0.0);
        if is_inward && juts_in && self.can_take(corners.iter().rev().copied().chain(corner).collect()) {
            Some(Notch { last, corner })
        } else {
            None
        }
    }

    fn can_take(&self, patch: Ring) -> bool {
        let patch = Shape::from(patch);
        let diagonal = patch.bounds().size().length();
        if diagonal > LARGEST_DIAGONAL || patch.area() < 0.0 {
            return false;
        }
        let middle = patch.inner_point();
        // What stands between two rooms that touch, such as the wall beside a doorway, is shared like any wall.
        if self.others.iter().any(|other| overlaps(&patch, middle, other) || touches(&patch, other)) {
            return false;
        }
        let is_small = diagonal < 2.0 * SMALL_NOTCH && patch.edges().all(|(from, to)| from.distance(to) < SMALL_NOTCH);
        is_small || patch.grid(PROBE_SPACING).into_iter().all(|place| self.is_in_column(place))
    }

    fn is_in_column(&self, place: DVec2) -> bool {
        let spans = self.scenes.walls.spans(Ray { origin: place.extend(self.height), direction: DVec3::Z }, 0.0..=0.0);
        spans.iter().any(|span| self.scenes.elements[span.item].kind == ElementKind::Column)
    }
}

/// Where the walls on both sides of a notch meet, if a column could stand in that corner.
fn hidden_corner(before: &Line, after: &Line, notch_start: DVec2) -> Option<DVec2> {
    let corner = before.crossing(after)?;
    let (first_side, second_side) = (before.along(corner) - before.along(notch_start), -after.along(corner));
    let is_corner = before.normal.perp_dot(after.normal) > CORNER_SINE;
    let fits_column = (0.0..LARGEST_COLUMN).contains(&first_side) && (0.0..LARGEST_COLUMN).contains(&second_side);
    if is_corner && fits_column { Some(corner) } else { None }
}

fn overlaps(patch: &Shape, middle: DVec2, other: &Shape) -> bool {
    other.contains(middle)
        || other.corners().any(|corner| patch.contains(corner.move_towards(middle, -ROUNDED_TWICE)))
        || patch.corners().any(|corner| other.contains(corner.move_towards(middle, OFF_BORDER)))
}

fn touches(patch: &Shape, other: &Shape) -> bool {
    patch.edges().any(|(from, to)| other.distance(from.midpoint(to)) < CONTACT)
}
