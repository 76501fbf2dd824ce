//! The steps from a model's walls to its found rooms.

use std::str::FromStr;

use glam::{DVec2, DVec3};
use rayon::prelude::*;
use roomtwin_core::geometry::plan::Shape;
use roomtwin_core::geometry::tolerances::{CONTACT_AREA, IN_LINE, LEAST_VOLUME};
use roomtwin_core::geometry::{Bounds, BoxTree, Mesh};
use roomtwin_core::model::{Declared, Model, Warning};
use roomtwin_core::panic;

use super::block::{self, Block};
use super::candidates::{self, Candidate};
use super::dimensions::{CUT_HEIGHT, FULL_HEIGHT, HALF_STOREY, HIGHEST_CEILING, LARGEST_SHAFT, SMALLEST_ROOM};
use super::levels::{self, Level};
use super::openings::{self, Opening};
use super::section::{between, is_at_least, section, without};
use super::surfaces::{Layer, Surfaces};
use super::{barriers, body, cells, naming, outdoors};

/// Where rooms are looked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum FindRooms {
    Off,
    /// On each floor that has no spaces.
    #[default]
    Floors,
    /// Between the modelled spaces too.
    Gaps,
}

#[derive(Debug, thiserror::Error)]
#[error("write off, floors or gaps")]
pub struct UnknownChoice;

impl FromStr for FindRooms {
    type Err = UnknownChoice;

    fn from_str(text: &str) -> Result<Self, UnknownChoice> {
        match text {
            "off" => Ok(Self::Off),
            "floors" => Ok(Self::Floors),
            "gaps" => Ok(Self::Gaps),
            _ => Err(UnknownChoice),
        }
    }
}

/// The rooms of one level of one block.
pub struct Floor {
    pub level: Level,
    pub rooms: Vec<FoundRoom>,
}

pub struct FoundRoom {
    pub outline: Shape,
    pub mesh: Mesh,
    /// For each door or bare doorway, its middle and the way in.
    pub entries: Vec<(DVec2, DVec2)>,
}

/// A space of the file that is a room.
struct Modelled<'a> {
    mesh: &'a Mesh,
    bounds: Bounds,
}

/// Adds a space for each room that the walls enclose, and a warning that says how many there are.
pub fn find_rooms(model: &mut Model, choice: FindRooms) {
    if choice == FindRooms::Off {
        return;
    }
    let spaces = modelled_spaces(model);
    let tree = BoxTree::new(spaces.iter().map(|space| space.bounds));
    let blocks = block::blocks(&model.elements);
    let of_block = |block: &Block| {
        let near = tree.within(&block.bounds);
        let spaces: Vec<&Modelled> = near.into_iter().map(|index| &spaces[index]).collect();
        // A fault in one block must not cost the others their rooms.
        panic::catch(|| floors(model, block, &spaces, choice)).map_err(|cause| (block.bounds.centre(), cause))
    };
    let outcomes: Vec<_> = blocks.par_iter().map(of_block).collect();
    let mut found = Vec::new();
    for outcome in outcomes {
        match outcome {
            Ok(floors) => found.extend(floors),
            Err((place, cause)) => {
                let message = format!("roomtwin failed to find the rooms between these walls, which is a bug: {cause}");
                model.warnings.push(Warning::new("rooms-not-found", Vec::new(), message).at(place));
            }
        }
    }
    naming::add_to(model, found);
}

fn modelled_spaces(model: &Model) -> Vec<Modelled<'_>> {
    let rooms = model.spaces.iter().filter(|space| stands_for_room(space.declared));
    rooms.filter_map(|space| space.mesh.as_deref()).map(|mesh| Modelled { mesh, bounds: mesh.bounds() }).collect()
}

/// Some exporters declare every space to be outdoors, so those count too.
fn stands_for_room(declared: Declared) -> bool {
    declared != Declared::GrossArea
}

