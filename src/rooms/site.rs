//! The rooms and the building's fabric, ready for rays.

use glam::DVec3;

use super::body::Body;
use super::dimensions::{NARROWEST_SHAFT, THICKEST_WALL};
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
        let rooms = Scene::new(bodies.iter().map(|body| body.map(|body| &body.mesh)));
        let (walls, decks) = rayon::join(|| scene(elements, is_upright), || decks(elements));
        Self { bodies, elements, rooms, walls, decks }
    }

    /// The last layer of the wall that a ray starts at. Linings and curtain walls may stand a little off.
    pub fn wall_exit(&self, ray: Ray) -> Option<Span> {
        let (mut exit, mut depth): (Option<Span>, f64) = (None, 0.0);
        for span in self.walls.spans(ray, -0.02..=THICKEST_WALL) {
            if span.enter > depth + NARROWEST_SHAFT + 0.1 {
                break;
            }

            let is_wall = self.elements[span.item].kind != ElementKind::Column;
            if span.leave <= THICKEST_WALL
                && span.leave_normal.dot(ray.direction) > 0.8
                && !self.is_lengthwise(ray, &span)
            {
                depth = depth.max(span.leave);
                exit = exit.filter(|known| !is_wall || known.leave >= span.leave).or(is_wall.then_some(span));
            }
        }
        exit
    }

    /// Whether a level ray runs along a short wall rather than through it.
    fn is_lengthwise(&self, ray: Ray, span: &Span) -> bool {
        let length = span.leave - span.enter;
        let across = Ray { origin: ray.at(span.enter.midpoint(span.leave)), direction: ray.direction.cross(DVec3::Z) };
        let is_thinner =
            |width: &Span| width.enter <= 0.0 && width.leave >= 0.0 && width.leave - width.enter < 0.7 * length;
        length > 0.35 && self.walls.spans_of(span.item, across).iter().any(is_thinner)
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

pub fn decks(elements: &[Element]) -> Scene<'_> {
    scene(elements, |element| matches!(element.kind, ElementKind::Slab | ElementKind::Roof))
}

fn scene(elements: &[Element], wanted: fn(&Element) -> bool) -> Scene<'_> {
    Scene::new(elements.iter().map(|element| element.mesh.as_deref().filter(|_| wanted(element))))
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
