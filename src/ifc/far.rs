//! Extrusions whose own coordinates are those of a map. The library would round them to a quarter of a metre.

use glam::{DMat4, DVec3};
use ifc_lite_core::{AttributeValue, DecodedEntity, IfcType};
use ifc_lite_geometry::{ExtrudedAreaSolidProcessor, GeometryProcessor};
use roomtwin_core::geometry::{Mesh, Solid};

use super::mesher::{Mesher, joined};
use super::step::references;

const POSITION: usize = 1;

impl Mesher<'_> {
    /// A product's body in double precision, if it is made of plain extrusions.
    pub fn far_extrusions(&mut self, product: &DecodedEntity) -> Option<Mesh> {
        let mut body = Mesh::default();
        for item in self.items(product, "Body")? {
            let item = Some(item).filter(|item| item.ifc_type == IfcType::IfcExtrudedAreaSolid)?;
            let mut mesh = self.extruded_polygon(&item).or_else(|| self.extruded_in_place(&item))?;
            let position = item.get_ref(POSITION).map_or(Some(DMat4::IDENTITY), |id| self.axes(id))?;
            mesh.vertices.iter_mut().for_each(|vertex| *vertex = position.transform_point3(*vertex));
            body.append(&mesh);
        }
        self.placed(product, body)
    }

    fn extruded_polygon(&mut self, item: &DecodedEntity) -> Option<Mesh> {
        let profile = self.child(item, 0, IfcType::IfcArbitraryClosedProfileDef)?;
        let points = references(&self.child(&profile, 2, IfcType::IfcPolyline)?, 0);
        let scale = self.router.unit_scale();
        let mut outline = points.into_iter().map(|id| Some(self.vector(id)? * scale)).collect::<Option<Vec<_>>>()?;
        let first = *outline.first()?;
        outline.pop_if(|last| *last == first);
        let rise = self.vector(item.get_ref(2)?)?.try_normalize()? * item.get_float(3)? * scale;
        let count = Some(outline.len() as u32).filter(|&count| count >= 3)?;
        let side = |at: u32| vec![at, (at + 1) % count, (at + 1) % count + count, at + count];
        let ends = [(0..count).rev().collect(), (count..2 * count).collect()];
        let vertices = outline.iter().copied().chain(outline.iter().map(|&corner| corner + rise)).collect();
        Some(Solid { vertices, faces: (0..count).map(side).chain(ends).map(|ring| vec![ring]).collect() }.to_mesh())
    }

    fn extruded_in_place(&mut self, item: &DecodedEntity) -> Option<Mesh> {
        let mut attributes = item.attributes.to_vec();
        *attributes.get_mut(POSITION)? = AttributeValue::Null;
        let unplaced = DecodedEntity::new(item.id, item.ifc_type.clone(), attributes);
        let processor = ExtrudedAreaSolidProcessor::new(self.router.schema().clone());
        let quality = self.router.tessellation_quality();
        let mut mesh = processor.process(&unplaced, &mut self.decoder, self.router.schema(), quality).ok()?;
        mesh.positions.iter_mut().for_each(|length| *length *= self.router.unit_scale() as f32);
        joined(&[mesh]).ok()?
    }

    /// An `IfcAxis2Placement3D`, in metres.
    fn axes(&mut self, id: u32) -> Option<DMat4> {
        let axes = self.decoder.decode_by_id(id).ok()?;
        let mut vector =
            |attribute: usize, usual: DVec3| axes.get_ref(attribute).map_or(Some(usual), |id| self.vector(id));
        let (origin, z, x) = (vector(0, DVec3::ZERO)?, vector(1, DVec3::Z)?.try_normalize()?, vector(2, DVec3::X)?);
        let x = x.reject_from(z).try_normalize().unwrap_or(DVec3::Y);
        let origin = origin * self.router.unit_scale();
        Some(DMat4::from_cols(x.extend(0.0), z.cross(x).extend(0.0), z.extend(0.0), origin.extend(1.0)))
    }

    /// A point or direction, of two or three numbers.
    fn vector(&mut self, id: u32) -> Option<DVec3> {
        let record = self.decoder.decode_by_id(id).ok()?;
        let [x, y, rest @ ..] = record.get_list(0)? else { return None };
        Some(DVec3::new(x.as_float()?, y.as_float()?, rest.first().map_or(Some(0.0), AttributeValue::as_float)?))
    }

    fn child(&mut self, record: &DecodedEntity, attribute: usize, class: IfcType) -> Option<DecodedEntity> {
        self.decoder.decode_by_id(record.get_ref(attribute)?).ok().filter(|child| child.ifc_type == class)
    }
}
