//! What there is of a room in one band.

use roomtwin_core::geometry::plan::Shape;
use roomtwin_core::geometry::tolerances::{FINEST_DETAIL, PROBE_HEIGHTS, SLIVER, in_thousandths};

use super::top::Top;
use crate::dimensions::{
    FLAT_ROOF_FALL, HALF_STOREY, LEAST_DIP, LEAST_HEADROOM, LOWEST_PROBED_WALL, NARROWEST_SECTION, TALLEST_STOREY,
    THIN_BAND,
};
use crate::net_space::NetSpace;

/// The heights between two levels.
#[derive(Clone, Copy, Debug)]
pub struct Band {
    pub low: f64,
    pub high: f64,
}

impl Band {
    /// It only makes up a step between floors or roofs.
    pub fn is_thin(&self) -> bool {
        self.high - self.low < THIN_BAND
    }

    fn is_reached_by(&self, height: f64) -> bool {
        height > self.low + SLIVER
    }
}

/// A room with its extent in height decided.
pub struct RoomExtent<'a> {
    pub room: usize,
    pub space: &'a NetSpace,
    /// The level of each of the space's floors.
    pub floor_levels: Vec<f64>,
    pub top: Top,
}

pub struct Section<'a> {
    pub extent: &'a RoomExtent<'a>,
    /// The part of the modelled outline that competes for the walls. It is empty if only a void above the ceiling is left.
    pub shape: Shape,
    /// The room ends below the band in part of its outline, and takes only what is left over in the rest.
    pub is_partial: bool,
}

/// Of two rooms in one place the lower rank wins: one under a stair or slope, and otherwise the smaller.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    is_full_height: bool,
    area: u64,
}

impl RoomExtent<'_> {
    /// None if the room begins above the band, or ends below it.
    pub fn section(&self, band: Band) -> Option<Section<'_>> {
        if !self.top.planes().iter().any(|plane| band.is_reached_by(plane.peak)) {
            return None;
        }
        let begun = self.outline_begun_by(band.low)?;
        let is_first_band = self.floor_levels.iter().all(|&level| level >= band.low);
        if is_first_band || self.goes_on_whole(band) {
            return Some(Section { extent: self, shape: begun, is_partial: false });
        }

        let mut ceilings_above = Vec::new();
        for ceiling in &self.space.ceilings {
            if ceiling.high > band.low + LEAST_HEADROOM {
                ceilings_above.push(&ceiling.shape);
            }
        }
        let modelled = Shape::union(ceilings_above, FINEST_DETAIL).intersection(&begun, FINEST_DETAIL);
        let mut shape = modelled.intersection(&self.rising_part(&begun, band), FINEST_DETAIL);
        if shape.mean_width() <= NARROWEST_SECTION {
            shape = Shape::default();
        }
        Some(Section { extent: self, shape, is_partial: true })
    }

    /// The floors at or below a height, if there are any.
    fn outline_begun_by(&self, height: f64) -> Option<Shape> {
        let mut floors = Vec::new();
        for (floor, &level) in self.space.floors.iter().zip(&self.floor_levels) {
            if level <= height {
                floors.push(&floor.shape);
            }
        }
        if floors.is_empty() {
            None
        } else if floors.len() == self.space.floors.len() {
            Some(self.space.outline.clone())
        } else {
            Some(Shape::union(floors, FINEST_DETAIL))
        }
    }

    /// Whether the room has all of its outline in a band above its first.
    fn goes_on_whole(&self, band: Band) -> bool {
        let planes = self.top.planes();
        if !planes.iter().all(|plane| band.is_reached_by(plane.peak)) {
            return false;
        }
        let (mut is_modelled_here, mut has_flat_ceiling_below) = (false, false);
        for ceiling in &self.space.ceilings {
            if ceiling.high > band.low + LEAST_HEADROOM {
                is_modelled_here = true;
            } else if ceiling.slope.height().is_some() {
                has_flat_ceiling_below = true;
            }
        }
        // As a hall does that has a gallery, or a lower part.
        let narrows = has_flat_ceiling_below && self.space.bounds.max.z > band.low + HALF_STOREY;
        let has_flat_top = planes.iter().all(|plane| plane.slope.steepness() < FLAT_ROOF_FALL);
        (has_flat_top || is_modelled_here) && !narrows
    }

    /// The part of a shape where the room's top is above the band's bottom.
    pub fn rising_part(&self, shape: &Shape, band: Band) -> Shape {
        let mut rising = Shape::default();
        for (part, plane) in self.top.parts(shape) {
            if band.is_reached_by(plane.peak) {
                rising.rings.extend(part.rings);
            }
        }
        rising
    }

    /// Whether one of its floors begins above one height, and no higher than another.
    pub fn begins_between(&self, low: f64, high: f64) -> bool {
        self.floor_levels.iter().any(|&level| level > low && level <= high)
    }
}

impl Section<'_> {
    /// Heights at which to look for the room's walls, the best first.
    pub fn probe_heights(&self, band: Band) -> [f64; 3] {
        let bounds = self.extent.space.bounds;
        let (mut low, mut high) = (bounds.min.z.max(band.low), bounds.max.z.min(band.high));
        // The same heights in every band give the same lines, unless the room is tall enough to have other walls above.
        if bounds.size().z <= TALLEST_STOREY || high - low <= LOWEST_PROBED_WALL {
            (low, high) = (bounds.min.z, bounds.max.z.min(bounds.min.z + TALLEST_STOREY));
        }
        PROBE_HEIGHTS.map(|share| low + (high - low) * share)
    }

    pub fn rank(&self, band: Band) -> Rank {
        let mut is_full_height = true;
        for (part, plane) in self.extent.top.parts(&self.shape) {
            let is_sloped = plane.slope.height().is_none();
            if is_sloped && part.corners().any(|corner| plane.slope.at(corner) < band.high - LEAST_DIP) {
                is_full_height = false;
            }
        }
        Rank { is_full_height, area: in_thousandths(self.extent.space.outline.area()) }
    }
}
