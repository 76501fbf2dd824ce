//! Curves as lines of points.
//!
//! ifc-lite cuts an arc into pieces of about 10°, whatever its radius, which leaves a large round room decimetres short.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec3, DVec4};
use ifc_lite_core::{AttributeValue, DecodedEntity, IfcType};
use roomtwin_core::geometry::tolerances::{ROUNDING, WELD};

use super::axes::{is_true, vector};
use crate::attributes::{
    ifc_b_spline_curve, ifc_cartesian_point_list, ifc_composite_curve, ifc_composite_curve_segment, ifc_conic,
    ifc_indexed_poly_curve, ifc_line, ifc_polyline, ifc_profile_def, ifc_trimmed_curve, ifc_vector,
};
use crate::mesher::Mesher;
use crate::step::references;

/// m. How far the pieces of an arc may be from it.
const DEVIATION: f64 = 0.005;
/// These bound the pieces of a small circle and of a huge one.
const PIECES_OF_A_CIRCLE: std::ops::RangeInclusive<f64> = 36.0..=2000.0;
/// A span of a spline turns by a quarter of a circle or less.
const PIECES_OF_A_SPAN: u32 = 16;
/// Modelling tools write splines of the third degree, and rarely of the fifth.
const MAX_DEGREE: usize = 10;

/// A circle or an ellipse.
pub struct Conic {
    frame: DAffine3,
    radii: [f64; 2],
}

impl Conic {
    fn at(&self, angle: f64) -> DVec3 {
        self.frame.transform_point3(DVec3::new(self.radii[0] * angle.cos(), self.radii[1] * angle.sin(), 0.0))
    }

    pub fn angle_of(&self, point: DVec3) -> f64 {
        let local = self.frame.inverse().transform_point3(point);
        (local.y / self.radii[1]).atan2(local.x / self.radii[0])
    }

    /// None if the points are in line.
    fn through([a, b, c]: [DVec3; 3]) -> Option<Self> {
        let (u, v) = (b - a, c - a);
        let normal = u.cross(v);
        if normal.length() <= WELD * v.length() {
            return None;
        }
        let to_centre =
            (v * u.length_squared() - u * v.length_squared()).cross(normal) / (2.0 * normal.length_squared());
        let (x, z) = (-to_centre.try_normalize()?, normal.try_normalize()?);
        Some(Self { frame: DAffine3::from_cols(x, z.cross(x), z, a + to_centre), radii: [to_centre.length(); 2] })
    }
}

