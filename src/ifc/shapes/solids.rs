//! Extrusions and boolean results, in double precision.
//!
//! ifc-lite builds them in single precision before it moves them, which rounds map coordinates to half a metre.

use glam::{DAffine3, DVec3};
use ifc_lite_core::{AttributeValue, DecodedEntity, IfcType};
use ifc_lite_geometry::{Point2, ProfileProcessor};
use roomtwin_core::geometry::plan::ring_area;
use roomtwin_core::geometry::tolerances::WELD;
use roomtwin_core::geometry::{Bounds, Mesh, Solid, sides};

use super::axes::is_true;
use super::booleans;
use crate::attributes::{
    ifc_boolean_result, ifc_csg_solid, ifc_elementary_surface, ifc_extruded_area_solid, ifc_half_space_solid,
    ifc_profile_def,
};
use crate::mesher::Mesher;
use crate::step::references;

/// m. A box that stands for a half space is so much larger than the solid which it cuts.
const BEYOND_SOLID: f64 = 1.0;
/// A boolean takes about as long as following so many references.
const STEPS_OF_A_BOOLEAN: usize = 1000;

/// An outline and its holes, in one plane.
pub type Rings = Vec<Vec<DVec3>>;

impl Mesher<'_> {
    /// None if the item is of another kind, or broken.
    pub fn exact_solid(&mut self, item: &DecodedEntity) -> Option<Mesh> {
        self.nested(|mesher| match item.ifc_type {
            IfcType::IfcExtrudedAreaSolid => mesher.extrusion(item),
            IfcType::IfcBooleanResult | IfcType::IfcBooleanClippingResult => mesher.boolean(item),
            IfcType::IfcCsgSolid => mesher.operand(item, ifc_csg_solid::TREE_ROOT_EXPRESSION),
            IfcType::IfcAdvancedBrep | IfcType::IfcFacetedBrep => mesher.brep(item),
            _ => None,
        })
    }

    pub fn profile(&mut self, profile: &DecodedEntity) -> Option<Rings> {
        if profile.ifc_type.is_subtype_of(IfcType::IfcArbitraryClosedProfileDef) {
            let mut curves = references(profile, ifc_profile_def::OUTER_CURVE);
            curves.extend(references(profile, ifc_profile_def::INNER_CURVES));
            return curves.into_iter().map(|id| self.curve(id)).collect();
        }
        if let Some(conic) = self.conic(profile) {
            return Some(vec![self.arc(&conic, [0.0, 0.0], true)]);
        }
        // The library has its profiles in double precision.
        let processor = ProfileProcessor::new(self.router.schema().clone());
        let found = processor.process(profile, &mut self.decoder, self.router.tessellation_quality()).ok()?;
        let scale = self.file.metres_per_unit();
        let ring = |ring: &Vec<Point2<f64>>| ring.iter().map(|at| DVec3::new(at.x, at.y, 0.0) * scale).collect();
        Some(std::iter::once(&found.outer).chain(&found.holes).map(ring).collect())
    }

    fn extrusion(&mut self, item: &DecodedEntity) -> Option<Mesh> {
        let profile = self.child(item, ifc_extruded_area_solid::SWEPT_AREA)?;
        let direction = self.direction(item.get_ref(ifc_extruded_area_solid::EXTRUDED_DIRECTION)?)?;
        let rise = direction * self.length(item, ifc_extruded_area_solid::DEPTH)?;
        let mut mesh = prism(&self.profile(&profile)?, rise)?;
        mesh.transform(&self.axes_at(item, ifc_extruded_area_solid::POSITION)?);
        Some(mesh)
    }

    fn operand(&mut self, result: &DecodedEntity, attribute: usize) -> Option<Mesh> {
        let operand = self.child(result, attribute)?;
        self.exact_solid(&operand).or_else(|| self.precise_by_library(&operand))
    }

    fn boolean(&mut self, item: &DecodedEntity) -> Option<Mesh> {
        self.spend(STEPS_OF_A_BOOLEAN)?;
        let operator = item.get(ifc_boolean_result::OPERATOR).and_then(AttributeValue::as_enum)?.to_ascii_uppercase();
        let first = self.operand(item, ifc_boolean_result::FIRST_OPERAND)?;
        let second = self.child(item, ifc_boolean_result::SECOND_OPERAND)?;
        let second = if second.ifc_type.is_subtype_of(IfcType::IfcHalfSpaceSolid) {
            self.half_space(&second, &first)?
        } else {
            self.operand(item, ifc_boolean_result::SECOND_OPERAND)?
        };
        match operator.as_str() {
            "DIFFERENCE" => booleans::without(&[first], &[second]),
            "INTERSECTION" => booleans::intersection(&first, &second),
            "UNION" => booleans::union(&[first, second]),
            _ => None,
        }
    }

    /// As much of a half space as is near a solid.
    fn half_space(&mut self, half: &DecodedEntity, solid: &Mesh) -> Option<Mesh> {
        let plane = self.child(half, ifc_half_space_solid::BASE_SURFACE)?;
        if plane.ifc_type != IfcType::IfcPlane {
            return None;
        }
        let frame = self.axes_at(&plane, ifc_elementary_surface::POSITION)?;
        let Bounds { min, max } = bounds_in(&frame, solid);
        let mut mesh = if is_true(half, ifc_half_space_solid::AGREEMENT_FLAG) {
            Mesh::cuboid(min.with_z(min.z.min(-BEYOND_SOLID)), max.with_z(0.0))
        } else {
            Mesh::cuboid(min.with_z(0.0), max.with_z(max.z.max(BEYOND_SOLID)))
        };
        mesh.transform(&frame);
        if half.ifc_type != IfcType::IfcPolygonalBoundedHalfSpace {
            return Some(mesh);
        }
        let frame = self.axes_at(half, ifc_half_space_solid::POSITION)?;
        let Bounds { min, max } = bounds_in(&frame, solid);
        let boundary = self.curve(half.get_ref(ifc_half_space_solid::POLYGONAL_BOUNDARY)?)?;
        let mut bounds = prism(&vec![boundary], DVec3::Z * (max.z - min.z))?;
        bounds.transform(&(frame * DAffine3::from_translation(DVec3::Z * min.z)));
        booleans::intersection(&mesh, &bounds)
    }
}

