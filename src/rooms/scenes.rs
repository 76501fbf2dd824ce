//! The rooms, walls, slabs and roofs of a building, ready for rays.

use std::cell::OnceCell;

use glam::DVec3;
use roomtwin_core::geometry::tolerances::CONTACT;
use roomtwin_core::geometry::{Ray, Scene, Span};
use roomtwin_core::model::{Element, ElementKind};
use roomtwin_core::twin::Role;

use crate::dimensions::{
    BRACKET_DEPTH, DEEP_FLOOR, FAR_SIDE_OF_WALL, HEAD_HEIGHT, LOWEST_CLADDING, NARROWEST_SHAFT, SINGLE_LEAF,
    THICKEST_WALL, WALL_END_PROPORTION,
};
use crate::net_space::NetSpace;

/// No real thing is a part of more wholes, one in another. This ends a circle of parts in a broken file.
pub const MAX_WHOLES: usize = 7;

/// Each scene numbers its items as the model numbers its spaces or elements.
pub struct Scenes<'a> {
    /// The real rooms that have a shape.
    pub spaces: Vec<Option<&'a NetSpace>>,
    pub elements: &'a [Element],
    pub rooms: Scene<'a>,
    /// Walls, curtain walls, cladding and columns.
    pub walls: Scene<'a>,
    pub slabs_and_roofs: Scene<'a>,
}

impl<'a> Scenes<'a> {
    pub fn new(net_spaces: &'a [Option<NetSpace>], roles: &[Role], elements: &'a [Element]) -> Self {
        let mut spaces = Vec::new();
        for (space, role) in net_spaces.iter().zip(roles) {
            spaces.push(if *role == Role::Room { space.as_ref() } else { None });
        }
        let rooms = Scene::new(spaces.iter().map(|&space| Some(&space?.mesh)));
        let (walls, slabs_and_roofs) = rayon::join(|| scene_of(elements, is_upright), || slabs_and_roofs(elements));
        Self { spaces, elements, rooms, walls, slabs_and_roofs }
    }

    /// The last layer of the wall that a ray starts at. Linings and curtain walls may stand a little off.
    pub fn wall_exit(&self, ray: Ray) -> Option<Span> {
        let (mut exit, mut depth): (Option<Span>, f64) = (None, 0.0);
        for span in self.walls.spans(ray, -CONTACT..=THICKEST_WALL) {
            if span.enter > depth + NARROWEST_SHAFT + BRACKET_DEPTH {
                break;
            }
            let is_layer = span.leave <= THICKEST_WALL
                && span.leave_normal.dot(ray.direction) > FAR_SIDE_OF_WALL
                && !self.is_lengthwise(ray, &span);
            if !is_layer {
                continue;
            }
            // A column carries the search on to the wall behind it, but is no face of the room.
            depth = depth.max(span.leave);
            let is_column = self.elements[span.item].kind == ElementKind::Column;
            if !is_column && exit.is_none_or(|known| known.leave < span.leave) {
                exit = Some(span);
            }
        }
        exit
    }

    /// Whether a level ray runs along a short wall rather than through it.
    pub fn is_lengthwise(&self, ray: Ray, span: &Span) -> bool {
        if span.length() <= SINGLE_LEAF {
            return false;
        }
        let across = Ray { origin: ray.at(span.enter.midpoint(span.leave)), direction: ray.direction.cross(DVec3::Z) };
        for width in self.walls.spans_of(span.item, across) {
            if width.enter <= 0.0 && width.leave >= 0.0 && width.length() < WALL_END_PROPORTION * span.length() {
                return true;
            }
        }
        false
    }

    /// The share of a ray's first `length` that is inside walls.
    pub fn share_in_walls(&self, ray: Ray, length: f64) -> f64 {
        share_inside(&self.walls, ray, length)
    }

    /// Whether what lies over a point of a ceiling, for some height, is slabs and a void that no one could stand in.
    pub fn is_one_floor(&self, ceiling: DVec3, height: f64) -> bool {
        if !(HEAD_HEIGHT..=HEAD_HEIGHT + DEEP_FLOOR).contains(&height) {
            return height < HEAD_HEIGHT;
        }
        let up = Ray { origin: ceiling, direction: DVec3::Z };
        height * (1.0 - share_inside(&self.slabs_and_roofs, up, height)) < HEAD_HEIGHT
    }

    /// The wall, slab or roof that an element is a layer or panel of, or else the element.
    pub fn whole(&self, mut element: usize) -> usize {
        for _ in 0..MAX_WHOLES {
            match self.elements[element].parent {
                Some(parent) if self.elements[parent].kind == self.elements[element].kind => element = parent,
                _ => break,
            }
        }
        element
    }
}

fn share_inside(scene: &Scene, ray: Ray, length: f64) -> f64 {
    let (mut filled, mut reached) = (0.0, 0.0_f64);
    for span in scene.spans(ray, 0.0..=length) {
        filled += (span.leave.min(length) - span.enter.max(reached)).max(0.0);
        reached = reached.max(span.leave);
    }
    filled / length
}

/// The walls, slabs and roofs, for the steps before it is known which spaces are rooms. Few models need them then.
pub struct Fabric<'a> {
    elements: &'a [Element],
    walls: OnceCell<Scene<'a>>,
    slabs_and_roofs: OnceCell<Scene<'a>>,
}

impl<'a> Fabric<'a> {
    pub fn new(elements: &'a [Element]) -> Self {
        Self { elements, walls: OnceCell::new(), slabs_and_roofs: OnceCell::new() }
    }

    pub fn walls(&self) -> &Scene<'a> {
        self.walls.get_or_init(|| scene_of(self.elements, is_upright))
    }

    pub fn slabs_and_roofs(&self) -> &Scene<'a> {
        self.slabs_and_roofs.get_or_init(|| slabs_and_roofs(self.elements))
    }
}

pub fn slabs_and_roofs(elements: &[Element]) -> Scene<'_> {
    scene_of(elements, |element| matches!(element.kind, ElementKind::Slab | ElementKind::Roof))
}

fn scene_of(elements: &[Element], is_wanted: fn(&Element) -> bool) -> Scene<'_> {
    Scene::new(elements.iter().map(|element| if is_wanted(element) { element.mesh.as_deref() } else { None }))
}

fn is_upright(element: &Element) -> bool {
    match element.kind {
        ElementKind::Wall | ElementKind::CurtainWall | ElementKind::Column => true,
        ElementKind::Covering => {
            let is_level = matches!(element.predefined_type.as_deref(), Some("CEILING" | "FLOORING"));
            !is_level && element.mesh.as_ref().is_some_and(|mesh| mesh.bounds().size().z > LOWEST_CLADDING)
        }
        _ => false,
    }
}
