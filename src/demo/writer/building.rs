//! The building that is to be written.

use std::ops::{Index, IndexMut};

use glam::{DVec2, DVec3};

use super::{IfcBody, ProductType};

/// m. Of a door's leaf, and of a window.
const FILLING_THICKNESS: f64 = 0.05;

/// A building under construction. [`IfcWriter::to_ifc`] gives the file.
///
/// ```text
/// let mut ifc = IfcWriter::default();
/// ifc.storey("Ground", 0.0);
/// let room = ifc.space("1", IfcBody::cuboid([0.0, 0.0, 0.0], [4.0, 5.0, 3.0]));
/// ifc[room].long_name = Some("Office".into());
/// let wall = ifc.wall([4.1, 0.0], [4.1, 5.0], 0.2, 0.0, 3.0);
/// ifc.door(wall, [4.1, 1.0], [4.1, 2.0], 0.0, 2.1);
/// ```
///
/// All input is in metres. The fields down to `seed` apply to the whole model, and can be set at any time.
#[derive(Clone, Debug, Default)]
pub struct IfcWriter {
    /// The file's length unit in metres, if it is not the metre: 0.001, or 0.3048.
    pub unit: Option<f64>,
    /// Turns x into -x, before the rotation.
    pub mirror: bool,
    /// Degrees counter-clockwise about the origin, before the offset.
    pub rotation: f64,
    pub offset: DVec3,
    /// In the file's coordinates: neither mirrored nor rotated.
    pub true_north: Option<DVec2>,
    /// GlobalIds follow from this, and from the order in which things are added.
    pub seed: u64,
    pub storeys: Vec<(String, f64)>,
    pub products: Vec<Product>,
    pub zones: Vec<(String, Vec<Part>)>,
    pub types: Vec<ProductType>,
}

/// A space, element or opening. Index the writer with it to change it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part(pub(super) usize);

#[derive(Clone, Debug, Default)]
pub struct Product {
    pub class: &'static str,
    pub name: String,
    /// Of a space.
    pub long_name: Option<String>,
    pub global_id: Option<String>,
    pub predefined_type: Option<&'static str>,
    pub shape: Option<IfcBody>,
    /// At first the storey that was added last.
    pub storey: Option<usize>,
    pub link: Option<Link>,
    /// Names and text values.
    pub properties: Vec<(String, String)>,
}

/// How a product hangs on another.
#[derive(Clone, Copy, Debug)]
pub enum Link {
    Voids(Part),
    Fills(Part),
    PartOf(Part),
}

impl IfcWriter {
    /// Adds a storey, to which the things added after it belong.
    pub fn storey(&mut self, name: &str, elevation: f64) -> usize {
        self.storeys.push((name.to_owned(), elevation));
        self.storeys.len() - 1
    }

    /// Adds a product of any class, such as `IfcSlab`, `IfcCurtainWall` or `IfcCovering`. Its shape may be `None`.
    pub fn add(&mut self, class: &'static str, name: &str, shape: impl Into<Option<IfcBody>>) -> Part {
        let storey = self.storeys.len().checked_sub(1);
        self.products.push(Product { class, name: name.to_owned(), shape: shape.into(), storey, ..Product::default() });
        Part(self.products.len() - 1)
    }

    pub fn space(&mut self, number: &str, shape: impl Into<Option<IfcBody>>) -> Part {
        self.add("IfcSpace", number, shape)
    }

    /// Adds a wall by its centre line.
    pub fn wall(&mut self, from: [f64; 2], to: [f64; 2], thickness: f64, low: f64, high: f64) -> Part {
        self.add("IfcWall", "Wall", IfcBody::along(from, to, thickness, low, high))
    }

    /// Adds a product with a predefined type, such as an `IfcSensor` that is a `CO2SENSOR`.
    pub fn typed(&mut self, class: &'static str, predefined_type: &'static str, name: &str, shape: IfcBody) -> Part {
        let part = self.add(class, name, shape);
        self[part].predefined_type = Some(predefined_type);
        part
    }

    /// Makes one element a part of another, as a slab is of its roof.
    pub fn join(&mut self, whole: Part, part: Part) {
        self[part].link = Some(Link::PartOf(whole));
    }

    pub fn opening(&mut self, host: Part, shape: IfcBody) -> Part {
        let opening = self.add("IfcOpeningElement", "Opening", shape);
        self[opening].link = Some(Link::Voids(host));
        opening
    }

    /// Puts an `IfcDoor` or `IfcWindow` into an opening.
    pub fn fill(&mut self, opening: Part, class: &'static str, shape: IfcBody) -> Part {
        let filling = self.add(class, class.trim_start_matches("Ifc"), shape);
        self[filling].link = Some(Link::Fills(opening));
        filling
    }

    /// Adds a door 5 cm thick on a line in a straight wall, with an opening through the wall.
    pub fn door(&mut self, wall: Part, from: impl Into<DVec2>, to: impl Into<DVec2>, low: f64, high: f64) -> Part {
        self.pierce(wall, "IfcDoor", [from.into(), to.into()], low, high)
    }

    /// As [`IfcWriter::door`].
    pub fn window(&mut self, wall: Part, from: impl Into<DVec2>, to: impl Into<DVec2>, low: f64, high: f64) -> Part {
        self.pierce(wall, "IfcWindow", [from.into(), to.into()], low, high)
    }

    pub fn zone(&mut self, name: &str, spaces: &[Part]) {
        self.zones.push((name.to_owned(), spaces.to_vec()));
    }

    fn pierce(&mut self, wall: Part, class: &'static str, [from, to]: [DVec2; 2], low: f64, high: f64) -> Part {
        let across = (to - from).normalize().perp();
        let corners = self[wall].shape.iter().flat_map(IfcBody::faces).flatten().flatten();
        let (mut near, mut far) = (0.0, 0.0);
        for corner in corners {
            let depth = (corner.truncate() - from).dot(across);
            near = depth.min(near);
            far = depth.max(far);
        }
        let outline = [from + across * near, to + across * near, to + across * far, from + across * far];
        let opening = self.opening(wall, IfcBody::prism(&outline, low, high));
        self.fill(opening, class, IfcBody::along(from, to, FILLING_THICKNESS, low, high))
    }
}

impl Index<Part> for IfcWriter {
    type Output = Product;

    fn index(&self, part: Part) -> &Product {
        &self.products[part.0]
    }
}

impl IndexMut<Part> for IfcWriter {
    fn index_mut(&mut self, part: Part) -> &mut Product {
        &mut self.products[part.0]
    }
}
