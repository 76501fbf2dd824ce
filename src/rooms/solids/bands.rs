//! Cuts a block of rooms into bands, and each band into the rooms' prisms.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::align::align;
use super::claims::{Claim, Lot, settle};
use super::layer::{Layer, Rings};
use super::section::{Band, Column, Section};
use super::top::Top;
use super::{grow, levels, survey};
use crate::geometry::plan::Shape;
use crate::geometry::{Prism, Slope};
use crate::rooms::site::Site;

/// The highest band ends this far above the highest roof, which still rises over the walls.
const SKY: f64 = 20.0;

/// Where a section's grown outline comes from. In a thin band a room keeps the outline of its storey, to have no ledge.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    Own,
    /// A section in a higher layer.
    Above(usize, usize),
    /// What the room had last, as far as others leave it.
    Below,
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

    let layers: Vec<Layer> =
        bands(&levels.heights, &columns).into_par_iter().map(|band| Layer::new(&columns, band)).collect();
    let sources: Vec<Vec<Source>> = (0..layers.len()).map(|at| sources(&layers, at)).collect();
    let sides_of = |(layer, sources): (&Layer, &Vec<Source>)| {
        layer.sides(site, &Vec::from_iter(sources.iter().map(|&source| source == Source::Own)))
    };
    let mut sides: Vec<Vec<Rings>> = layers.par_iter().zip(&sources).map(sides_of).collect();
    align(&mut layers.iter().zip(&mut sides).flat_map(|(layer, sides)| layer.placed(sides)).collect::<Vec<_>>());
    let mut outlines: Vec<Vec<Shape>> =
        sides.par_iter().map(|layer| layer.par_iter().map(|rings| grow::grown(rings)).collect()).collect();

    // Thin bands copy the others, so they are divided after them.
    let mut lots: Vec<Vec<Lot>> = layers.iter().map(|_| Vec::new()).collect();
    for is_thin in [false, true] {
        let turn = (&layers, claims(&layers, &sources, &outlines), &mut lots).into_par_iter();
        turn.filter(|(layer, ..)| layer.band.is_thin() == is_thin)
            .for_each(|(_, claims, lots)| *lots = settle(&claims, is_thin));
        for (outlines, lots) in outlines.iter_mut().zip(&lots).filter(|(_, lots)| !lots.is_empty()) {
            outlines.fill(Shape::default());
            lots.iter().for_each(|lot| outlines[lot.owner].rings.extend_from_slice(&lot.shape.rings));
        }
    }
    layers.par_iter().zip(&lots).flat_map_iter(|(layer, lots)| lots.iter().flat_map(|lot| layer.prisms(lot))).collect()
}

/// Bands end at each floor level and each flat top.
fn bands(floor_levels: &[f64], columns: &[Column]) -> Vec<Band> {
    let planes: Vec<(Slope, f64)> = columns.iter().flat_map(|column| column.top.planes()).collect();
    let above_all = planes.iter().map(|(_, peak)| peak + SKY).reduce(f64::max);
    let mut heights: Vec<f64> = planes.iter().filter_map(|(plane, _)| plane.height()).chain(above_all).collect();
    heights.extend(floor_levels);
    heights.sort_by(f64::total_cmp);
    heights.dedup();
    heights.windows(2).map(|pair| Band { low: pair[0], high: pair[1] }).collect()
}

fn sources(layers: &[Layer], at: usize) -> Vec<Source> {
    let band = layers[at].band;
    let below = layers[..at].iter().rfind(|layer| !layer.band.is_thin());
    let above = (at + 1..layers.len()).find(|&other| !layers[other].band.is_thin());
    let source = |section: &Section| {
        let Column { room, .. } = *section.column;
        let goes_on = below.is_some_and(|below| {
            below.position(room).is_some() && !section.column.begins_between(below.band.low, band.low)
        });
        let same_above = above.and_then(|above| Some((above, layers[above].position(room)?)));
        match same_above.filter(|&(above, position)| layers[above].sections[position].shape == section.shape) {
            _ if !band.is_thin() => Source::Own,
            _ if goes_on => Source::Below,
            Some((above, position)) => Source::Above(above, position),
            None => Source::Own,
        }
    };
    layers[at].sections.iter().map(source).collect()
}

/// A room that goes on in part may fill what others leave of the outline that it had in the bands below.
fn claims<'a>(layers: &'a [Layer], sources: &[Vec<Source>], outlines: &'a [Vec<Shape>]) -> Vec<Vec<Claim<'a>>> {
    let mut so_far: FxHashMap<usize, Shape> = FxHashMap::default();
    let mut claim = |layer: usize, at: usize| {
        let (band, section, source) = (layers[layer].band, &layers[layer].sections[at], sources[layer][at]);
        let grown = if let Source::Above(layer, at) = source { &outlines[layer][at] } else { &outlines[layer][at] };
        let before = so_far.entry(section.column.room).or_default();
        let spare = if section.is_partial || source == Source::Below {
            section.column.rising_part(before, band)
        } else {
            Shape::default()
        };
        *before = Shape { rings: [&grown.rings[..], &spare.rings[..]].concat() };
        Claim { core: &section.shape, grown, spare, rank: section.rank(band) }
    };
    (0..layers.len()).map(|layer| (0..layers[layer].sections.len()).map(|at| claim(layer, at)).collect()).collect()
}
