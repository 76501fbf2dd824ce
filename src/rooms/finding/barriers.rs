//! What stands in the way on one level, in plan.

use glam::DVec3;
use rayon::prelude::*;
use roomtwin_core::geometry::BoxTree;
use roomtwin_core::geometry::plan::Shape;
use roomtwin_core::geometry::tolerances::OFF_BORDER;
use roomtwin_core::model::ElementKind;

use super::block::{Block, Member};
use super::dimensions::{
    CUT_HEIGHT, FULL_HEIGHT, HALF_TRANSOM, HEAD_HEIGHT, LOW_CUT_HEIGHT, SAME_LEVEL, THICKEST_BOARD, UNDER_ROOF,
    WIDEST_OPENING,
};
use super::openings::{Filling, Opening};
use super::section::{reversed, section, strip};
use super::surfaces::Surfaces;

#[derive(Default)]
pub struct Barriers {
    /// What always parts two rooms. Each shape is one element's.
    pub solid: Vec<Shape>,
    /// The columns among those.
    pub columns: Vec<Shape>,
    /// What parts two rooms, but no cubicle from its room: boards, and the openings that have no door.
    pub light: Vec<Shape>,
    /// What only keeps the outdoors out: wide openings, and slabs and roofs that are too low to stand under.
    pub weak: Vec<Shape>,
}

pub fn find(block: &Block, surfaces: &Surfaces, openings: &[&Opening], floor: f64) -> Barriers {
    let (cut, low_cut) = (floor + CUT_HEIGHT, floor + LOW_CUT_HEIGHT);
    let mut barriers = Barriers::default();
    // The walls' bodies have no openings cut, so these are taken out of them.
    let mut passages = Vec::new();
    for opening in openings {
        if opening.filling == Filling::Nothing && opening.is_passage(floor) {
            let half = opening.across.perp() * opening.width / 2.0;
            passages.push(Shape::from(strip(opening.centre - half, opening.centre + half, opening.depth + OFF_BORDER)));
            let kind = if opening.width > WIDEST_OPENING { &mut barriers.weak } else { &mut barriers.light };
            kind.push(opening.ring().into());
        } else if opening.low < cut && cut < opening.high {
            // Some exporters cut the opening out of the wall's own body.
            let kind = if opening.is_in_board { &mut barriers.light } else { &mut barriers.solid };
            kind.push(opening.ring().into());
        }
    }

    let members: Vec<&Member> =
        block.members.iter().filter(|it| it.bounds.min.z < cut + HALF_TRANSOM && it.bounds.max.z > low_cut).collect();
    let roofs: Vec<&Member> = members.iter().copied().filter(|member| member.is_pitched()).collect();
    for roof in &roofs {
        barriers.solid.push(section_with_holes(roof, low_cut));
        barriers.weak.push(section_with_holes(roof, cut));
    }

    for slab in block.members.iter().filter(|member| member.is_slab_or_roof()) {
        // The upper half of a split level may have no wall along its edge.
        let middle = slab.bounds.centre().z;
        if (floor + SAME_LEVEL..floor + HEAD_HEIGHT).contains(&middle) && !slab.is_pitched() {
            barriers.weak.push(section_with_holes(slab, middle));
        }
    }

    let roof_tree = BoxTree::new(roofs.iter().map(|roof| roof.bounds.grown(DVec3::splat(UNDER_ROOF))));
    let passage_tree = BoxTree::new(passages.iter().map(Shape::bounds));
    let cut_member = |member: &&Member| {
        let mut shapes = match member.kind {
            ElementKind::Wall | ElementKind::Column => vec![section(member.mesh, cut)],
            ElementKind::CurtainWall => {
                [-HALF_TRANSOM, HALF_TRANSOM].map(|step| section(member.mesh, cut + step)).into()
            }
            _ => Vec::new(),
        };
        if member.is_wall() && !roof_tree.within(&member.bounds).is_empty() {
            let foot = section(member.mesh, low_cut);
            if member.crosses(cut) || reaches_roof(surfaces, &foot, low_cut, member.bounds.max.z) {
                shapes.push(foot);
            }
        }
        shapes.retain(|shape| !shape.is_empty());
        let is_board = member.kind == ElementKind::Wall && shapes.iter().all(|it| it.mean_width() <= THICKEST_BOARD);
        if !member.element.holes.is_empty() {
            for shape in &mut shapes {
                for index in passage_tree.within(&shape.bounds()) {
                    shape.rings.extend(reversed(&passages[index]));
                }
            }
        }
        (shapes, is_board)
    };
    let shapes: Vec<_> = members.par_iter().map(cut_member).collect();
    for (member, (shapes, is_board)) in members.iter().zip(shapes) {
        if member.kind == ElementKind::Column {
            barriers.columns.extend(shapes.iter().cloned());
        }
        if !is_board {
            barriers.solid.extend(shapes);
        } else if member.bounds.max.z >= floor + FULL_HEIGHT {
            barriers.light.extend(shapes);
        } else {
            barriers.weak.extend(shapes);
        }
    }
    barriers
}

/// Dormers and stairs stand in such holes.
fn section_with_holes(member: &Member, height: f64) -> Shape {
    let mut shape = section(member.mesh, height);
    for hole in &member.element.holes {
        shape.rings.extend(reversed(&section(hole, height)));
    }
    shape
}

/// A knee wall does, and the parapet of a stair does not.
fn reaches_roof(surfaces: &Surfaces, foot: &Shape, low: f64, top: f64) -> bool {
    !foot.is_empty() && !surfaces.at(foot.inner_point(), low, top + UNDER_ROOF).is_empty()
}
