//! What the 3D formats hold: named shapes, in layers that can be hidden.

use std::sync::Arc;

use roomtwin_core::geometry::{Mesh, PlacedMesh, Rectangle, Solid};
use roomtwin_core::model::{ElementKind, Identity};
use roomtwin_core::twin::{Room, Twin};

use super::selection::Selection;

pub struct Layer<'a> {
    pub name: &'static str,
    /// Never empty.
    pub items: Vec<Item<'a>>,
}

pub struct Item<'a> {
    pub identity: &'a Identity,
    /// For people: `101 Office`.
    pub label: String,
    /// `None` for a room.
    pub kind: Option<ElementKind>,
    pub form: Form<'a>,
}

pub enum Form<'a> {
    Solid(&'a Solid),
    Rectangle(Rectangle),
    Body(&'a PlacedMesh),
}

pub fn layers<'a>(selection: &Selection<'a>, bodies: &'a [Option<PlacedMesh>]) -> Vec<Layer<'a>> {
    let twin = selection.twin;
    let rooms = selection.rooms().filter_map(|room| {
        let form = Form::Solid(room.solid.as_ref().filter(|solid| !solid.faces.is_empty())?);
        Some(Item { identity: &room.space.identity, label: room_label(room), kind: None, form })
    });
    let flat = |element, rectangle: Option<Rectangle>| {
        let has_area = |[a, b, _, d]: &Rectangle| (b - a).cross(d - a).length() > 1e-8;
        Some(element_item(twin, element, Form::Rectangle(rectangle.filter(has_area)?)))
    };
    let elements = bodies.iter().zip(0..twin.elements.len()).filter_map(|(body, element)| {
        let body = body.as_ref().filter(|body| selection.has_element(element, || Some(body.bounds())))?;
        Some(element_item(twin, element, Form::Body(body)))
    });
    let layers: [(_, Vec<Item>); 4] = [
        ("rooms", rooms.collect()),
        ("openings", selection.openings().filter_map(|opening| flat(opening.element, opening.rectangle)).collect()),
        ("devices", selection.devices().filter_map(|device| flat(device.element, device.rectangle)).collect()),
        ("elements", elements.collect()),
    ];
    layers.into_iter().filter(|(_, items)| !items.is_empty()).map(|(name, items)| Layer { name, items }).collect()
}

pub fn room_label(room: &Room) -> String {
    let mut names: Vec<&str> =
        room.space.identity.name.iter().chain(&room.space.long_name).map(|name| &**name).collect();
    names.dedup();
    names.join(" ")
}

fn element_item<'a>(twin: &'a Twin, element: usize, form: Form<'a>) -> Item<'a> {
    let element = &twin.elements[element];
    let label = element.identity.name.clone().unwrap_or_default();
    Item { identity: &element.identity, label, kind: Some(element.kind), form }
}

impl Item<'_> {
    /// The label and the id, for formats that have only one name for a thing.
    pub fn full_name(&self) -> String {
        format!("{} [{}]", self.label, self.identity.id).trim_start().to_owned()
    }

    pub fn mesh(&self) -> Arc<Mesh> {
        match self.form {
            Form::Solid(solid) => Arc::new(solid.to_mesh()),
            Form::Rectangle(corners) => {
                Arc::new(Mesh { vertices: corners.into(), triangles: vec![[0, 1, 2], [0, 2, 3]] })
            }
            Form::Body(mesh) => mesh.to_mesh(),
        }
    }
}
