//! Doors, windows and bare openings, as rectangles in plan that are as thick as their wall.

use glam::DVec2;
use roomtwin_core::geometry::plan::Ring;
use roomtwin_core::geometry::tolerances::{CONTACT, UPRIGHT_NORMAL};
use roomtwin_core::geometry::{Bounds, Mesh, OrientedBox};
use roomtwin_core::model::ElementKind;
use rustc_hash::FxHashMap;

use super::block::Block;
use super::dimensions::{HEAD_HEIGHT, SAME_LEVEL, THICKEST_BOARD, THICKEST_WALL};
use super::section::strip;

#[derive(Clone, Copy, PartialEq)]
pub enum Filling {
    Door,
    Window,
    Nothing,
}

pub struct Opening {
    pub filling: Filling,
    pub centre: DVec2,
    /// A unit vector through the wall.
    pub across: DVec2,
    pub width: f64,
    pub depth: f64,
    /// Its wall is no more than a board.
    pub is_in_board: bool,
    pub low: f64,
    pub high: f64,
}

impl Opening {
    pub fn ring(&self) -> Ring {
        let half = self.across.perp() * self.width / 2.0;
        strip(self.centre - half, self.centre + half, self.depth)
    }

    /// Whether people on a floor can walk through it.
    pub fn is_passage(&self, floor: f64) -> bool {
        self.filling != Filling::Window && (self.low - floor).abs() <= SAME_LEVEL && self.high >= floor + HEAD_HEIGHT
    }
}

pub fn find(block: &Block) -> Vec<Opening> {
    let mut host_boxes: FxHashMap<usize, OrientedBox> = FxHashMap::default();
    let mut openings = Vec::new();
    for member in &block.members {
        let filling = match member.kind {
            ElementKind::Door => Filling::Door,
            ElementKind::Window => Filling::Window,
            ElementKind::Wall if !member.element.holes.is_empty() => {
                let host = OrientedBox::around(member.mesh);
                openings.extend(member.element.holes.iter().filter_map(|hole| fit(hole, Some(host), Filling::Nothing)));
                continue;
            }
            _ => continue,
        };
        let mut host_box = None;
        if let Some(parent) = member.element.parent {
            let host = &block.elements[parent];
            if matches!(host.kind, ElementKind::Slab | ElementKind::Roof) {
                continue;
            }
            if let (ElementKind::Wall, Some(mesh)) = (host.kind, &host.mesh) {
                host_box = Some(*host_boxes.entry(parent).or_insert_with(|| OrientedBox::around(mesh)));
            }
        }
        openings.extend(fit(member.mesh, host_box, filling));
    }
    openings
}

/// Exporters make openings far deeper than their wall, so a straight wall gives the depth. None for a skylight.
fn fit(mesh: &Mesh, host: Option<OrientedBox>, filling: Filling) -> Option<Opening> {
    let is_upright = |fitted: &OrientedBox| fitted.axes[0].z.abs() < UPRIGHT_NORMAL;
    let straight = host.filter(|host| host.extents[0] <= THICKEST_WALL && is_upright(host));
    let frame = straight.or_else(|| Some(OrientedBox::around(mesh)).filter(is_upright))?;
    let (origin, across) = (frame.centre.truncate(), frame.axes[0].truncate().normalize());
    let extent = Bounds::of(mesh.vertices.iter().map(|vertex| {
        let offset = vertex.truncate() - origin;
        DVec2::new(offset.dot(across.perp()), offset.dot(across)).extend(vertex.z)
    }));
    // A niche does not go through its wall.
    if filling == Filling::Nothing && extent.size().y < frame.extents[0] - CONTACT {
        return None;
    }
    Some(Opening {
        filling,
        centre: origin + across.perp() * extent.centre().x,
        across,
        width: extent.size().x,
        depth: frame.extents[0].max(CONTACT),
        is_in_board: straight.is_some_and(|host| host.extents[0] <= THICKEST_BOARD),
        low: extent.min.z,
        high: extent.max.z,
    })
}
