//! Gives a room the columns and pilasters that were cut out of its outline.

use glam::{DVec2, DVec3};

use crate::geometry::Ray;
use crate::geometry::plan::{Line, Ring, Shape, ring_area};
use crate::model::ElementKind;
use crate::rooms::site::Site;

/// A notch up to this long is filled whatever it holds. A longer one must be a column.
const SMALL: f64 = 0.7;
const LARGEST: f64 = 1.3;
const MAX_EDGES: usize = 48;
const IN_LINE: f64 = 0.004;

pub struct Notches<'a> {
    pub site: &'a Site<'a>,
    pub height: f64,
    /// The outlines of the other rooms nearby.
    pub others: &'a [&'a Shape],
}

impl Notches<'_> {
    pub fn filled(&self, shape: &Shape) -> Shape {
        let rings = shape.rings.iter().filter(|ring| !self.is_column(ring));
        Shape { rings: rings.map(|ring| self.fill_ring(ring.clone())).collect() }
    }

    fn is_column(&self, ring: &Ring) -> bool {
        ring_area(ring) < 0.0 && self.can_take(ring.iter().rev().copied().collect())
    }

    fn fill_ring(&self, mut ring: Ring) -> Ring {
        let mut unchanged = 0;
        while unchanged < ring.len() && ring.len() > 4 {
            match (2..ring.len().min(MAX_EDGES) - 1)
                .rev()
                .find_map(|last| self.bridge(&ring, last).map(|corner| (last, corner)))
            {
                Some((last, corner)) => {
                    ring.splice(1..=last, corner);
                    unchanged = 0;
                }
                None => {
                    ring.rotate_left(1);
                    unchanged += 1;
                }
            }
        }
        ring
    }

    /// If the corners from 1 to `last` are a notch to fill: the corner that replaces them, or none in a straight wall.
    fn bridge(&self, ring: &Ring, last: usize) -> Option<Option<DVec2>> {
        let notch = &ring[1..=last];
        if notch.iter().any(|corner| corner.distance_squared(notch[0]) > 2.0 * LARGEST * LARGEST) {
            return None;
        }
        let (before, after) = (Line::through(ring[0], ring[1]), Line::through(ring[last], ring[last + 1]));
        let is_straight = [ring[last], ring[last + 1]].iter().all(|&corner| before.offset(corner).abs() < IN_LINE)
            && before.normal.dot(after.normal) > 0.0
            && before.along(ring[last]) > before.along(ring[1]);
        let is_corner = |corner: &DVec2| {
            let (on, back) = (before.along(*corner) - before.along(ring[1]), -after.along(*corner));
            before.normal.perp_dot(after.normal) > 0.5
                && [on, back].iter().all(|length| (0.0..LARGEST).contains(length))
        };
        let corner = if is_straight { None } else { Some(before.crossing(&after).filter(is_corner)?) };
        let is_inward = notch.iter().all(|&point| before.offset(point).max(after.offset(point)) < IN_LINE);
        let patch: Ring = notch.iter().rev().copied().chain(corner).collect();
        // A bevelled or rounded corner is the shape of the wall, and no notch.
        let is_reflex = |three: &[DVec2]| (three[1] - three[0]).perp_dot(three[2] - three[1]) < 0.0;
        (is_inward && ring[..=last + 1].windows(3).any(is_reflex) && self.can_take(patch)).then_some(corner)
    }

    fn can_take(&self, patch: Ring) -> bool {
        let patch = Shape::from(patch);
        let (size, middle) = (patch.bounds().size(), patch.inner_point());
        if size.length() > 1.5 * LARGEST || patch.area() < 0.0 {
            return false;
        }
        let is_in_other = |other: &&Shape| {
            let is_inside = |corner: DVec2| patch.contains(corner.move_towards(middle, -0.002));
            other.contains(middle)
                || other.corners().any(is_inside)
                || patch.corners().any(|corner| other.contains(corner.move_towards(middle, 0.01)))
        };
        let is_in_column = |place: &DVec2| {
            let spans =
                self.site.walls.spans(Ray { origin: place.extend(self.height), direction: DVec3::Z }, 0.0..=0.0);
            spans.iter().any(|span| self.site.elements[span.item].kind == ElementKind::Column)
        };
        // What stands between two rooms that touch, such as the wall beside a doorway, is shared like any wall.
        let touches = |other: &&Shape| patch.edges().any(|(from, to)| other.distance(from.midpoint(to)) < 0.02);
        let is_small = patch.edges().all(|(from, to)| from.distance(to) < SMALL) && size.length() < 2.0 * SMALL;
        let is_free = !self.others.iter().any(|other| is_in_other(other) || touches(other));
        is_free && (is_small || patch.grid(0.3).iter().all(is_in_column))
    }
}
