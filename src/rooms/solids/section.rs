//! What there is of a room in one band.

use super::top::Top;
use crate::geometry::plan::Shape;
use crate::rooms::body::Body;
use crate::rooms::dimensions::FINEST_DETAIL;

/// A ceiling that is less above a level does not make a room part of the band above it.
const LEAST_HEADROOM: f64 = 0.25;
/// A room that is modelled this far into a band is another storey there, with an outline of its own.
const FURTHER_STOREY: f64 = 1.5;
/// A top must be this far above a level to go on above it.
pub const ABOVE: f64 = 0.005;

/// The heights between two levels.
#[derive(Clone, Copy, Debug)]
pub struct Band {
    pub low: f64,
    pub high: f64,
}

impl Band {
    /// It only makes up a step between floors or roofs.
    pub fn is_thin(&self) -> bool {
        self.high - self.low < 0.8
    }
}

/// A room with its extent in height decided.
pub struct Column<'a> {
    pub room: usize,
    pub body: &'a Body,
    /// The level of each of the body's floors.
    pub floor_levels: &'a [f64],
    pub top: Top,
}

pub struct Section<'a> {
    pub column: &'a Column<'a>,
    /// The part of the modelled outline that competes for the walls. It is empty if only a void above the ceiling is left.
    pub shape: Shape,
    /// The room ends below the band in part of its outline, and takes only what is left over in the rest.
    pub is_partial: bool,
}

impl Column<'_> {
    pub fn section(&self, band: Band) -> Option<Section<'_>> {
        let (body, planes) = (self.body, self.top.planes());
        let floors = body.floors.iter().zip(self.floor_levels).filter(|(_, level)| **level <= band.low);
        let floors: Vec<&Shape> = floors.map(|(floor, _)| &floor.shape).collect();
        let goes_on = |(_, peak): &(_, f64)| *peak > band.low + ABOVE;
        if floors.is_empty() || !planes.iter().any(goes_on) {
            return None;
        }
        let begun =
            if floors.len() == body.floors.len() { body.outline.clone() } else { Shape::union(floors, FINEST_DETAIL) };
        let is_first = self.floor_levels.iter().all(|&level| level >= band.low);
        let is_flat = planes.iter().all(|(plane, _)| plane.steepness() < 0.1);
        let (ceilings, ended): (Vec<_>, Vec<_>) =
            body.ceilings.iter().partition(|ceiling| ceiling.high > band.low + LEAST_HEADROOM);
        let narrows = body.bounds.max.z > band.low + FURTHER_STOREY
            && ended.iter().any(|ceiling| ceiling.slope.height().is_some());
        if is_first || (planes.iter().all(goes_on) && (is_flat || !ceilings.is_empty()) && !narrows) {
            return Some(Section { column: self, shape: begun, is_partial: false });
        }
        let modelled = Shape::union(ceilings.iter().map(|ceiling| &ceiling.shape), FINEST_DETAIL)
            .intersection(&begun, FINEST_DETAIL);
        let shape = Some(modelled.intersection(&self.rising_part(&begun, band), FINEST_DETAIL))
            .filter(|shape| shape.mean_width() > 0.25);
        Some(Section { column: self, shape: shape.unwrap_or_default(), is_partial: true })
    }

    /// The part of a shape where the room's top is above the band's bottom.
    pub fn rising_part(&self, shape: &Shape, band: Band) -> Shape {
        let parts = self.top.parts(shape).into_iter().filter(|(_, _, peak)| *peak > band.low + ABOVE);
        Shape { rings: parts.flat_map(|(part, _, _)| part.rings).collect() }
    }

    /// Whether one of its floors begins above one height, and no higher than another.
    pub fn begins_between(&self, low: f64, high: f64) -> bool {
        self.floor_levels.iter().any(|&level| level > low && level <= high)
    }
}

impl Section<'_> {
    /// Heights at which to look for the room's walls, the best first.
    pub fn probe_heights(&self, band: Band) -> [f64; 3] {
        let bounds = self.column.body.bounds;
        let within = (bounds.min.z.max(band.low), bounds.max.z.min(band.high));
        // The same heights in every band give the same lines, unless the room is tall enough to have other walls above.
        let is_tall = bounds.size().z > 4.5 && within.1 - within.0 > 1.0;
        let (low, high) = if is_tall { within } else { (bounds.min.z, bounds.max.z.min(bounds.min.z + 4.5)) };
        [0.4713, 0.0913, 0.9113].map(|share| low + (high - low) * share)
    }

    /// Of two rooms in one place the lower rank wins: one under a stair or slope, and otherwise the smaller.
    pub fn rank(&self, band: Band) -> (bool, u64) {
        let Column { body, top, .. } = self.column;
        let dips = |(part, plane, _): &(Shape, crate::geometry::Slope, f64)| {
            plane.height().is_none() && part.corners().any(|corner| plane.at(corner) < band.high - 0.5)
        };
        (!top.parts(&self.shape).iter().any(dips), (body.outline.area() * 1e3).round() as u64)
    }
}
