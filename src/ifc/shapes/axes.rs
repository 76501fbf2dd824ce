//! Points, directions and transformations, in metres and in double precision.

use glam::{DAffine3, DVec3};
use ifc_lite_core::{AttributeValue, DecodedEntity, IfcType};
use roomtwin_core::geometry::tolerances::SAME_DIRECTION;

use crate::attributes::{ifc_cartesian_point, ifc_direction, ifc_placement, ifc_transformation_operator};
use crate::mesher::Mesher;

impl Mesher<'_> {
    pub fn record(&mut self, id: u32) -> Option<DecodedEntity> {
        self.decoder.decode_by_id(id).ok()
    }

    /// The record that an attribute refers to.
    pub fn child(&mut self, record: &DecodedEntity, attribute: usize) -> Option<DecodedEntity> {
        self.record(record.get_ref(attribute)?)
    }

    pub fn length(&self, record: &DecodedEntity, attribute: usize) -> Option<f64> {
        Some(record.get_float(attribute)? * self.file.metres_per_unit())
    }

    pub fn point(&mut self, id: u32) -> Option<DVec3> {
        Some(vector(self.record(id)?.get_list(ifc_cartesian_point::COORDINATES)?)? * self.file.metres_per_unit())
    }

    pub fn direction(&mut self, id: u32) -> Option<DVec3> {
        vector(self.record(id)?.get_list(ifc_direction::DIRECTION_RATIOS)?)?.try_normalize()
    }

    /// An `IfcAxis2Placement3D` or `IfcAxis2Placement2D`.
    pub fn axes(&mut self, id: u32) -> Option<DAffine3> {
        let axes = self.record(id)?;
        let (z, x) = match axes.ifc_type {
            IfcType::IfcAxis2Placement2D => (None, self.direction_at(&axes, ifc_placement::REF_DIRECTION_2D)),
            _ => {
                (self.direction_at(&axes, ifc_placement::AXIS), self.direction_at(&axes, ifc_placement::REF_DIRECTION))
            }
        };
        let [x, y, z] = at_right_angles(x, z);
        Some(DAffine3::from_cols(x, y, z, self.point(axes.get_ref(ifc_placement::LOCATION)?)?))
    }

    /// The placement in an attribute that may be unset.
    pub fn axes_at(&mut self, record: &DecodedEntity, attribute: usize) -> Option<DAffine3> {
        record.get_ref(attribute).map_or(Some(DAffine3::IDENTITY), |id| self.axes(id))
    }

    /// Any of the four `IfcCartesianTransformationOperator`s. It may scale and mirror.
    pub fn operator(&mut self, id: u32) -> Option<DAffine3> {
        use ifc_transformation_operator::*;
        let operator = self.record(id)?;
        let is_flat = operator.ifc_type.is_subtype_of(IfcType::IfcCartesianTransformationOperator2D);
        let (stated_x, stated_y) = (self.direction_at(&operator, AXIS_1), self.direction_at(&operator, AXIS_2));
        let [x, mut y, z] = if is_flat {
            at_right_angles(stated_x.or(stated_y.map(|y| y.cross(DVec3::Z))), None)
        } else {
            at_right_angles(stated_x, self.direction_at(&operator, AXIS_3))
        };
        // In space, the schema takes a second axis that is left out to be near +Y, even if that makes a mirror.
        let wanted_y = stated_y.unwrap_or(if is_flat { y } else { DVec3::Y });
        if wanted_y.dot(y) < -SAME_DIRECTION {
            y = -y;
        }
        let scale = operator.get_float(SCALE).unwrap_or(1.0);
        let further = |attribute| operator.get_float(attribute).unwrap_or(scale);
        let [along_y, along_z] =
            if is_flat { [further(SCALE_2_IN_2D), scale] } else { [further(SCALE_2), further(SCALE_3)] };
        Some(DAffine3::from_cols(x * scale, y * along_y, z * along_z, self.point(operator.get_ref(LOCAL_ORIGIN)?)?))
    }

    fn direction_at(&mut self, record: &DecodedEntity, attribute: usize) -> Option<DVec3> {
        self.direction(record.get_ref(attribute)?)
    }
}

/// Two or three numbers.
pub fn vector(numbers: &[AttributeValue]) -> Option<DVec3> {
    let [x, y, rest @ ..] = numbers else { return None };
    Some(DVec3::new(x.as_float()?, y.as_float()?, rest.first().map_or(Some(0.0), AttributeValue::as_float)?))
}

/// Whether a boolean attribute is anything but false.
pub fn is_true(record: &DecodedEntity, attribute: usize) -> bool {
    !record.get(attribute).and_then(AttributeValue::as_enum).is_some_and(|value| value.eq_ignore_ascii_case("F"))
}

fn at_right_angles(x: Option<DVec3>, z: Option<DVec3>) -> [DVec3; 3] {
    let z = z.unwrap_or(DVec3::Z);
    let x = x.unwrap_or(DVec3::X).reject_from(z).try_normalize().unwrap_or(DVec3::Y);
    [x, z.cross(x), z]
}
