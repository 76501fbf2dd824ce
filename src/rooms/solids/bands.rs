//! Cuts a block of rooms into bands, and each band into the rooms' prisms.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::align::{Placed, align};
use super::claims::{Claim, Lot, settle};
use super::notches::Notches;
use super::reach::{Reach, Side};
use super::section::{ABOVE, Band, Column, Section};
use super::top::Top;
use super::{grow, levels, survey};
use crate::geometry::plan::Shape;
use crate::geometry::{BoxTree, Prism, Slope};
use crate::rooms::dimensions::THICKEST_WALL;
use crate::rooms::site::Site;

/// A band with what there is of each room in it.
struct Layer<'a> {
    band: Band,
    sections: Vec<Section<'a>>,
    /// For each section, the sides of each of its rings.
    sides: Vec<Vec<Vec<Side>>>,
}

/// The prisms of a block's rooms, each with its room.
pub fn divide(site: &Site, block: &[usize]) -> Vec<(usize, Prism)> {
    let rooms: Vec<_> = block.iter().filter_map(|&room| Some((room, site.bodies[room]?))).collect();
    let levels = levels::find(site, &rooms);
    let mut surveys: Vec<_> = rooms.par_iter().map(|&(room, body)| survey::survey(site, &levels, room, body)).collect();
    survey::reconcile(&mut surveys, &levels.heights);
    let column = |(&(room, body), survey)| Column {
        room,
        body,
        floor_levels: &levels.of_floors[&room],
        top: Top::fit(&survey, body),
    };
    let columns: Vec<Column> = rooms.par_iter().zip(surveys).map(column).collect();

    let mut layers: Vec<Layer> =
        bands(&levels.heights, &columns).into_par_iter().map(|band| Layer::new(site, &columns, band)).collect();
    align(&mut layers.iter_mut().flat_map(Layer::placed_sides).collect::<Vec<_>>());
    let grown = |layer: &Layer| layer.sides.par_iter().map(|rings| grow::grown(rings)).collect::<Vec<Shape>>();
    let outlines: Vec<Vec<Shape>> = layers.par_iter().map(grown).collect();
    let claims = claims(&layers, &outlines);
    let prisms = |(layer, claims): (&Layer, Vec<Claim>)| {
        settle(&claims).iter().flat_map(|lot| layer.prisms(lot)).collect::<Vec<_>>()
    };
    layers.par_iter().zip(claims).flat_map_iter(prisms).collect()
}

/// Bands end at each floor level and each flat top.
fn bands(floor_levels: &[f64], columns: &[Column]) -> Vec<Band> {
    let planes: Vec<(Slope, f64)> = columns.iter().flat_map(|column| column.top.planes()).collect();
    let above_all = planes.iter().map(|(_, peak)| peak + THICKEST_WALL * 10.0).reduce(f64::max);
    let mut heights: Vec<f64> = planes.iter().filter_map(|(plane, _)| plane.height()).chain(above_all).collect();
    heights.extend(floor_levels);
    heights.sort_by(f64::total_cmp);
    heights.dedup();
    heights.windows(2).map(|pair| Band { low: pair[0], high: pair[1] }).collect()
}

/// A room that goes on in part may fill what others leave of the outline that it had in the bands below.
fn claims<'a>(layers: &'a [Layer], outlines: &'a [Vec<Shape>]) -> Vec<Vec<Claim<'a>>> {
    let mut whole_outlines: FxHashMap<usize, &Shape> = FxHashMap::default();
    let mut claim = |band: Band, section: &'a Section, grown: &'a Shape| {
        let Column { room, body, top, .. } = section.column;
        let below = if section.is_partial {
            whole_outlines.get(room).copied()
        } else {
            whole_outlines.insert(*room, grown).and(None)
        };
        let spare = below.map(|outline| section.column.rising_part(outline, band)).unwrap_or_default();
        // Of two rooms in one place, the one that ends lower is underneath, and otherwise the smaller is inside the larger.
        let lowest = top
            .parts(&section.shape)
            .iter()
            .flat_map(|(part, plane, _)| part.corners().map(|corner| plane.at(corner)))
            .fold(band.high, f64::min);
        let is_underneath = lowest < band.high - 0.5 && top.planes().iter().any(|(plane, _)| plane.height().is_none());
        Claim {
            core: &section.shape,
            grown,
            spare,
            rank: (i64::from(!is_underneath), (body.outline.area() * 1e3) as i64),
        }
    };
    let of_layer = |(layer, outlines): (&'a Layer, &'a Vec<Shape>)| {
        layer.sections.iter().zip(outlines).map(|(section, grown)| claim(layer.band, section, grown)).collect()
    };
    layers.iter().zip(outlines).map(of_layer).collect()
}