fn floors(model: &Model, block: &Block, spaces: &[&Modelled], choice: FindRooms) -> Vec<Floor> {
    let mut levels = levels::find(block, &model.storeys);
    levels.retain(|level| !has_spaces_without_shape(model, level));
    if choice == FindRooms::Floors {
        levels.retain(|level| spaces.iter().all(|space| (space.bounds.min.z - level.height).abs() > HALF_STOREY));
    }
    if levels.is_empty() {
        return Vec::new();
    }
    let (surfaces, openings) = rayon::join(|| Surfaces::of_block(block), || openings::find(block));
    let outlines = outlines_of(spaces);
    let of_level = |level: &Level| indoor_candidates(block, &surfaces, &openings, &outlines, level.height);
    let candidates: Vec<Vec<Candidate>> = levels.par_iter().map(of_level).collect();

    let mut taken = outlines;
    let mut chosen = Vec::new();
    for (level, candidates) in levels.iter().zip(candidates) {
        let is_storey = model.storeys.iter().any(|storey| storey.elevation == Some(level.height));
        let mut rooms = rooms_among(candidates, &taken, is_storey && !level.has_slab);
        // A modeller who draws spaces leaves out the lofts and the voids between foundations that nobody enters.
        if !spaces.is_empty() && rooms.iter().all(is_unused) {
            rooms.clear();
        }
        for room in &rooms {
            taken.push(Taken { outline: room.outline.clone(), floor: room.floor, top: room.floor });
        }
        chosen.push(rooms);
    }

    let floor_meshes: Vec<Mesh> = taken.par_iter().map(|room| body::floor_mesh(&room.outline, room.floor)).collect();
    let upper_floors = Surfaces::new(floor_meshes.iter().map(|mesh| (mesh, Layer::Slab, Vec::new())).collect());
    let raise = |room: Candidate| {
        let mesh = body::make(&room, &surfaces, &upper_floors);
        (mesh.volume() > LEAST_VOLUME).then_some(FoundRoom { outline: room.outline, mesh, entries: room.entries })
    };
    let floors = levels.into_par_iter().zip(chosen);
    floors.map(|(level, rooms)| Floor { level, rooms: rooms.into_par_iter().filter_map(raise).collect() }).collect()
}

/// Such spaces may be anywhere on their storey, so any room that was found there might be one of them.
fn has_spaces_without_shape(model: &Model, level: &Level) -> bool {
    let mut shapeless = model.spaces.iter().filter(|space| space.mesh.is_none() && stands_for_room(space.declared));
    shapeless.any(|space| {
        // It only groups other spaces.
        if space.declared == Declared::Complex {
            return false;
        }
        let Some(storey) = space.storey else { return true };
        let is_at_level = model.storeys[storey].elevation.is_none_or(|it| (it - level.height).abs() <= HALF_STOREY);
        is_at_level || level.stated_storey == Some(storey)
    })
}

/// The place of a modelled room, or of one that was found on a lower level.
struct Taken {
    outline: Shape,
    floor: f64,
    /// A found room's is not yet known, and is given as its floor.
    top: f64,
}

/// Leaves out the spaces that lie over several others, such as a whole flat.
fn outlines_of(spaces: &[&Modelled]) -> Vec<Taken> {
    let outline = |space: &&Modelled| {
        let Bounds { min, max } = space.bounds;
        let height = min.z + CUT_HEIGHT.min((max.z - min.z) / 2.0);
        Taken { outline: section(space.mesh, height), floor: min.z, top: max.z }
    };
    let mut all: Vec<Taken> = spaces.par_iter().map(outline).filter(|space| !space.outline.is_empty()).collect();
    let middles: Vec<DVec3> = all.iter().map(|it| it.outline.inner_point().extend(it.floor.midpoint(it.top))).collect();
    let tree = BoxTree::new(middles.iter().map(|&middle| Bounds::of([middle])));
    all.retain(|space| {
        let near = tree.within(&between(space.outline.bounds(), space.floor, space.top));
        // Its own middle, and that of one copy or one smaller space.
        near.into_iter().filter(|&other| space.outline.contains(middles[other].truncate())).count() <= 2
    });
    all
}

