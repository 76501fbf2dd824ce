//! From bodies to solids, one block of rooms at a time.

use std::panic::{AssertUnwindSafe, catch_unwind};

use glam::DVec3;
use rayon::prelude::*;

use super::bands::divide;
use crate::geometry::{Bounds, BoxTree, Groups, Prism, Slope, Solid, sew};
use crate::rooms::body::Body;
use crate::rooms::dimensions::{HIGHEST_VOID, THICKEST_WALL};
use crate::rooms::site::Site;

#[derive(Default)]
pub struct Made {
    pub solid: Option<Solid>,
    pub prisms: Vec<Prism>,
    /// For each face, the room behind it.
    pub behind: Vec<Option<usize>>,
    /// The room could not be fitted in, and has its modelled outline.
    pub is_makeshift: bool,
}

/// One result for each space.
pub fn make(site: &Site) -> Vec<Made> {
    // A fault in one block must not cost the others their solids.
    let guarded = |block: &Vec<usize>| catch_unwind(AssertUnwindSafe(|| divide(site, block))).unwrap_or_default();
    let prisms: Vec<(usize, Prism)> = blocks(site).par_iter().flat_map_iter(guarded).collect();
    let boxes: Vec<Bounds> = prisms.iter().map(|(_, prism)| prism.bounds().grown(DVec3::splat(0.002))).collect();
    let tree = BoxTree::new(boxes.iter().copied());
    let mut of_room = vec![Vec::new(); site.bodies.len()];
    prisms.iter().enumerate().for_each(|(at, (room, _))| of_room[*room].push(at));

    let finish = |(room, own): (usize, Vec<usize>)| {
        let Some(body) = site.bodies[room] else { return Made::default() };
        let mut near: Vec<usize> = own.iter().flat_map(|&at| tree.within(&boxes[at])).collect();
        near.sort_unstable();
        near.dedup();
        let region = own.iter().fold(Bounds::EMPTY, |all, &at| all.union(boxes[at])).grown(DVec3::splat(0.0171));
        let others = near.into_iter().map(|at| &prisms[at]).filter(|(other, _)| *other != room);
        let around: Vec<_> =
            others.map(|(other, prism)| (*other, Prism { shape: prism.shape.cropped(region), ..*prism })).collect();
        let own: Vec<&Prism> = own.iter().map(|&at| &prisms[at].1).collect();
        let (solid, behind) = sew(&own, &around);
        if solid.volume() > 1e-6 {
            Made { solid: Some(solid), prisms: own.into_iter().cloned().collect(), behind, is_makeshift: false }
        } else {
            makeshift(body)
        }
    };
    of_room.into_par_iter().enumerate().map(finish).collect()
}

/// Sets of rooms that are too far from all others to share a wall or a floor with them.
fn blocks(site: &Site) -> Vec<Vec<usize>> {
    let reach = DVec3::new(THICKEST_WALL, THICKEST_WALL, HIGHEST_VOID) * 2.0;
    let mut blocks = Groups::new(site.bodies.len());
    for (room, body) in site.bodies.iter().enumerate() {
        body.iter()
            .flat_map(|body| site.rooms.near(&body.bounds.grown(reach)))
            .for_each(|other| blocks.join(room, other));
    }
    blocks.members().into_iter().filter(|block| site.bodies[block[0]].is_some()).collect()
}

fn makeshift(body: &Body) -> Made {
    let [bottom, top] = [body.bounds.min.z, body.bounds.max.z.max(body.bounds.min.z + 0.001)].map(Slope::level);
    let (solid, behind) = sew(&[&Prism { shape: body.outline.clone(), bottom, top }], &[]);
    Made { solid: Some(solid), prisms: Vec::new(), behind, is_makeshift: true }
}