impl<'a> Layer<'a> {
    fn new(site: &Site, columns: &'a [Column], band: Band) -> Self {
        let sections: Vec<Section> = columns.iter().filter_map(|column| column.section(band)).collect();
        let tree = BoxTree::new(sections.iter().map(|section| section.shape.bounds()));
        let near = |at: usize| {
            let region = sections[at].shape.bounds().grown(DVec3::splat(THICKEST_WALL));
            tree.within(&region).into_iter().filter(|&other| other != at).collect::<Vec<usize>>()
        };
        let near: Vec<Vec<usize>> = (0..sections.len()).map(near).collect();
        let without_notches = |(section, near): (&Section, &Vec<usize>)| {
            let others: Vec<&Shape> = near.iter().map(|&other| &sections[other].shape).collect();
            Notches { walls: &site.walls, height: section.probe_heights(band)[0], others: &others }
                .filled(&section.shape)
        };
        let filled: Vec<Shape> = sections.par_iter().zip(&near).map(without_notches).collect();
        let sides_of = |at: usize| {
            let others: Vec<&Shape> = near[at].iter().map(|&other| &filled[other]).collect();
            Reach { site, heights: sections[at].probe_heights(band), others: &others }.sides(&filled[at])
        };
        let sides = (0..sections.len()).into_par_iter().map(sides_of).collect();
        Self { band, sections, sides }
    }

    fn placed_sides(&mut self) -> Vec<Placed<'_>> {
        let (band, rooms) = (self.band, self.sections.iter().map(|section| section.column.room));
        let placed = self.sides.iter_mut().zip(rooms);
        placed
            .flat_map(|(rings, room)| rings.iter_mut().flatten().map(move |side| Placed { side, room, band }))
            .collect()
    }

    /// A lot from the band's bottom up to its owner's top, and from there on for its heir.
    fn prisms(&self, lot: &Lot) -> Vec<(usize, Prism)> {
        let Band { low, high } = self.band;
        let (floor, ceiling) = (Slope::level(low), Slope::level(high));
        let top_of = |section: usize| self.sections[section].column.top.above(low + ABOVE);
        let is_through = |top: &Top| {
            top.parts(&lot.shape).iter().all(|(part, plane, _)| part.corners().all(|corner| plane.at(corner) >= high))
        };
        let room = |section: usize| self.sections[section].column.room;
        let heir = lot.heir.filter(|&heir| top_of(heir).is_some_and(|top| is_through(&top))).map(room);
        let top = top_of(lot.owner).filter(|top| !is_through(top)).unwrap_or(Top::Plane(ceiling, high));

        let mut prisms = Vec::new();
        let mut add = |room: Option<usize>, shape: Shape, bottom: Slope, top: Slope| {
            prisms.extend(room.filter(|_| !shape.is_empty()).map(|room| (room, Prism { shape, bottom, top })));
        };
        for (part, plane, _) in top.parts(&lot.shape) {
            if plane.height().is_some() {
                add(Some(room(lot.owner)), part, floor, ceiling);
                continue;
            }
            let sloped = part.clipped(|place| high - plane.at(place)).clipped(|place| plane.at(place) - low);
            add(Some(room(lot.owner)), part.clipped(|place| plane.at(place) - high), floor, ceiling);
            add(heir, part.clipped(|place| low - plane.at(place)), floor, ceiling);
            add(heir, sloped.clone(), plane, ceiling);
            add(Some(room(lot.owner)), sloped, floor, plane);
        }
        prisms
    }
}
