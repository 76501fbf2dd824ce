//! One band, with what there is of each room in it.

use glam::DVec3;
use rayon::prelude::*;

use super::align::Placed;
use super::claims::Lot;
use super::notches::Notches;
use super::reach::{Reach, Side};
use super::section::{ABOVE, Band, Column, Section};
use super::top::Top;
use crate::geometry::plan::Shape;
use crate::geometry::{BoxTree, Prism, Slope};
use crate::rooms::dimensions::THICKEST_WALL;
use crate::rooms::site::Site;

pub struct Layer<'a> {
    pub band: Band,
    /// In the order of their rooms.
    pub sections: Vec<Section<'a>>,
}

/// The sides of each ring of a section.
pub type Rings = Vec<Vec<Side>>;

impl<'a> Layer<'a> {
    pub fn new(columns: &'a [Column], band: Band) -> Self {
        Self { band, sections: columns.iter().filter_map(|column| column.section(band)).collect() }
    }

    pub fn position(&self, room: usize) -> Option<usize> {
        self.sections.binary_search_by_key(&room, |section| section.column.room).ok()
    }

    /// The sides of each section that is `wanted`.
    pub fn sides(&self, site: &Site, wanted: &[bool]) -> Vec<Rings> {
        let Self { band, sections } = self;
        if !wanted.contains(&true) {
            return vec![Rings::new(); sections.len()];
        }
        let tree = BoxTree::new(sections.iter().map(|section| section.shape.bounds()));
        let near = |at: usize| {
            let region = sections[at].shape.bounds().grown(DVec3::splat(THICKEST_WALL));
            tree.within(&region).into_iter().filter(|&other| other != at).collect::<Vec<usize>>()
        };
        let near: Vec<Vec<usize>> = (0..sections.len()).map(near).collect();
        let without_notches = |(section, near): (&Section, &Vec<usize>)| {
            let others: Vec<&Shape> = near.iter().map(|&other| &sections[other].shape).collect();
            Notches { site, height: section.probe_heights(*band)[0], others: &others }.filled(&section.shape)
        };
        let filled: Vec<Shape> = sections.par_iter().zip(&near).map(without_notches).collect();
        let sides_of = |at: usize| {
            let others: Vec<&Shape> = near[at].iter().map(|&other| &filled[other]).collect();
            Reach { site, heights: sections[at].probe_heights(*band), others: &others }.sides(&filled[at])
        };
        (0..sections.len()).into_par_iter().map(|at| if wanted[at] { sides_of(at) } else { Rings::new() }).collect()
    }

    pub fn placed<'s>(&self, sides: &'s mut [Rings]) -> Vec<Placed<'s>> {
        let (band, rooms) = (self.band, self.sections.iter().map(|section| section.column.room));
        let placed = sides.iter_mut().zip(rooms);
        placed
            .flat_map(|(rings, room)| rings.iter_mut().flatten().map(move |side| Placed { side, room, band }))
            .collect()
    }

    /// A lot from the band's bottom up to its owner's top, and from there on for its heir.
    pub fn prisms(&self, lot: &Lot) -> Vec<(usize, Prism)> {
        let Band { low, high } = self.band;
        let (floor, ceiling) = (Slope::level(low), Slope::level(high));
        let top_of = |section: usize| self.sections[section].column.top.above(low + ABOVE);
        let is_through = |top: &Top| {
            top.parts(&lot.shape).iter().all(|(part, plane, _)| part.corners().all(|corner| plane.at(corner) >= high))
        };
        let room = |section: usize| self.sections[section].column.room;
        let within_band = |top: Top| if is_through(&top) { Top::Plane(ceiling, high) } else { top };
        let heir = lot.heir.and_then(|heir| Some((room(heir), within_band(top_of(heir)?))));
        let top = top_of(lot.owner).map_or(Top::Plane(ceiling, high), within_band);

        let mut prisms = Vec::new();
        let mut add = |room: usize, shape: Shape, bottom: Slope, top: Slope| {
            if top.height().is_some() {
                return prisms.push((room, Prism { shape, bottom, top: ceiling }));
            }
            let sloped = shape.clipped(|place| high - top.at(place)).clipped(|place| top.at(place) - bottom.at(place));
            prisms.push((room, Prism { shape: shape.clipped(|place| top.at(place) - high), bottom, top: ceiling }));
            prisms.push((room, Prism { shape: sloped, bottom, top }));
        };
        for (part, plane, _) in top.parts(&lot.shape) {
            if let Some((heir, top)) = heir.as_ref().filter(|_| plane.height().is_none()) {
                let sloped = part.clipped(|place| high - plane.at(place)).clipped(|place| plane.at(place) - low);
                for (left, bottom) in [(part.clipped(|place| low - plane.at(place)), floor), (sloped, plane)] {
                    top.parts(&left).into_iter().for_each(|(shape, top, _)| add(*heir, shape, bottom, top));
                }
            }
            add(room(lot.owner), part, floor, plane);
        }
        prisms.retain(|(_, prism)| !prism.shape.is_empty());
        prisms
    }
}
