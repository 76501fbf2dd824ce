//! The rooms and the building's fabric, ready for rays.

use super::body::Body;
use super::dimensions::{CAVITY, THICKEST_WALL};
use crate::geometry::{Ray, Scene, Span};
use crate::model::{Element, ElementKind};

/// Scenes number their items as the model numbers its spaces and elements.
pub struct Site<'a> {
    /// The real rooms that have a shape.
    pub bodies: Vec<Option<&'a Body>>,
    pub elements: &'a [Element],
    pub rooms: Scene<'a>,
    /// Walls, curtain walls, cladding and columns.
    pub walls: Scene<'a>,
    /// Slabs and roofs.
    pub decks: Scene<'a>,
}

impl<'a> Site<'a> {
    pub fn new(bodies: Vec<Option<&'a Body>>, elements: &'a [Element]) -> Self {
        let scene = |wanted: fn(&Element) -> bool| {
            Scene::new(elements.iter().map(|element| element.mesh.as_deref().filter(|_| wanted(element))))
        };
        let is_deck = |element: &Element| matches!(element.kind, ElementKind::Slab | ElementKind::Roof);
        let rooms = Scene::new(bodies.iter().map(|body| body.map(|body| &body.mesh)));
        let (walls, decks) = rayon::join(|| scene(is_upright), || scene(is_deck));
        Self { bodies, elements, rooms, walls, decks }
    }

    /// The last layer of the wall that a ray meets first, where the wall starts within `reach` and is no wall's end.
    pub fn wall_exit(&self, ray: Ray, reach: f64) -> Option<Span> {
        let (mut exit, mut depth): (Option<Span>, f64) = (None, 0.0);
        for span in self.walls.spans(ray, -0.02..=THICKEST_WALL + CAVITY) {
            if span.enter > depth + if exit.is_some() { CAVITY } else { reach } {
                break;
            }
            let is_lengthwise = span.leave > THICKEST_WALL || span.leave_normal.dot(ray.direction) < 0.8;
            let is_wall = self.elements[span.item].kind != ElementKind::Column;
            if !is_lengthwise {
                depth = depth.max(span.leave);
                exit = exit.filter(|known| !is_wall || known.leave >= span.leave).or(is_wall.then_some(span));
            }
        }
        exit
    }

    /// The share of a ray's first `length` that is inside walls.
    pub fn share_in_walls(&self, ray: Ray, length: f64) -> f64 {
        let (mut filled, mut reached) = (0.0, 0.0_f64);
        for span in self.walls.spans(ray, 0.0..=length) {
            filled += (span.leave.min(length) - span.enter.max(reached)).max(0.0);
            reached = reached.max(span.leave);
        }
        filled / length
    }

    /// The wall, slab or roof that an element is a layer or panel of, or else the element.
    pub fn whole(&self, element: usize) -> usize {
        let same_kind =
            |at: &usize| self.elements[*at].parent.filter(|&up| self.elements[up].kind == self.elements[*at].kind);
        std::iter::successors(Some(element), same_kind).take(8).last().unwrap_or(element)
    }
}

fn is_upright(element: &Element) -> bool {
    match element.kind {
        ElementKind::Wall | ElementKind::CurtainWall | ElementKind::Column => true,
        ElementKind::Covering => {
            let is_level = matches!(element.predefined_type.as_deref(), Some("CEILING" | "FLOORING"));
            !is_level && element.mesh.as_ref().is_some_and(|mesh| mesh.bounds().size().z > 1.0)
        }
        _ => false,
    }
}
