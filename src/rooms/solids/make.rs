//! From spaces to solids, one block of rooms at a time.

use glam::DVec3;
use rayon::prelude::*;
use roomtwin_core::geometry::tolerances::{CROP_MARGIN, FINEST_DETAIL, HUGE, LEAST_VOLUME, ROUNDED_TWICE};
use roomtwin_core::geometry::{Bounds, BoxTree, Groups, Prism, Slope, Solid, sew};
use roomtwin_core::panic::{self, Panic};
use roomtwin_core::solid_steps::BandSteps;

use super::bands;
use crate::dimensions::THICKEST_WALL;
use crate::net_space::NetSpace;
use crate::scenes::Scenes;

/// Gives the prisms of a block's rooms, each with its room.
pub type DivideBlock = fn(&Scenes, &[usize]) -> Vec<(usize, Prism)>;

#[derive(Default)]
pub struct RoomSolid {
    pub solid: Option<Solid>,
    pub prisms: Vec<Prism>,
    /// For each face, the room behind it.
    pub behind: Vec<Option<usize>>,
    /// The room could not be fitted in, and has its modelled outline.
    pub is_fallback: bool,
    /// What went wrong in its block, if that is the cause.
    pub panic: Option<Panic>,
}

/// One result for each space.
pub fn make(scenes: &Scenes, divide: DivideBlock) -> Vec<RoomSolid> {
    let blocks = blocks(scenes);
    // A fault in one block must not cost the others their solids.
    let divided: Vec<_> = blocks.par_iter().map(|block| panic::catch(|| divide(scenes, block))).collect();
    let (mut prisms, mut failed) = (Vec::new(), Vec::new());
    for (block, outcome) in blocks.iter().zip(divided) {
        match outcome {
            Ok(found) => prisms.extend(found),
            Err(panic) => failed.push((block, panic)),
        }
    }

    let prisms = Prisms::new(prisms, scenes.spaces.len());
    let solids = scenes.spaces.par_iter().enumerate().map(|(room, space)| match space {
        Some(space) => prisms.solid_of(room).unwrap_or_else(|| fallback(space)),
        None => RoomSolid::default(),
    });
    let mut solids: Vec<RoomSolid> = solids.collect();
    for (block, panic) in failed {
        for &room in block {
            solids[room].panic = Some(panic.clone());
        }
    }
    solids
}

/// The steps of each band that one of the `chosen` rooms is in, from the lowest.
pub fn steps(scenes: &Scenes, chosen: &[usize]) -> Vec<BandSteps> {
    let mut steps = Vec::new();
    for block in blocks(scenes) {
        if block.iter().any(|room| chosen.contains(room)) {
            steps.extend(bands::steps(scenes, &block));
        }
    }
    steps.retain(|band| band.rooms.iter().any(|steps| chosen.contains(&steps.room)));
    steps.sort_by(|a, b| a.low.total_cmp(&b.low));
    steps
}

/// Sets of rooms that are too far from all others to share a wall or a floor with them.
fn blocks(scenes: &Scenes) -> Vec<Vec<usize>> {
    // Both rooms of a pair may grow, and the lower may rise as far as its walls do.
    let reach = DVec3::new(THICKEST_WALL, THICKEST_WALL, HUGE) * 2.0;
    let mut groups = Groups::new(scenes.spaces.len());
    for (room, space) in scenes.spaces.iter().enumerate() {
        let Some(space) = space else { continue };
        for other in scenes.rooms.near(&space.bounds.grown(reach)) {
            groups.join(room, other);
        }
    }
    let mut blocks = groups.members();
    blocks.retain(|block| scenes.spaces[block[0]].is_some());
    blocks
}

/// The prisms of the whole building.
struct Prisms {
    /// Each with its room.
    all: Vec<(usize, Prism)>,
    /// A little larger than the prisms, so that those which touch meet.
    boxes: Vec<Bounds>,
    tree: BoxTree,
    of_room: Vec<Vec<usize>>,
}

impl Prisms {
    fn new(all: Vec<(usize, Prism)>, rooms: usize) -> Self {
        let (mut boxes, mut of_room) = (Vec::new(), vec![Vec::new(); rooms]);
        for (index, (room, prism)) in all.iter().enumerate() {
            boxes.push(prism.bounds().grown(DVec3::splat(ROUNDED_TWICE)));
            of_room[*room].push(index);
        }
        Self { tree: BoxTree::new(boxes.iter().copied()), all, boxes, of_room }
    }

    /// None if the room has got no volume.
    fn solid_of(&self, room: usize) -> Option<RoomSolid> {
        let own: Vec<&Prism> = self.of_room[room].iter().map(|&index| &self.all[index].1).collect();
        let (solid, behind) = sew(&own, &self.around(room));
        if solid.volume() > LEAST_VOLUME {
            Some(RoomSolid {
                solid: Some(solid),
                prisms: own.into_iter().cloned().collect(),
                behind,
                ..RoomSolid::default()
            })
        } else {
            None
        }
    }

    /// The other rooms' prisms that touch a room's. They are cropped, since a long corridor would slow every room on it.
    fn around(&self, room: usize) -> Vec<(usize, Prism)> {
        let (mut near, mut bounds) = (Vec::new(), Bounds::EMPTY);
        for &index in &self.of_room[room] {
            near.extend(self.tree.within(&self.boxes[index]));
            bounds = bounds.union(self.boxes[index]);
        }
        near.sort_unstable();
        near.dedup();

        let region = bounds.grown(DVec3::splat(CROP_MARGIN));
        let mut around = Vec::new();
        for index in near {
            let (other, prism) = &self.all[index];
            if *other != room {
                around.push((*other, Prism { shape: prism.shape.cropped(region), ..*prism }));
            }
        }
        around
    }
}

fn fallback(space: &NetSpace) -> RoomSolid {
    let Bounds { min, max } = space.bounds;
    let (bottom, top) = (Slope::level(min.z), Slope::level(max.z.max(min.z + FINEST_DETAIL)));
    let (solid, behind) = sew(&[&Prism { shape: space.outline.clone(), bottom, top }], &[]);
    RoomSolid { solid: Some(solid), behind, is_fallback: true, ..RoomSolid::default() }
}
