//! The steps from a model's walls to its found rooms.

use std::str::FromStr;

use glam::{DVec2, DVec3};
use rayon::prelude::*;
use roomtwin_core::geometry::plan::Shape;
use roomtwin_core::geometry::tolerances::LEAST_VOLUME;
use roomtwin_core::geometry::{Bounds, BoxTree, Mesh};
use roomtwin_core::model::{Declared, Model, Warning};
use roomtwin_core::panic;

use super::block::{self, Block};
use super::candidates::{self, Candidate};
use super::choosing::{KnownRoom, is_unused, rooms_among};
use super::dimensions::{CUT_HEIGHT, FULL_HEIGHT, HALF_STOREY};
use super::levels::{self, Level};
use super::openings::{self, Opening};
use super::section::{between, section};
use super::surfaces::{Layer, Surfaces};
use super::{barriers, body, cells, naming, outdoors};

/// m. An opening that ends less high above a level belongs to the level below.
const LOWEST_LINTEL: f64 = 1.0;
/// A space that is one room holds its own middle, and at most that of one copy or one smaller space.
const MAX_MIDDLES_IN_ROOM: usize = 2;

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
struct ModelledRoom<'a> {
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
        let spaces: Vec<&ModelledRoom> = near.into_iter().map(|index| &spaces[index]).collect();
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

fn modelled_spaces(model: &Model) -> Vec<ModelledRoom<'_>> {
    let mut rooms = Vec::new();
    for space in &model.spaces {
        if stands_for_room(space.declared)
            && let Some(mesh) = space.mesh.as_deref()
        {
            rooms.push(ModelledRoom { mesh, bounds: mesh.bounds() });
        }
    }
    rooms
}

/// Some exporters declare every space to be outdoors, so those count too.
fn stands_for_room(declared: Declared) -> bool {
    declared != Declared::GrossArea
}

fn floors(model: &Model, block: &Block, spaces: &[&ModelledRoom], choice: FindRooms) -> Vec<Floor> {
    let levels = levels_to_search(model, block, spaces, choice);
    if levels.is_empty() {
        return Vec::new();
    }
    let (surfaces, openings) = rayon::join(|| Surfaces::of_block(block), || openings::find(block));
    let mut known = outlines_of(spaces);
    let candidates: Vec<Vec<Candidate>> =
        levels.par_iter().map(|level| indoor_candidates(block, &surfaces, &openings, &known, level.height)).collect();

    let mut chosen = Vec::new();
    for (level, candidates) in levels.iter().zip(candidates) {
        let is_storey = model.storeys.iter().any(|storey| storey.elevation == Some(level.height));
        let mut rooms = rooms_among(candidates, &known, is_storey && !level.has_slab);
        // A modeller who draws spaces leaves out the lofts and the voids between foundations that nobody enters.
        if !spaces.is_empty() && rooms.iter().all(is_unused) {
            rooms.clear();
        }
        for room in &rooms {
            known.push(KnownRoom { outline: room.outline.clone(), floor: room.floor, top: room.floor });
        }
        chosen.push(rooms);
    }

    let floor_meshes: Vec<Mesh> = known.par_iter().map(|room| body::floor_mesh(&room.outline, room.floor)).collect();
    let upper_floors = Surfaces::new(floor_meshes.iter().map(|mesh| (mesh, Layer::Slab, Vec::new())).collect());
    let rooms_by_level = levels.into_par_iter().zip(chosen);
    rooms_by_level.map(|(level, rooms)| Floor { level, rooms: with_bodies(rooms, &surfaces, &upper_floors) }).collect()
}

fn levels_to_search(model: &Model, block: &Block, spaces: &[&ModelledRoom], choice: FindRooms) -> Vec<Level> {
    let mut levels = Vec::new();
    for level in levels::find(block, &model.storeys) {
        if has_spaces_without_shape(model, &level) {
            continue;
        }
        let is_empty = spaces.iter().all(|space| (space.bounds.min.z - level.height).abs() > HALF_STOREY);
        if is_empty || choice != FindRooms::Floors {
            levels.push(level);
        }
    }
    levels
}

/// Leaves out the rooms whose bodies have no volume.
fn with_bodies(rooms: Vec<Candidate>, surfaces: &Surfaces, upper_floors: &Surfaces) -> Vec<FoundRoom> {
    let with_body = |room: Candidate| {
        let mesh = body::make(&room, surfaces, upper_floors);
        if mesh.volume() > LEAST_VOLUME {
            Some(FoundRoom { outline: room.outline, mesh, entries: room.entries })
        } else {
            None
        }
    };
    rooms.into_par_iter().filter_map(with_body).collect()
}

/// Such spaces may be anywhere on their storey, so any room that was found there might be one of them.
fn has_spaces_without_shape(model: &Model, level: &Level) -> bool {
    for space in &model.spaces {
        let only_groups_others = space.declared == Declared::Complex;
        if space.mesh.is_some() || !stands_for_room(space.declared) || only_groups_others {
            continue;
        }
        let Some(storey) = space.storey else { return true };
        let Some(elevation) = model.storeys[storey].elevation else { return true };
        if (elevation - level.height).abs() <= HALF_STOREY || level.stated_storey == Some(storey) {
            return true;
        }
    }
    false
}

/// Leaves out the spaces that lie over several others, such as a whole flat.
fn outlines_of(spaces: &[&ModelledRoom]) -> Vec<KnownRoom> {
    let mut rooms: Vec<KnownRoom> = spaces.par_iter().map(|space| outline_of(space)).collect();
    rooms.retain(|room| !room.outline.is_empty());
    let mut middles: Vec<DVec3> = Vec::new();
    for room in &rooms {
        middles.push(room.outline.inner_point().extend(room.floor.midpoint(room.top)));
    }
    let tree = BoxTree::new(middles.iter().map(|&middle| Bounds::of([middle])));

    let mut single_rooms = Vec::new();
    for room in rooms {
        let mut inside = tree.within(&between(room.outline.bounds(), room.floor, room.top));
        inside.retain(|&other| room.outline.contains(middles[other].truncate()));
        if inside.len() <= MAX_MIDDLES_IN_ROOM {
            single_rooms.push(room);
        }
    }
    single_rooms
}

fn outline_of(space: &ModelledRoom) -> KnownRoom {
    let Bounds { min, max } = space.bounds;
    let height = min.z + CUT_HEIGHT.min((max.z - min.z) / 2.0);
    KnownRoom { outline: section(space.mesh, height), floor: min.z, top: max.z }
}

fn indoor_candidates(
    block: &Block,
    surfaces: &Surfaces,
    openings: &[Opening],
    modelled: &[KnownRoom],
    level: f64,
) -> Vec<Candidate> {
    let openings: Vec<&Opening> = openings
        .iter()
        .filter(|opening| opening.low < level + FULL_HEIGHT && opening.high > level + LOWEST_LINTEL)
        .collect();
    let mut barriers = barriers::find(block, surfaces, &openings, level);
    for space in modelled {
        if (space.floor..space.top).contains(&(level + CUT_HEIGHT)) {
            barriers.solid.push(space.outline.clone());
        }
    }
    let candidates = candidates::find(block, surfaces, &openings, cells::find(&barriers), level);
    let is_outdoors = outdoors::find(&candidates);
    let mut indoors = Vec::new();
    for (candidate, is_outdoors) in candidates.into_iter().zip(is_outdoors) {
        if !is_outdoors {
            indoors.push(candidate);
        }
    }
    indoors
}
