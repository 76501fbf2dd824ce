//! Cuts a block of rooms into bands, and each band into the rooms' prisms.

use rayon::prelude::*;
use roomtwin_core::geometry::Prism;
use roomtwin_core::geometry::plan::Shape;
use roomtwin_core::solid_steps::{BandSteps, RoomSteps};
use rustc_hash::FxHashMap;

use super::align::align;
use super::claims::{self, Claim, Share};
use super::layer::{Layer, Rings};
use super::section::{Band, RoomExtent, Section};
use super::top::Top;
use super::{ceiling_samples, common_planes, grow, levels, sloped_floors, top_fitting};
use crate::dimensions::ABOVE_ALL_ROOFS;
use crate::scenes::Scenes;

/// Where a section's grown outline comes from. In a thin band a room keeps the outline of its storey, to have no ledge.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    Own,
    Above {
        layer: usize,
        section: usize,
    },
    /// What the room had last, as far as others leave it.
    Below,
}

/// The prisms of a block's rooms, each with its room.
pub fn divide(scenes: &Scenes, block: &[usize]) -> Vec<(usize, Prism)> {
    let (extents, bands) = divide_height(scenes, block);
    let layers: Vec<Layer> = bands.into_par_iter().map(|band| Layer::new(&extents, band)).collect();
    let shares = divide_plans(scenes, &layers, |_, _, _| {});
    let bottoms = extents.par_iter().filter_map(|extent| Some((extent.room, sloped_floors::bottom(scenes, extent)?)));
    let bottoms: FxHashMap<usize, Top> = bottoms.collect();
    let prisms: Vec<_> = layers.par_iter().zip(&shares).flat_map_iter(|(layer, shares)| layer.prisms(shares)).collect();
    let mut above_floors = Vec::with_capacity(prisms.len());
    for (room, prism) in prisms {
        match bottoms.get(&room) {
            Some(bottom) => above_floors.extend(sloped_floors::cut(prism, bottom).into_iter().map(|part| (room, part))),
            None => above_floors.push((room, prism)),
        }
    }
    above_floors
}

/// The same steps as in [`divide`], kept for a person to look at.
pub fn steps(scenes: &Scenes, block: &[usize]) -> Vec<BandSteps> {
    let (extents, bands) = divide_height(scenes, block);
    let layers: Vec<Layer> = bands.into_par_iter().map(|band| Layer::new(&extents, band)).collect();
    let mut steps = Vec::new();
    divide_plans(scenes, &layers, |layer, claims, shares| {
        let results = shapes_by_owner(shares, claims.len());
        let mut rooms = Vec::new();
        for ((section, claim), result) in layer.sections.iter().zip(claims).zip(results) {
            let (outline, grown, spare) = (claim.modelled.clone(), claim.grown.clone(), claim.spare.clone());
            rooms.push(RoomSteps { room: section.extent.room, outline, grown, spare, result });
        }
        steps.push(BandSteps { low: layer.band.low, high: layer.band.high, rooms });
    });
    steps
}

/// Decides where each room begins and ends in height. That gives the bands.
fn divide_height<'a>(scenes: &Scenes<'a>, block: &[usize]) -> (Vec<RoomExtent<'a>>, Vec<Band>) {
    let rooms: Vec<_> = block.iter().filter_map(|&room| Some((room, scenes.spaces[room]?))).collect();
    let levels = levels::find(scenes, &rooms);
    let mut samples: Vec<_> =
        rooms.par_iter().map(|&(room, space)| ceiling_samples::take(scenes, &levels, room, space)).collect();
    common_planes::agree(&mut samples, &levels.heights);
    let extents = rooms.par_iter().zip(samples).map(|(&(room, space), samples)| {
        let (floor_levels, top) =
            (levels.of_floors[&room].clone(), top_fitting::fit(&samples, space, space.bounds.max.z));
        RoomExtent { room, space, floor_levels, top }
    });
    let extents: Vec<RoomExtent> = extents.collect();
    let bands = bands(&levels.heights, &extents);
    (extents, bands)
}

/// Bands end at each floor level and each flat top.
fn bands(floor_levels: &[f64], extents: &[RoomExtent]) -> Vec<Band> {
    let (mut heights, mut highest) = (Vec::new(), f64::NEG_INFINITY);
    for extent in extents {
        for plane in extent.top.planes() {
            heights.extend(plane.slope.height());
            highest = highest.max(plane.peak);
        }
    }
    heights.push(highest + ABOVE_ALL_ROOFS);
    heights.extend(floor_levels);
    heights.sort_by(f64::total_cmp);
    heights.dedup();
    heights.windows(2).map(|pair| Band { low: pair[0], high: pair[1] }).collect()
}

