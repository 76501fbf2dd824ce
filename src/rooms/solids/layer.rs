//! One band, with what there is of each room in it.

use glam::DVec3;
use rayon::prelude::*;
use roomtwin_core::geometry::plan::Shape;
use roomtwin_core::geometry::tolerances::SLIVER;
use roomtwin_core::geometry::{BoxTree, Prism, Slope};

use super::align::RoomSide;
use super::claims::Share;
use super::notches::Notches;
use super::section::{Band, RoomExtent, Section};
use super::side::Side;
use super::sides::SideFinder;
use super::top::{Top, TopPlane};
use crate::dimensions::THICKEST_WALL;
use crate::scenes::Scenes;

pub struct Layer<'a> {
    pub band: Band,
    /// In the order of their rooms.
    pub sections: Vec<Section<'a>>,
}

/// The sides of each ring of a section.
pub type Rings = Vec<Vec<Side>>;

impl<'a> Layer<'a> {
    pub fn new(extents: &'a [RoomExtent], band: Band) -> Self {
        Self { band, sections: extents.iter().filter_map(|extent| extent.section(band)).collect() }
    }

    pub fn position(&self, room: usize) -> Option<usize> {
        self.sections.binary_search_by_key(&room, |section| section.extent.room).ok()
    }

    /// The sides of each section that is wanted, and none for the others.
    pub fn sides(&self, scenes: &Scenes, is_wanted: &[bool]) -> Vec<Rings> {
        if !is_wanted.contains(&true) {
            return vec![Rings::new(); self.sections.len()];
        }
        let near = self.sections_nearby();
        let filled = self.sections.par_iter().zip(&near).map(|(section, near)| {
            let others: Vec<&Shape> = near.iter().map(|&other| &self.sections[other].shape).collect();
            Notches { scenes, height: section.probe_heights(self.band)[0], others: &others }.filled(&section.shape)
        });
        let filled: Vec<Shape> = filled.collect();
        let sides = self.sections.par_iter().enumerate().map(|(index, section)| {
            if !is_wanted[index] {
                return Rings::new();
            }
            let others: Vec<&Shape> = near[index].iter().map(|&other| &filled[other]).collect();
            SideFinder { scenes, heights: section.probe_heights(self.band), others: &others }.sides(&filled[index])
        });
        sides.collect()
    }

    /// For each section, the others that it could share a wall with.
    fn sections_nearby(&self) -> Vec<Vec<usize>> {
        let tree = BoxTree::new(self.sections.iter().map(|section| section.shape.bounds()));
        let mut all = Vec::new();
        for (index, section) in self.sections.iter().enumerate() {
            let mut near = tree.within(&section.shape.bounds().grown(DVec3::splat(THICKEST_WALL)));
            near.retain(|&other| other != index);
            all.push(near);
        }
        all
    }

    pub fn add_room_sides<'s>(&self, sides: &'s mut [Rings], all: &mut Vec<RoomSide<'s>>) {
        for (rings, section) in sides.iter_mut().zip(&self.sections) {
            for side in rings.iter_mut().flatten() {
                all.push(RoomSide { side, room: section.extent.room, band: self.band });
            }
        }
    }

    /// The shares raised to prisms, each with its room.
    pub fn prisms(&self, shares: &[Share]) -> Vec<(usize, Prism)> {
        let mut prisms = Prisms { band: self.band, found: Vec::new() };
        for share in shares {
            self.raise(share, &mut prisms);
        }
        prisms.found
    }

    /// From the band's bottom up to the owner's top, and from there on for the upper owner.
    fn raise(&self, share: &Share, prisms: &mut Prisms) {
        let top = self.top_over(share.owner, &share.shape).unwrap_or(self.level_top());
        let mut upper = None;
        if let Some(section) = share.upper_owner
            && let Some(upper_top) = self.top_over(section, &share.shape)
        {
            upper = Some((self.sections[section].extent.room, upper_top));
        }
        for (part, TopPlane { slope, .. }) in top.parts(&share.shape) {
            if slope.height().is_none()
                && let Some((upper_room, upper_top)) = &upper
            {
                prisms.add_above_slope(*upper_room, upper_top, &part, slope);
            }
            prisms.add(self.sections[share.owner].extent.room, part, Slope::level(self.band.low), slope);
        }
    }

    /// A section's top, as far as it matters over a shape in this band. None if it ends below the band.
    fn top_over(&self, section: usize, shape: &Shape) -> Option<Top> {
        let top = self.sections[section].extent.top.above(self.band.low + SLIVER)?;
        for (part, plane) in top.parts(shape) {
            if part.corners().any(|corner| plane.slope.at(corner) < self.band.high) {
                return Some(top);
            }
        }
        Some(self.level_top())
    }

    fn level_top(&self) -> Top {
        Top::Plane(TopPlane { slope: Slope::level(self.band.high), peak: self.band.high })
    }
}

/// The prisms of one band, as they are found.
struct Prisms {
    band: Band,
    found: Vec<(usize, Prism)>,
}

impl Prisms {
    /// Gives a room the space between two planes, cut off at the top of the band.
    fn add(&mut self, room: usize, shape: Shape, bottom: Slope, top: Slope) {
        let high = self.band.high;
        if top.height().is_some() {
            // Bands end at each flat top, so this one is not inside the band.
            return self.push(room, Prism { shape, bottom, top: Slope::level(high) });
        }
        let full_height = shape.clipped(|place| top.at(place) - high);
        let sloped = shape.clipped(|place| high - top.at(place)).clipped(|place| top.at(place) - bottom.at(place));
        self.push(room, Prism { shape: full_height, bottom, top: Slope::level(high) });
        self.push(room, Prism { shape: sloped, bottom, top });
    }

    /// Gives a room what is left of the band over a sloped top, such as the underside of a stair.
    fn add_above_slope(&mut self, room: usize, top: &Top, shape: &Shape, slope: Slope) {
        let Band { low, high } = self.band;
        let slope_below_band = shape.clipped(|place| low - slope.at(place));
        let slope_in_band = shape.clipped(|place| high - slope.at(place)).clipped(|place| slope.at(place) - low);
        for (left, bottom) in [(slope_below_band, Slope::level(low)), (slope_in_band, slope)] {
            for (part, plane) in top.parts(&left) {
                self.add(room, part, bottom, plane.slope);
            }
        }
    }

    fn push(&mut self, room: usize, prism: Prism) {
        if !prism.shape.is_empty() {
            self.found.push((room, prism));
        }
    }
}
