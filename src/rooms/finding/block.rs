//! The parts of a model that stand apart, such as the houses of a site. Each has its own levels.

use glam::DVec3;
use rayon::prelude::*;
use roomtwin_core::geometry::tolerances::{AREA_NOISE, UPRIGHT_NORMAL};
use roomtwin_core::geometry::{Bounds, BoxTree, Groups, Mesh, OrientedBox, triangle};
use roomtwin_core::model::{Element, ElementKind};

use super::dimensions::{FLAT_FALL, LEAST_UPWARD_NORMAL, PROXY_WALL, WIDEST_DOORWAY};

/// An element that can bound a room.
#[derive(Clone, Copy)]
pub struct Member<'a> {
    pub element: &'a Element,
    /// The element's, or `Wall` for a proxy that is shaped like one.
    pub kind: ElementKind,
    /// Its body, or the opening that it fills.
    pub mesh: &'a Mesh,
    pub bounds: Bounds,
}

pub struct Block<'a> {
    /// All of the model's elements, which the members' links refer to.
    pub elements: &'a [Element],
    pub members: Vec<Member<'a>>,
    pub bounds: Bounds,
}

impl Member<'_> {
    pub fn is_wall(&self) -> bool {
        matches!(self.kind, ElementKind::Wall | ElementKind::CurtainWall)
    }

    pub fn is_slab_or_roof(&self) -> bool {
        matches!(self.kind, ElementKind::Slab | ElementKind::Roof)
    }

    /// Whether a slab or roof slopes over most of its plan.
    pub fn is_pitched(&self) -> bool {
        if !self.is_slab_or_roof() {
            return false;
        }
        let (mut sloped, mut flat) = (0.0, AREA_NOISE);
        for area in self.mesh.corners().map(triangle::area_vector) {
            if area.truncate().length() < FLAT_FALL * area.z.abs() {
                flat += area.z.abs();
            } else if area.z.abs() > LEAST_UPWARD_NORMAL * area.length() {
                sloped += area.z.abs();
            }
        }
        sloped > flat
    }

    pub fn crosses(&self, height: f64) -> bool {
        self.bounds.min.z < height && height < self.bounds.max.z
    }
}

/// The blocks that have walls.
pub fn blocks(elements: &[Element]) -> Vec<Block<'_>> {
    let members: Vec<Member> = elements.par_iter().filter_map(|element| member(elements, element)).collect();
    let tree = BoxTree::new(members.iter().map(|member| member.bounds));
    let mut groups = Groups::new(members.len());
    for (index, member) in members.iter().enumerate() {
        // The other members stand in or on these.
        if member.is_wall() || member.is_slab_or_roof() {
            let reach = member.bounds.grown(DVec3::splat(WIDEST_DOORWAY));
            tree.visit(&|bounds| bounds.meets(&reach), &mut |other| groups.join(index, other));
        }
    }
    let mut blocks = Vec::new();
    for group in groups.members() {
        let members: Vec<Member> = group.into_iter().map(|index| members[index]).collect();
        if members.iter().any(Member::is_wall) {
            let bounds = members.iter().fold(Bounds::EMPTY, |bounds, member| bounds.union(member.bounds));
            blocks.push(Block { elements, members, bounds });
        }
    }
    blocks
}

fn member<'a>(elements: &[Element], element: &'a Element) -> Option<Member<'a>> {
    use ElementKind::*;
    let is_proxy_wall = element.kind == Other && element.mesh.as_deref().is_some_and(is_like_wall);
    let kind = if is_proxy_wall { Wall } else { element.kind };
    if !matches!(kind, Wall | CurtainWall | Column | Slab | Roof | Covering | Door | Window) {
        return None;
    }
    // The landings and flights of a stair are neither floors nor ceilings.
    if element.parent.is_some_and(|whole| matches!(elements[whole].identity.ifc_class.as_str(), "IfcStair" | "IfcRamp"))
    {
        return None;
    }
    let mesh = element.void.as_deref().or(element.mesh.as_deref())?;
    Some(Member { element, kind, mesh, bounds: mesh.bounds() })
}

fn is_like_wall(mesh: &Mesh) -> bool {
    let (least_height, greatest_thickness) = PROXY_WALL;
    if mesh.bounds().size().z < least_height {
        return false;
    }
    let OrientedBox { axes, extents, .. } = OrientedBox::around(mesh);
    axes[0].z.abs() < UPRIGHT_NORMAL && extents[0] <= greatest_thickness && extents[1] >= WIDEST_DOORWAY
}