impl Mesher<'_> {
    /// None for a curve of another kind, such as a clothoid.
    pub fn curve(&mut self, id: u32) -> Option<Vec<DVec3>> {
        self.nested(|mesher| {
            let curve = mesher.record(id)?;
            match curve.ifc_type {
                IfcType::IfcPolyline => {
                    references(&curve, ifc_polyline::POINTS).into_iter().map(|id| mesher.point(id)).collect()
                }
                IfcType::IfcIndexedPolyCurve => mesher.indexed_curve(&curve),
                IfcType::IfcTrimmedCurve => mesher.trimmed_curve(&curve),
                IfcType::IfcBSplineCurveWithKnots | IfcType::IfcRationalBSplineCurveWithKnots => mesher.spline(&curve),
                ref class if class.is_subtype_of(IfcType::IfcCompositeCurve) => mesher.composite_curve(&curve),
                _ => {
                    let conic = mesher.conic(&curve)?;
                    Some(mesher.arc(&conic, [0.0, 0.0], true))
                }
            }
        })
    }

    pub fn conic(&mut self, curve: &DecodedEntity) -> Option<Conic> {
        let (position, radii) = match curve.ifc_type {
            IfcType::IfcCircle => (ifc_conic::POSITION, [ifc_conic::RADIUS, ifc_conic::RADIUS]),
            IfcType::IfcEllipse => (ifc_conic::POSITION, [ifc_conic::SEMI_AXIS_1, ifc_conic::SEMI_AXIS_2]),
            IfcType::IfcCircleProfileDef => {
                (ifc_profile_def::POSITION, [ifc_profile_def::RADIUS, ifc_profile_def::RADIUS])
            }
            IfcType::IfcEllipseProfileDef => {
                (ifc_profile_def::POSITION, [ifc_profile_def::SEMI_AXIS_1, ifc_profile_def::SEMI_AXIS_2])
            }
            _ => return None,
        };
        let radii = [self.length(curve, radii[0])?, self.length(curve, radii[1])?];
        Some(Conic { frame: self.axes_at(curve, position)?, radii })
    }

    /// From one angle to another. If they are the same, it is the whole conic.
    pub fn arc(&mut self, conic: &Conic, [from, to]: [f64; 2], is_forward: bool) -> Vec<DVec3> {
        let radius = conic.radii[0].max(conic.radii[1]);
        self.largest_radius = self.largest_radius.max(radius);
        let sign = if is_forward { 1.0 } else { -1.0 };
        let mut sweep = (sign * (to - from)).rem_euclid(TAU);
        if sweep * radius < WELD {
            sweep = TAU;
        }
        let of_circle = TAU / (8.0 * DEVIATION / radius).sqrt();
        let of_circle = of_circle.clamp(*PIECES_OF_A_CIRCLE.start(), *PIECES_OF_A_CIRCLE.end());
        let pieces = (of_circle * sweep / TAU - ROUNDING).ceil().max(1.0);
        (0..=pieces as u32).map(|piece| conic.at(from + sign * sweep * f64::from(piece) / pieces)).collect()
    }

    fn indexed_curve(&mut self, curve: &DecodedEntity) -> Option<Vec<DVec3>> {
        let mut points = Vec::new();
        let list = self.child(curve, ifc_indexed_poly_curve::POINTS)?;
        for numbers in list.get_list(ifc_cartesian_point_list::COORD_LIST)? {
            points.push(vector(numbers.as_list()?)? * self.file.metres_per_unit());
        }
        let Some(segments) = curve.get_list(ifc_indexed_poly_curve::SEGMENTS) else { return Some(points) };
        let mut line = Vec::new();
        for segment in segments {
            let AttributeValue::Typed { name, value } = segment else { return None };
            let mut corners = Vec::new();
            for index in value.as_list()? {
                corners.push(*points.get(usize::try_from(index.as_int()?).ok()?.checked_sub(1)?)?);
            }
            if &**name == "IFCARCINDEX"
                && let [start, middle, end] = corners[..]
                && let Some(circle) = Conic::through([start, middle, end])
            {
                corners = self.arc(&circle, [0.0, circle.angle_of(end)], true);
            }
            line.extend(corners);
        }
        Some(line)
    }

    fn spline(&mut self, curve: &DecodedEntity) -> Option<Vec<DVec3>> {
        let numbers =
            |attribute| curve.get_list(attribute)?.iter().map(AttributeValue::as_float).collect::<Option<Vec<_>>>();
        let degree = curve.get_float(ifc_b_spline_curve::DEGREE)? as usize;
        let weights = numbers(ifc_b_spline_curve::WEIGHTS_DATA).unwrap_or_default();
        let mut controls = Vec::new();
        for (at, id) in references(curve, ifc_b_spline_curve::CONTROL_POINTS_LIST).into_iter().enumerate() {
            controls.push(self.point(id)?.extend(1.0) * weights.get(at).unwrap_or(&1.0));
        }
        let mut knots = Vec::new();
        let counts = numbers(ifc_b_spline_curve::KNOT_MULTIPLICITIES)?;
        for (knot, count) in numbers(ifc_b_spline_curve::KNOTS)?.into_iter().zip(counts) {
            knots.extend(std::iter::repeat_n(knot, (count as usize).min(MAX_DEGREE + 1)));
        }
        if degree > MAX_DEGREE || knots.len() != controls.len() + degree + 1 {
            return None;
        }
        let (mut line, pieces) = (Vec::new(), if degree == 1 { 1 } else { PIECES_OF_A_SPAN });
        for span in (degree..controls.len()).filter(|&span| knots[span] < knots[span + 1]) {
            for piece in 0..=pieces {
                let parameter = knots[span] + (knots[span + 1] - knots[span]) * f64::from(piece) / f64::from(pieces);
                line.push(de_boor(controls[span - degree..=span].to_vec(), &knots[span - degree..], parameter));
            }
        }
        line.dedup_by(|later, kept| later.distance(*kept) < WELD);
        Some(line)
    }

    fn composite_curve(&mut self, curve: &DecodedEntity) -> Option<Vec<DVec3>> {
        let mut line: Vec<DVec3> = Vec::new();
        for id in references(curve, ifc_composite_curve::SEGMENTS) {
            let segment = self.record(id)?;
            let mut piece = self.curve(segment.get_ref(ifc_composite_curve_segment::PARENT_CURVE)?)?;
            if !is_true(&segment, ifc_composite_curve_segment::SAME_SENSE) {
                piece.reverse();
            }
            // Exporters get the sense wrong now and then.
            if let (Some(end), [first, .., last]) = (line.last(), &piece[..])
                && end.distance(*last) + WELD < end.distance(*first)
            {
                piece.reverse();
            }
            line.extend(piece);
        }
        Some(line)
    }

    /// A trim is given as a point, a parameter or both. The point needs no unit, so it is the safer.
    fn trimmed_curve(&mut self, curve: &DecodedEntity) -> Option<Vec<DVec3>> {
        let basis = self.child(curve, ifc_trimmed_curve::BASIS_CURVE)?;
        let trims = [ifc_trimmed_curve::TRIM_1, ifc_trimmed_curve::TRIM_2];
        let points = trims.map(|trim| self.point(*references(curve, trim).first()?));
        let parameters = trims.map(|trim| curve.get_list(trim)?.iter().find_map(AttributeValue::as_float));
        if basis.ifc_type == IfcType::IfcLine {
            let (start, along) = (self.point(basis.get_ref(ifc_line::PNT)?)?, self.child(&basis, ifc_line::DIR)?);
            let step = self.direction(along.get_ref(ifc_vector::ORIENTATION)?)?
                * self.length(&along, ifc_vector::MAGNITUDE)?;
            return (0..2).map(|end| points[end].or_else(|| Some(start + step * parameters[end]?))).collect();
        }
        let (conic, radians) = (self.conic(&basis)?, self.decoder.plane_angle_to_radians());
        let angle = |end: usize| match points[end] {
            Some(point) => Some(conic.angle_of(point)),
            None => Some(parameters[end]? * radians),
        };
        let angles = [angle(0)?, angle(1)?];
        Some(self.arc(&conic, angles, is_true(curve, ifc_trimmed_curve::SENSE_AGREEMENT)))
    }
}

/// A point of one span of a spline, from its weighted control points and the knots that begin with theirs.
fn de_boor(mut points: Vec<DVec4>, knots: &[f64], parameter: f64) -> DVec3 {
    let degree = points.len() - 1;
    for round in 1..=degree {
        for at in (round..=degree).rev() {
            let share = (parameter - knots[at]) / (knots[at + 1 + degree - round] - knots[at]);
            points[at] = points[at - 1].lerp(points[at], share);
        }
    }
    points[degree].truncate() / points[degree].w
}