fn indoor_candidates(
    block: &Block,
    surfaces: &Surfaces,
    openings: &[Opening],
    modelled: &[Taken],
    level: f64,
) -> Vec<Candidate> {
    let openings: Vec<&Opening> =
        openings.iter().filter(|opening| opening.low < level + FULL_HEIGHT && opening.high > level + 1.0).collect();
    let mut barriers = barriers::find(block, surfaces, &openings, level);
    for space in modelled {
        if (space.floor..space.top).contains(&(level + CUT_HEIGHT)) {
            barriers.solid.push(space.outline.clone());
        }
    }
    let candidates = candidates::find(block, surfaces, &openings, cells::find(&barriers), level);
    let is_outdoors = outdoors::find(&candidates);
    candidates.into_iter().zip(is_outdoors).filter(|(_, outdoors)| !outdoors).map(|(candidate, _)| candidate).collect()
}

/// `lacks_slabs` says that the level is a storey whose floor is not modelled.
fn rooms_among(candidates: Vec<Candidate>, taken: &[Taken], lacks_slabs: bool) -> Vec<Candidate> {
    let tree = BoxTree::new(taken.iter().map(|room| between(room.outline.bounds(), room.floor, room.floor)));
    let judge = |candidate: Candidate| {
        let plan = candidate.outline.bounds();
        let overlapping = |low: f64, high: f64| {
            let near = tree.within(&between(plan, candidate.floor + low, candidate.floor + high));
            let outlines = near.into_iter().map(|index| &taken[index].outline);
            let shared = |other: &Shape| other.cropped(plan).intersection(&candidate.outline, IN_LINE).area();
            outlines.filter(|other| shared(other) > CONTACT_AREA).collect::<Vec<_>>()
        };
        if !is_high_enough(&candidate) {
            return Vec::new();
        }
        // With no floor and no door, it is the upper part of the room below, if there is one.
        if !candidate.has_floor() && candidate.entries.is_empty() {
            let is_on_storey = lacks_slabs && !candidate.is_under_slope;
            let area = candidate.outline.area();
            let is_upper_part = |below: &&Shape| area > LARGEST_SHAFT || area > below.area() / 2.0;
            if !is_on_storey && overlapping(-HIGHEST_CEILING, 0.0).iter().any(is_upper_part) {
                return Vec::new();
            }
        }
        let rivals = overlapping(-FULL_HEIGHT, FULL_HEIGHT);
        if rivals.is_empty() {
            let is_duct = candidate.entries.is_empty() && !is_at_least(&candidate.outline, SMALLEST_ROOM);
            return if is_duct { Vec::new() } else { vec![candidate] };
        }
        let rest = without(&candidate.outline, &rivals).into_iter().filter_map(cells::tidied);
        let rest = rest.filter(|part| candidate.has_floor() && is_at_least(part, SMALLEST_ROOM));
        rest.map(|outline| Candidate { outline, ..candidate.clone() }).collect()
    };
    candidates.into_par_iter().flat_map_iter(judge).collect()
}

fn is_high_enough(candidate: &Candidate) -> bool {
    if !candidate.is_covered() {
        return true;
    }
    let least = if candidate.has_floor() { HALF_STOREY } else { FULL_HEIGHT };
    let has_walls = candidate.has_floor() || candidate.wall_height >= FULL_HEIGHT;
    let headroom = if candidate.is_under_slope { candidate.most_headroom } else { candidate.usual_headroom };
    has_walls && headroom >= least && candidate.low_share < 0.5
}

fn is_unused(room: &Candidate) -> bool {
    room.entries.is_empty()
        && room.windows.is_empty()
        && (room.is_under_slope || !room.has_floor() || !room.is_covered())
}