fn bounds_in(frame: &DAffine3, solid: &Mesh) -> Bounds {
    let back = frame.inverse();
    Bounds::of(solid.vertices.iter().map(|&vertex| back.transform_point3(vertex))).grown(DVec3::splat(BEYOND_SOLID))
}

/// Level rings, which may run either way round, swept along a vector.
pub fn prism(rings: &Rings, rise: DVec3) -> Option<Mesh> {
    let (mut vertices, mut top) = (Vec::new(), Vec::new());
    for (number, ring) in rings.iter().enumerate() {
        let mut ring = without_repeats(ring);
        if ring.len() < 3 {
            return None;
        }
        let is_counter_clockwise = ring_area(&ring.iter().map(|at| at.truncate()).collect::<Vec<_>>()) > 0.0;
        if is_counter_clockwise != (number == 0) {
            ring.reverse();
        }
        top.push((vertices.len() as u32..(vertices.len() + ring.len()) as u32).collect::<Vec<_>>());
        vertices.extend(ring.iter().map(|&corner| corner + rise));
    }
    let count = vertices.len() as u32;
    let mut mesh = Solid { vertices, faces: vec![top.clone()] }.to_mesh();
    for at in 0..count as usize {
        mesh.vertices.push(mesh.vertices[at] - rise);
    }
    for [a, b, c] in mesh.triangles.clone() {
        mesh.triangles.push([c + count, b + count, a + count]);
    }
    for (from, to) in top.iter().flat_map(|ring| sides(ring)) {
        mesh.triangles.extend([[from + count, to + count, to], [from + count, to, from]]);
    }
    if rise.z < 0.0 {
        mesh.turn_inside_out();
    }
    Some(mesh)
}

/// A ring in which no point is the same as the one before, nor the last the same as the first.
pub fn without_repeats(ring: &[DVec3]) -> Vec<DVec3> {
    sides(ring).filter(|(from, to)| from.distance(*to) > WELD).map(|(from, _)| from).collect()
}

/// A flat face. It looks the way that its largest ring runs, and the others are its holes.
pub fn face(rings: &Rings) -> Mesh {
    let mut solid = Solid::default();
    let mut face = Vec::new();
    for ring in rings {
        let first = solid.vertices.len() as u32;
        solid.vertices.extend(without_repeats(ring));
        face.push((first..solid.vertices.len() as u32).collect::<Vec<_>>());
    }
    face.retain(|ring| ring.len() >= 3);
    let area = |ring: &Vec<u32>| solid.area_vector(&vec![ring.clone()]).length();
    face.sort_by(|a, b| area(b).total_cmp(&area(a)));
    solid.faces.push(face);
    solid.to_mesh()
}