/// The shares of each layer. `observe` is shown each layer once, with the claims that gave its shares.
fn divide_plans(
    scenes: &Scenes,
    layers: &[Layer],
    mut observe: impl FnMut(&Layer, &[Claim], &[Share]),
) -> Vec<Vec<Share>> {
    let sources: Vec<Vec<Source>> = (0..layers.len()).map(|layer| sources(layers, layer)).collect();
    let mut outlines = grown_outlines(scenes, layers, &sources);
    let mut shares: Vec<Vec<Share>> = vec![Vec::new(); layers.len()];
    // Thin bands copy the others, so they are divided after them.
    for is_thin in [false, true] {
        let claims = claims(layers, &sources, &outlines);
        (layers, &claims, &mut shares).into_par_iter().for_each(|(layer, claims, shares)| {
            if layer.band.is_thin() == is_thin {
                *shares = claims::divide(claims, is_thin);
            }
        });
        for (index, layer) in layers.iter().enumerate() {
            if layer.band.is_thin() == is_thin {
                observe(layer, &claims[index], &shares[index]);
            }
        }
        for (outlines, shares) in outlines.iter_mut().zip(&shares) {
            if !shares.is_empty() {
                *outlines = shapes_by_owner(shares, outlines.len());
            }
        }
    }
    shares
}

fn shapes_by_owner(shares: &[Share], owners: usize) -> Vec<Shape> {
    let mut shapes = vec![Shape::default(); owners];
    for share in shares {
        shapes[share.owner].rings.extend_from_slice(&share.shape.rings);
    }
    shapes
}

/// For each section of each layer. It is empty where the section has another source than its own outline.
fn grown_outlines(scenes: &Scenes, layers: &[Layer], sources: &[Vec<Source>]) -> Vec<Vec<Shape>> {
    let sides = layers.par_iter().zip(sources).map(|(layer, sources)| {
        let is_wanted: Vec<bool> = sources.iter().map(|&source| source == Source::Own).collect();
        layer.sides(scenes, &is_wanted)
    });
    let mut sides: Vec<Vec<Rings>> = sides.collect();
    let mut all_sides = Vec::new();
    for (layer, sides) in layers.iter().zip(&mut sides) {
        layer.add_room_sides(sides, &mut all_sides);
    }
    align(&mut all_sides);
    sides.par_iter().map(|layer| layer.par_iter().map(|rings| grow::grown(rings)).collect()).collect()
}

fn sources(layers: &[Layer], index: usize) -> Vec<Source> {
    let Layer { band, sections } = &layers[index];
    if !band.is_thin() {
        return vec![Source::Own; sections.len()];
    }
    let below = layers[..index].iter().rfind(|layer| !layer.band.is_thin());
    let above = (index + 1..layers.len()).find(|&other| !layers[other].band.is_thin());
    let mut sources = Vec::new();
    for section in sections {
        if below.is_some_and(|below| goes_on_from(below, section, *band)) {
            sources.push(Source::Below);
        } else if let Some(layer) = above
            && let Some(same_room) = layers[layer].position(section.extent.room)
            && layers[layer].sections[same_room].shape == section.shape
        {
            sources.push(Source::Above { layer, section: same_room });
        } else {
            sources.push(Source::Own);
        }
    }
    sources
}

/// Whether a room is in a lower layer, and has no floor that begins between that and its own band.
fn goes_on_from(below: &Layer, section: &Section, band: Band) -> bool {
    below.position(section.extent.room).is_some() && !section.extent.begins_between(below.band.low, band.low)
}

/// A room that goes on in part may fill what others leave of the outline that it had in the bands below.
fn claims<'a>(layers: &'a [Layer], sources: &[Vec<Source>], outlines: &'a [Vec<Shape>]) -> Vec<Vec<Claim<'a>>> {
    let mut outline_below: FxHashMap<usize, Shape> = FxHashMap::default();
    let mut all = Vec::new();
    for (layer_index, Layer { band, sections }) in layers.iter().enumerate() {
        let mut claims = Vec::new();
        for (section_index, section) in sections.iter().enumerate() {
            let source = sources[layer_index][section_index];
            let grown = match source {
                Source::Above { layer, section } => &outlines[layer][section],
                Source::Own | Source::Below => &outlines[layer_index][section_index],
            };
            let below = outline_below.entry(section.extent.room).or_default();
            let mut spare = Shape::default();
            if section.is_partial || source == Source::Below {
                spare = section.extent.rising_part(below, *band);
            }
            below.rings = [&grown.rings[..], &spare.rings[..]].concat();
            claims.push(Claim { modelled: &section.shape, grown, spare, rank: section.rank(*band) });
        }
        all.push(claims);
    }
    all
}
