//! What is measured, each beside its plain version.

use roomtwin_core::twin::Twin;
use roomtwin_demo::{IfcBody, IfcWriter, Office};
use roomtwin_ifc::{cut_one_by_one, element_bodies, read_bodies, read_file};
use roomtwin_spatial::{Body, SpatialIndex, Thing, triangle_distance};

/// An IFC file of one wall with openings in rows of 14.
pub struct PiercedWall(String);

impl PiercedWall {
    /// With `overlapping`, each second opening reaches into the one before it.
    pub fn new(openings: u32, overlapping: bool) -> Self {
        let mut ifc = IfcWriter::default();
        let height = f64::from(openings.div_ceil(14)) * 3.0;
        let wall = ifc.add("IfcWall", "Wall", IfcBody::cuboid([0.0; 3], [29.0, 0.3, height]));
        for opening in 0..openings {
            let shift = if overlapping { f64::from(opening % 2) } else { 0.0 };
            let x = 1.0 + f64::from(opening % 14) * 2.0 - shift * 1.3;
            let z = 0.8 + f64::from(opening / 14) * 3.0 + shift * 0.3;
            ifc.opening(wall, IfcBody::cuboid([x, -0.1, z], [x + 1.0, 0.4, z + 1.4]));
        }
        Self(ifc.to_ifc())
    }

    /// Reads and cuts it as the daemon does, and gives its volume.
    pub fn cut_at_once(&self) -> Option<f64> {
        read_bodies("wall.ifc", self.0.as_bytes()).ok()?.meshes.values().next().map(|mesh| mesh.volume())
    }

    /// Reads it and cuts one opening after another, and gives its volume.
    pub fn cut_one_by_one(&self) -> Option<f64> {
        cut_one_by_one(self.0.as_bytes()).map(|mesh| mesh.volume())
    }
}

/// The elements of a large sample office.
pub struct Elements {
    shapes: SpatialIndex,
    /// The same bodies again, for the plain versions.
    bodies: Vec<Option<Body>>,
}

impl Elements {
    /// There are about five elements for each room.
    pub fn of_office(rooms: usize) -> Option<Self> {
        let text = Office { rooms: Some(rooms), storeys: 10, ..Office::default() }.to_ifc();
        let twin = Twin { elements: read_file("office.ifc", text.as_bytes()).ok()?.elements, ..Twin::default() };
        let meshes = element_bodies(&twin.elements, &[&read_bodies("office.ifc", text.as_bytes()).ok()?]);
        let bodies = meshes.iter().map(|mesh| Body::new(&mesh.as_ref()?.to_mesh())).collect();
        Some(Self { shapes: SpatialIndex::new(&twin, &meshes), bodies })
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.bodies.len()
    }

    /// How many pairs are connected.
    pub fn connected(&self) -> usize {
        self.shapes.connected_elements().len()
    }

    /// How many elements are closer to one than a distance.
    pub fn within(&self, element: usize, metres: f64) -> usize {
        let near = self.shapes.near(Thing::Element(element), metres).into_iter();
        near.filter(|&other| self.shapes.closer_than(Thing::Element(element), other, metres) == Some(true)).count()
    }

    /// The same with no trees: triangle by triangle, until one pair is close enough.
    pub fn within_by_triangles(&self, element: usize, metres: f64) -> usize {
        self.count_close(element, metres, |_, _| true)
    }

    /// The same again, but passing over each element whose own box is too far.
    pub fn within_by_boxes(&self, element: usize, metres: f64) -> usize {
        self.count_close(element, metres, |a, b| a.bounds.gap(&b.bounds) < metres)
    }

    fn count_close(&self, element: usize, metres: f64, may_be_close: impl Fn(&Body, &Body) -> bool) -> usize {
        let Some(body) = &self.bodies[element] else { return 0 };
        let is_close =
            |other: &Body| body.triangles().any(|a| other.triangles().any(|b| triangle_distance(&a, &b) < metres));
        self.bodies.iter().flatten().filter(|other| may_be_close(body, other) && is_close(other)).count()
    }
}
